//! The rules that have no penalty: a vehicle may drive a route or it may not.

use super::constraints::{reloads, shipments, skills};
use crate::problem::{Instance, Node, VehicleType};

/// Whether a vehicle may make these stops at all, in this order.
pub fn permits(instance: &Instance, vehicle: &VehicleType, stops: &[Node]) -> bool {
    skills::permit(instance, vehicle, stops)
        && reloads::permit(instance, vehicle, stops)
        && shipments::permit(instance, stops)
}

/// The stops of a route that the vehicle may make: without split shipments and without empty trips.
pub fn keep_permitted_stops(
    instance: &Instance,
    vehicle: &VehicleType,
    stops: &[Node],
) -> Vec<Node> {
    let allowed = |stop: &Node| match instance.is_customer(*stop) {
        true => skills::serves(instance, vehicle, *stop) && !instance.tasks.is_unservable(*stop),
        false => vehicle.extras.reloads.contains(stop),
    };
    let mut stops: Vec<_> = stops.iter().copied().filter(allowed).collect();
    shipments::keep_whole(instance, &mut stops);
    reloads::tidy(instance, &mut stops);
    stops
}
