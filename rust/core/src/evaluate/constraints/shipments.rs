//! Shipments: a pickup and then its delivery, on one route.

use crate::problem::{Instance, Node, Task};

/// The stops of shipments that are not whole and in order.
fn strays(instance: &Instance, stops: &[Node]) -> Vec<Node> {
    let mut strays = Vec::new();
    for &stop in stops {
        if let Task::Shipment([pickup, delivery]) = instance.task(stop) {
            match strays.iter().rposition(|&waiting| waiting == pickup && stop == delivery) {
                Some(index) => drop(strays.swap_remove(index)),
                None => strays.push(stop),
            }
        }
    }
    strays
}

pub(crate) fn permit(instance: &Instance, stops: &[Node]) -> bool {
    instance.extras.shipments.is_empty() || strays(instance, stops).is_empty()
}

/// Removes the stops of shipments that are not whole and in order.
pub(crate) fn keep_whole(instance: &Instance, stops: &mut Vec<Node>) {
    let strays = strays(instance, stops);
    stops.retain(|stop| !strays.contains(stop));
}
