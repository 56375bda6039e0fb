//! The legs of a route: their cost, and the limits on distance and driving.

use super::report::{CheckedRoute, Visit};
use super::route_check::Drive;
use crate::problem::Rule;

/// Fills in costs, distances and driving times, and returns the time of each leg.
pub fn measure(drive: &mut Drive, route: &mut CheckedRoute) -> Vec<f64> {
    let (problem, vehicle, terms) = (drive.problem, drive.vehicle, &drive.vehicle.terms);
    let [mut from, end] = problem.ends(vehicle);
    let (mut times, mut costs) = (Vec::with_capacity(drive.stops.len() + 1), 0.0);
    for &to in drive.stops.iter().chain([&end]) {
        let (cost, time) = problem.leg(terms.profile, from, to);
        if cost.is_finite() && time.is_finite() {
            costs += cost;
            route.distance += problem.length(terms.profile, from, to);
            route.driving += time * terms.pace;
            times.push(time * terms.pace);
        } else {
            drive.violations.push(Rule::Forbidden.at(from).and(to));
            times.push(0.0);
        }
        let (driving, distance) = (route.driving, route.distance);
        route.visits.push(Visit { driving, distance, ..Visit::default() });
        from = to;
    }
    route.visits.pop();
    route.cost = vehicle.fixed_cost + vehicle.distance_cost * costs;
    drive.require_at_most(Rule::Distance, route.distance, terms.max_distance);
    drive.require_at_most(Rule::Driving, route.driving, terms.max_driving);
    times
}
