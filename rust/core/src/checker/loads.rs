//! What is on board. A trip leaves its depot with its deliveries and brings its collections to
//! the next; shipments stay on board through a reload.

use super::route_check::{RouteCheck, exceeds};
use crate::problem::{Rule, entry};

/// Checks the capacities, and returns the load of each kind on leaving and then after each stop.
pub fn verify(check: &mut RouteCheck) -> Vec<f64> {
    let (kinds, stops) = (check.problem.load_kinds(), check.stops);
    let mut loads = vec![0.0; (stops.len() + 1) * kinds];
    for kind in 0..kinds {
        let amounts = check.problem.amounts(kind);
        let loaded = |from: usize| -> f64 {
            let trip = stops[from..].iter().take_while(|&&stop| !check.is_reload(stop));
            trip.map(|&stop| amounts.delivered[stop as usize]).sum::<f64>() + 0.0
        };
        let (mut on_board, mut shipments) = (loaded(0), 0.0);
        loads[kind] = on_board;
        for (at, &stop) in stops.iter().enumerate() {
            shipments += entry(amounts.shipped, stop);
            on_board -= amounts.delivered[stop as usize];
            on_board += entry(amounts.collected, stop) + entry(amounts.shipped, stop);
            if check.is_reload(stop) {
                on_board = shipments + loaded(at + 1);
            }
            loads[(at + 1) * kinds + kind] = on_board.max(0.0);
        }
        let peak = loads.iter().skip(kind).step_by(kinds).copied().fold(0.0, f64::max);
        let capacity = check.vehicle.capacity_for(kind);
        if exceeds(peak, capacity) {
            check.findings.push(Rule::Load.exceeding(peak, capacity).with_other(kind as u32));
        }
    }
    if check.problem.extras.deliveries_first {
        verify_backhauls(check);
    }
    loads
}

/// No trip starts with a collection, and no delivery follows one.
fn verify_backhauls(check: &mut RouteCheck) {
    let (problem, mut offenders) = (check.problem, Vec::new());
    let mut before = problem.ends(check.vehicle)[0];
    for &stop in check.stops {
        let (previous, role) = (problem.backhaul_role(before), problem.backhaul_role(stop));
        if previous.bars_collection && role.collects {
            offenders.push(stop);
        } else if previous.bars_delivery && role.delivers {
            offenders.push(before);
        }
        before = stop;
    }
    offenders.dedup();
    check.findings.extend(offenders.into_iter().map(|stop| Rule::Backhaul.at(stop)));
}
