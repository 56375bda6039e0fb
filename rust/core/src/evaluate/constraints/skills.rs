//! Skills, and customers that only some vehicles may serve. Both are needs that a vehicle meets or
//! not.

use crate::problem::{Instance, Node, VehicleType, entry};

#[inline(always)]
pub fn serves(instance: &Instance, vehicle: &VehicleType, customer: Node) -> bool {
    vehicle.extras.serves.get(entry(&instance.extras.needs, customer) as usize) != Some(&false)
}

pub(crate) fn permit(instance: &Instance, vehicle: &VehicleType, stops: &[Node]) -> bool {
    let fine = |stop: &Node| serves(instance, vehicle, *stop) || !instance.is_customer(*stop);
    vehicle.extras.serves.is_empty() || stops.iter().all(fine)
}
