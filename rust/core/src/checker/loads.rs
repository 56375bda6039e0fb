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
    let delivers = |stop| check.problem.backhaul_role(stop)[0];
    let collects = |stop| check.problem.backhaul_role(stop)[1];
    let mut offenders = Vec::new();
    for trip in check.stops.split(|&stop| check.is_reload(stop)) {
        offenders.extend(trip.first().filter(|&&first| collects(first)));
        let reversed = trip.windows(2).filter(|pair| collects(pair[0]) && delivers(pair[1]));
        offenders.extend(reversed.map(|pair| pair[0]));
    }
    offenders.dedup();
    check.findings.extend(offenders.into_iter().map(|stop| Rule::Backhaul.at(stop)));
}
