//! Stops that stand in for the parts of their routes that a subproblem leaves out.
//!
//! What is left out becomes one leg that the search may not cut. Its load and its timing are
//! carried by a stop at one end, as that stop's own demand, service time and window.

use super::node::{DEPOT, Node};

/// A leg that may not be cut. It has a length, and takes no time.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum FixedEdge {
    #[default]
    None,
    /// To another stop, in either direction.
    With(Node, f64),
    /// The stop is pinned to the start of its route.
    Start(f64),
    /// The stop is pinned to the end of its route.
    End(f64),
}

impl FixedEdge {
    /// The leg that this ties, if it is that of `node`, and its length.
    pub fn leg(self, node: Node) -> Option<([Node; 2], f64)> {
        match self {
            FixedEdge::None => None,
            FixedEdge::With(other, length) => Some(([node, other], length)),
            FixedEdge::Start(length) => Some(([DEPOT, node], length)),
            FixedEdge::End(length) => Some(([node, DEPOT], length)),
        }
    }

    pub fn is_pin(self) -> bool {
        matches!(self, FixedEdge::Start(_) | FixedEdge::End(_))
    }
}

#[derive(Clone, Copy, Debug)]
pub struct ContractedStop {
    pub node: Node,
    pub fixed_edge: FixedEdge,
    pub demand: f64,
    pub service_time: f64,
    pub window: [f64; 2],
}
