//! The legs of a route: their cost, and the limits on distance and driving.

use super::report::{CheckedRoute, Visit};
use super::route_check::RouteCheck;
use crate::problem::Rule;

/// Fills in costs, distances and driving times, and returns the travel time of each leg.
pub fn measure(check: &mut RouteCheck, route: &mut CheckedRoute) -> Vec<f64> {
    let (problem, vehicle, terms) = (check.problem, check.vehicle, &check.vehicle.terms);
    let [mut from, end] = problem.ends(vehicle);
    let (mut times, mut costs) = (Vec::with_capacity(check.stops.len() + 1), 0.0);
    for &to in check.stops.iter().chain([&end]) {
        let (cost, time) = problem.leg(terms.profile, from, to);
        if cost.is_finite() && time.is_finite() {
            costs += cost;
            route.distance += problem.length(terms.profile, from, to);
            route.driving += time * terms.pace;
            times.push(time * terms.pace);
        } else {
            check.violations.push(Rule::Forbidden.at(from).and(to));
            times.push(0.0);
        }
        let (driving, distance) = (route.driving, route.distance);
        route.visits.push(Visit { driving, distance, ..Visit::default() });
        from = to;
    }
    route.visits.pop();
    route.cost = vehicle.fixed_cost + vehicle.distance_cost * costs;
    check.require_at_most(Rule::Distance, route.distance, terms.max_distance);
    check.require_at_most(Rule::Driving, route.driving, terms.max_driving);
    times
}
