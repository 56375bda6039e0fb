//! Prices and verifies routes by driving them. It reads the problem as stated and shares no
//! summary or cached value with the search.

mod choices;
mod coverage;
mod legs;
mod loads;
mod permissions;
mod timetable;

use super::{Finding, Node, Problem, Rule, VehicleType};

fn exceeds(value: f64, limit: f64) -> bool {
    value > limit + limit.abs() * 1e-10
}

/// A customer or a reload.
#[derive(Clone, Copy, Debug, Default)]
pub struct Visit {
    pub arrival: f64,
    pub start: f64,
    pub departure: f64,
    pub setup: f64,
    /// The driving time and the distance from the route's start.
    pub driving: f64,
    pub distance: f64,
}

/// A break as it is taken.
#[derive(Clone, Copy, Debug)]
pub struct Rest {
    /// The number of stops before it.
    pub after: usize,
    pub start: f64,
    /// The driving time from the route's start.
    pub driving: f64,
}

#[derive(Clone, Debug, Default)]
pub struct CheckedRoute {
    pub cost: f64,
    pub distance: f64,
    pub driving: f64,
    pub departure: f64,
    pub end: f64,
    /// Leaving at any time between these keeps every window and the longest duration.
    pub earliest_departure: f64,
    pub latest_departure: f64,
    pub visits: Vec<Visit>,
    /// One for each of the vehicle's breaks.
    pub rests: Vec<Rest>,
    /// What is on board of each kind of load: on leaving, and then after each stop.
    pub loads: Vec<f64>,
}

#[derive(Clone, Debug, Default)]
pub struct Report {
    /// That of the routes, and the prizes of the customers on none.
    pub cost: f64,
    pub routes: Vec<CheckedRoute>,
    pub violations: Vec<Finding>,
    /// Required or not, but without those of a group that another customer serves.
    pub unserved: Vec<Node>,
}

/// A route being checked, and what is wrong with it so far.
struct Drive<'a> {
    problem: &'a Problem,
    vehicle: &'a VehicleType,
    stops: &'a [Node],
    violations: Vec<Finding>,
}

impl Drive<'_> {
    fn require_at_most(&mut self, rule: Rule, value: f64, limit: f64) {
        if exceeds(value, limit) {
            self.violations.push(rule.by(value, limit));
        }
    }

    fn is_reload(&self, stop: Node) -> bool {
        (stop as usize) < self.problem.depots
    }
}

/// Checks routes given as a vehicle type and its stops, none of them empty.
pub fn check(problem: &Problem, routes: &[(usize, Vec<Node>)]) -> Report {
    let mut report = Report::default();
    let mut used = vec![0; problem.fleet.len()];
    for (index, (kind, stops)) in routes.iter().enumerate() {
        let vehicle = &problem.fleet[*kind];
        let mut drive = Drive { problem, vehicle, stops, violations: Vec::new() };
        let mut route = CheckedRoute::default();
        let times = legs::measure(&mut drive, &mut route);
        route.loads = loads::carry(&mut drive);
        timetable::keep(&mut drive, &times, &mut route);
        permissions::verify(&mut drive);
        used[*kind] += 1;
        report.cost += route.cost;
        report.routes.push(route);
        report.violations.extend(drive.violations.iter().map(|&own| Finding { index, ..own }));
    }
    for (index, (vehicle, &used)) in problem.fleet.iter().zip(&used).enumerate() {
        if let Some(count) = vehicle.count.filter(|&count| used > count) {
            let found = Rule::Vehicles.by(used as f64, count as f64);
            report.violations.push(Finding { index, ..found });
        }
    }
    coverage::verify(problem, routes, &mut report);
    report
}
