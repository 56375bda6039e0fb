//! Which customers a vehicle may serve, where it may reload, and its limits on stops and reloads.

use super::route_check::RouteCheck;
use crate::problem::{Rule, entry};

pub fn verify(check: &mut RouteCheck) {
    let (terms, needs) = (&check.vehicle.terms, &check.problem.extras.needs);
    let mut reloads = 0;
    for &stop in check.stops {
        if check.is_reload(stop) {
            reloads += 1;
            if !terms.reloads.contains(&stop) {
                check.violations.push(Rule::Reload.at(stop));
            }
        } else if terms.serves.get(entry(needs, stop) as usize) == Some(&false) {
            check.violations.push(Rule::Unqualified.at(stop));
        }
    }
    check.require_at_most(Rule::Stops, (check.stops.len() - reloads) as f64, terms.max_stops);
    check.require_at_most(Rule::Reloads, reloads as f64, terms.max_reloads);
}
