//! Which customers a vehicle may serve, where it may reload, and its limits on stops and reloads.

use super::route_check::RouteCheck;
use crate::problem::{Rule, entry};

pub fn verify(check: &mut RouteCheck) {
    let (extras, needs) = (&check.vehicle.extras, &check.problem.extras.needs);
    let mut reloads = 0;
    for &stop in check.stops {
        if check.is_reload(stop) {
            reloads += 1;
            if !extras.reloads.contains(&stop) {
                check.findings.push(Rule::ReloadDepot.at(stop));
            }
        } else if extras.serves.get(entry(needs, stop) as usize) == Some(&false) {
            check.findings.push(Rule::Unqualified.at(stop));
        }
    }
    check.require_at_most(Rule::Stops, (check.stops.len() - reloads) as f64, extras.max_stops);
    check.require_at_most(Rule::TooManyReloads, reloads as f64, extras.max_reloads);
}
