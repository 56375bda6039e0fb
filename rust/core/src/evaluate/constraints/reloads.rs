//! Reloads: a depot among a route's stops ends one trip and starts the next.

use crate::problem::{Instance, Node, VehicleType};

pub(crate) fn permit(instance: &Instance, vehicle: &VehicleType, stops: &[Node]) -> bool {
    stops
        .iter()
        .all(|stop| *stop as usize >= instance.depots || vehicle.extras.reloads.contains(stop))
}

/// Drops the reloads that start or end a trip without customers.
#[inline(always)]
pub fn tidy(instance: &Instance, stops: &mut Vec<Node>) {
    let is_depot = |stop: &Node| (*stop as usize) < instance.depots;
    let mut at_depot = true;
    stops.retain(|stop| !(std::mem::replace(&mut at_depot, is_depot(stop)) && at_depot));
    stops.pop_if(|last| is_depot(last));
}
