//! Backhauls: a trip starts with a delivery and collects only after its last. The legs that would
//! break this are forbidden, and the search treats them like any other forbidden leg.

use super::node::Node;
use super::stated::{BackhaulRole, Problem};

/// The role of every node and of [`Problem::nowhere`]. Empty if the order of the stops is free.
pub fn roles(problem: &Problem) -> Vec<BackhaulRole> {
    let nodes = (0..=problem.nowhere()).filter(|_| problem.extras.deliveries_first);
    nodes.map(|node| problem.backhaul_role(node)).collect()
}

/// Whether the nodes' `roles` forbid a leg.
#[inline(always)]
pub fn forbids(roles: &[BackhaulRole], from: Node, to: Node) -> bool {
    roles.get(from as usize).is_some_and(|role| {
        let next = roles[to as usize];
        from != to && (role.bars_collection & next.collects) | (role.bars_delivery & next.delivers)
    })
}
