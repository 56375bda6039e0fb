//! The legs of a route: their cost, and the limit on distance.

use super::preferences;
use super::report::{CheckedRoute, Visit};
use super::route_check::RouteCheck;
use crate::problem::Rule;

/// Fills in costs, distances and driving times, and returns the travel time of each leg. All
/// times are the usual ones, without traffic.
pub fn measure(check: &mut RouteCheck, route: &mut CheckedRoute) -> Vec<f64> {
    let (problem, vehicle, extras) = (check.problem, check.vehicle, &check.vehicle.extras);
    let [mut from, end] = problem.ends(vehicle);
    let (mut times, mut costs) = (Vec::with_capacity(check.stops.len() + 1), 0.0);
    for &to in check.stops.iter().chain([&end]) {
        let (cost, time) = problem.leg(extras.profile, from, to);
        if cost.is_finite() && time.is_finite() {
            costs += cost;
            route.distance += problem.length(extras.profile, from, to);
            route.driving += time * extras.pace;
            times.push(time * extras.pace);
        } else {
            check.findings.push(Rule::Forbidden.at(from).with_other(to));
            times.push(0.0);
        }
        let (driving, distance) = (route.driving, route.distance);
        route.visits.push(Visit { driving, distance, ..Visit::default() });
        from = to;
    }
    route.visits.pop();
    route.leg_cost = vehicle.distance_cost * costs;
    route.cost = vehicle.fixed_cost + route.leg_cost + preferences::cost(check);
    check.require_at_most(Rule::Distance, route.distance, extras.max_distance);
    times
}
