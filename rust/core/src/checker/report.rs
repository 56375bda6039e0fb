//! What the checker reports of a plan and of each route.

use crate::problem::{Finding, Node};

/// A stop at a customer, or a reload at a depot.
#[derive(Clone, Copy, Debug, Default)]
pub struct Visit {
    pub arrival: f64,
    /// When the set-up and the service, or the reload, begin.
    pub start: f64,
    pub departure: f64,
    /// The set-up time, which is zero if the vehicle comes from the same place.
    pub setup: f64,
    /// The lateness of `start`, as far as the stop permits any.
    pub lateness: f64,
    /// The driving time and the distance from the route's start.
    pub driving: f64,
    pub distance: f64,
}

/// A break or a rest, as it is taken.
#[derive(Clone, Copy, Debug)]
pub struct Pause {
    /// The number of stops before it.
    pub after: usize,
    pub start: f64,
    pub end: f64,
    /// The driving time from the route's start.
    pub driving: f64,
    /// False if it is taken before the route's departure or after its end.
    pub on_route: bool,
}

#[derive(Clone, Debug, Default)]
pub struct CheckedRoute {
    pub cost: f64,
    /// The part of the cost that is paid for the legs.
    pub leg_cost: f64,
    pub distance: f64,
    /// The driving time.
    pub driving: f64,
    pub departure: f64,
    pub end: f64,
    /// Leaving at any time between these keeps every window and the longest duration.
    pub earliest_departure: f64,
    pub latest_departure: f64,
    pub visits: Vec<Visit>,
    /// One for each of the vehicle's breaks.
    pub breaks: Vec<Pause>,
    /// The rests after so much driving, apart from the breaks that count as such.
    pub rests: Vec<Pause>,
    /// What is on board of each kind of load: on leaving, and then after each stop.
    pub loads: Vec<f64>,
}

impl CheckedRoute {
    /// The route's end, as a visit that takes no time.
    pub(super) fn end_visit(&self) -> Visit {
        let Self { end, driving, distance, .. } = *self;
        Visit { arrival: end, start: end, departure: end, driving, distance, ..Visit::default() }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Report {
    /// The routes' costs, plus the prizes of the unserved customers.
    pub cost: f64,
    pub routes: Vec<CheckedRoute>,
    pub findings: Vec<Finding>,
    /// The customers on no route, required or not, except the members of a group that is served.
    pub unserved: Vec<Node>,
}
