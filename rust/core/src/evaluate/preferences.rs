//! The prices on which vehicle serves a stop: the preference cost if it is not a usual one,
//! `ProblemExtras::stability` if it is not the one that had the stop, and the cost of its service
//! time. The search takes their sum as one preference cost. A vehicle is given as the index of its
//! type.

use crate::problem::{Features, Instance, Node, Route, entry};

/// The preference cost of one stop.
#[inline(always)]
pub fn cost_at(instance: &Instance, vehicle: usize, stop: Node) -> f64 {
    let (extras, preferred) = (&instance.extras, &instance.fleet[vehicle].extras.preferred);
    let is_unusual = preferred.get(entry(&extras.preferences, stop) as usize) == Some(&false);
    let unusual = if is_unusual { entry(&extras.preference_costs, stop) } else { 0.0 };
    let moved = if has_moved(instance, vehicle, stop) { extras.stability } else { 0.0 };
    let cost = unusual + moved + instance.hidden_preference_cost(vehicle, stop);
    if !instance.has(Features::PAID_SERVICE) {
        return cost;
    }
    let vehicle = &instance.fleet[vehicle];
    cost + vehicle.extras.service_cost * instance.service_time(vehicle, stop)
}

/// The sum over `stops`.
#[inline(never)]
pub fn cost_of(instance: &Instance, vehicle: usize, stops: &[Node]) -> f64 {
    let stops = if instance.has(Features::PREFERENCES) { stops } else { &[] };
    stops.iter().fold(0.0, |sum, &stop| sum + cost_at(instance, vehicle, stop))
}

/// An upper bound on the cost of a stop that is not contracted, on any vehicle. Where service is
/// paid for, none is worked out, and the bound is infinite.
#[inline(always)]
pub fn most_at(instance: &Instance, stop: Node) -> f64 {
    if instance.has(Features::PAID_SERVICE) {
        return f64::INFINITY;
    }
    let extras = &instance.extras;
    let moved = if entry(&extras.former_vehicles, stop) != 0 { extras.stability } else { 0.0 };
    entry(&extras.preference_costs, stop) + moved
}

/// What stability adds to the scores of a whole problem's `routes`.
pub fn price_of_stability(instance: &Instance, routes: &[Route]) -> f64 {
    let moved = |route: &Route| {
        route.stops.iter().filter(|&&stop| has_moved(instance, route.vehicle, stop)).count()
    };
    match instance.extras.stability {
        0.0 => 0.0,
        stability => stability * routes.iter().map(moved).sum::<usize>() as f64,
    }
}

#[inline(always)]
fn has_moved(instance: &Instance, vehicle: usize, stop: Node) -> bool {
    let former = entry(&instance.extras.former_vehicles, stop);
    former != 0 && former != instance.fleet[vehicle].extras.tag
}
