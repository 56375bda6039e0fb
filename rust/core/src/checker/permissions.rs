//! Which customers a vehicle may serve, where it may reload, and how many of each.

use super::route_check::Drive;
use crate::problem::{Rule, entry};

pub fn verify(drive: &mut Drive) {
    let (terms, needs) = (&drive.vehicle.terms, &drive.problem.extras.needs);
    let mut reloads = 0;
    for &stop in drive.stops {
        if drive.is_reload(stop) {
            reloads += 1;
            if !terms.reloads.contains(&stop) {
                drive.violations.push(Rule::Reload.at(stop));
            }
        } else if terms.serves.get(entry(needs, stop) as usize) == Some(&false) {
            drive.violations.push(Rule::Unqualified.at(stop));
        }
    }
    drive.require_at_most(Rule::Stops, (drive.stops.len() - reloads) as f64, terms.max_stops);
    drive.require_at_most(Rule::Reloads, reloads as f64, terms.max_reloads);
}
