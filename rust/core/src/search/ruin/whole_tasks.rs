//! Turns the stops that a ruin has removed into whole tasks.

use crate::problem::{Node, Task};
use crate::search::simd::Legs;
use crate::search::state::{Model, Tours};

/// Replaces the `removed` stops by the leaders of their tasks. The other halves of shipments leave
/// their tours too, and so do the reloads of trips that are left empty.
#[inline(never)]
pub fn remove_whole_tasks<L: Legs, M: Model>(tours: &mut Tours<L, M>, removed: &mut Vec<Node>) {
    let (instance, count, mut tasks) = (tours.instance, removed.len(), 0);
    for index in 0..count {
        let (node, task) = (removed[index], instance.task(removed[index]));
        if !instance.is_customer(node) || removed[..tasks].contains(&task.leader()) {
            continue;
        }
        (removed[tasks], tasks) = (task.leader(), tasks + 1);
        if let (Task::Shipment(pair), Some(position)) = (task, tours.position(node)) {
            let slot = position.tour as usize;
            let nodes = tours.tours[slot].stops.nodes();
            if let Some(at) = nodes.iter().position(|node| pair.contains(node)) {
                tours.remove(slot, at, 1, removed);
            }
        }
    }
    for index in 0..tours.edited.len() {
        let slot = tours.edited[index];
        if tours.vehicle_of(&tours.tours[slot]).extras.reloads.is_empty() {
            continue;
        }
        for at in (1..=tours.tours[slot].size()).rev() {
            let route = tours.route_of(&tours.tours[slot]);
            if route.is_depot(at) && (route.is_depot(at - 1) || route.is_depot(at + 1)) {
                tours.remove(slot, at, 1, removed);
            }
        }
    }
    removed.truncate(tasks);
}
