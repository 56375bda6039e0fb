//! Backhauls: a trip starts with a delivery and collects only after its last. The legs that would
//! break this are forbidden, and the search treats them like any other forbidden leg.

use super::node::Node;
use super::stated::Problem;

/// What a node does, as far as the order of backhauls goes.
#[derive(Clone, Copy, Debug)]
pub struct Role {
    is_depot: bool,
    delivers: bool,
    collects: bool,
}

impl Role {
    fn of(problem: &Problem, node: Node) -> Self {
        let [delivers, collects] = problem.backhaul_role(node);
        Self { is_depot: !problem.is_customer(node), delivers, collects }
    }

    /// Whether a stop with the role `next` may not follow one with this role.
    #[inline(always)]
    fn forbids(self, next: Role) -> bool {
        (self.is_depot & next.collects) | (self.collects & next.delivers)
    }
}

/// The role of every node and of [`Problem::nowhere`]. Empty if the order of the stops is free.
pub fn roles(problem: &Problem) -> Vec<Role> {
    let nodes = (0..=problem.nowhere()).filter(|_| problem.extras.deliveries_first);
    nodes.map(|node| Role::of(problem, node)).collect()
}

/// Whether the nodes' `roles` forbid a leg.
#[inline(always)]
pub fn forbids(roles: &[Role], from: Node, to: Node) -> bool {
    roles.get(from as usize).is_some_and(|role| from != to && role.forbids(roles[to as usize]))
}
