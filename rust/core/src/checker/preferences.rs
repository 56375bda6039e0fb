//! The cost of the customers whom a route serves in place of their usual vehicles.

use super::route_check::RouteCheck;
use crate::problem::entry;

pub fn cost(check: &RouteCheck) -> f64 {
    let (extras, preferred) = (&check.problem.extras, &check.vehicle.extras.preferred);
    let mut cost = 0.0;
    for &stop in check.stops {
        if preferred.get(entry(&extras.preferences, stop) as usize) == Some(&false) {
            cost += entry(&extras.preference_costs, stop);
        }
    }
    cost
}
