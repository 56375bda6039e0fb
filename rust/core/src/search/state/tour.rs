//! One route under search, with its sums and its evaluation.

use super::penalties::Penalties;
use super::rates::Rates;
use crate::evaluate::{RouteEvaluation, Violations};
use crate::problem::Node;
use crate::search::simd::Stops;

/// A route under search. An empty tour takes no vehicle from the fleet and costs nothing.
#[derive(Clone, Debug, Default)]
pub struct Tour {
    pub stops: Stops,
    /// The index of its vehicle type in the fleet.
    pub vehicle: usize,
    pub rates: Rates,
    pub distance: f64,
    /// What it delivers of the first kind of load.
    pub load: f64,
    /// Each tour has its own penalties, since capacity and time are scarcer on some tours than on
    /// others.
    pub penalties: Penalties,
    /// The cost of its duration: see `Objective::hours_cost`.
    pub hours_cost: f64,
    /// What its stops cost for being on its vehicle: see `evaluate::preferences`.
    pub preference_cost: f64,
    /// Those of `evaluation`, or none if the tour is empty.
    pub violations: Violations,
    /// It does not hold for an empty tour. The plain model uses neither this nor the three fields
    /// before it.
    pub evaluation: Box<RouteEvaluation>,
    /// The load and distance up to each position, as of the last commit.
    pub prefixes: Vec<Prefix>,
}

impl Tour {
    /// The number of customers and reloads.
    #[inline(always)]
    pub fn size(&self) -> usize {
        self.stops.len() - 2
    }

    #[inline(always)]
    pub fn inner_stops(&self) -> &[Node] {
        &self.stops.nodes()[1..self.stops.len() - 1]
    }

    /// The type of the vehicle that the tour takes from the fleet, if it takes one.
    #[inline(always)]
    pub fn vehicle_in_use(&self) -> Option<usize> {
        (self.size() > 0).then_some(self.vehicle)
    }
}

/// The load and the distance from the start of a tour up to a stop, that stop included.
#[derive(Clone, Copy, Debug, Default)]
pub struct Prefix {
    pub load: f64,
    pub distance: f64,
}
