//! Contraction: how a subproblem represents the parts of its routes that it leaves out.
//!
//! A segment that is left out becomes one fixed edge, which the search may not remove. The
//! segment's load and timing are carried by a stop at one end, as that stop's own demand, service
//! time and window.

use super::node::{DEPOT, Node};

/// The fixed edge at a stop, with its length. It takes no travel time.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum FixedEdge {
    #[default]
    None,
    /// The edge joins the stop to another, and may be driven in either direction.
    With(Node, f64),
    /// The stop is pinned to the start of its route.
    Start(f64),
    /// The stop is pinned to the end of its route.
    End(f64),
}

impl FixedEdge {
    /// The two ends and the length of this edge, given the `node` that it belongs to.
    pub fn leg(self, node: Node) -> Option<([Node; 2], f64)> {
        match self {
            FixedEdge::None => None,
            FixedEdge::With(other, length) => Some(([node, other], length)),
            FixedEdge::Start(length) => Some(([DEPOT, node], length)),
            FixedEdge::End(length) => Some(([node, DEPOT], length)),
        }
    }

    /// Whether the edge pins its stop to the start or to the end of a route.
    pub fn is_pin(self) -> bool {
        matches!(self, FixedEdge::Start(_) | FixedEdge::End(_))
    }
}

/// A stop that also stands for a segment that is left out, with the demand and timing of both.
#[derive(Clone, Copy, Debug)]
pub struct ContractedStop {
    pub node: Node,
    pub fixed_edge: FixedEdge,
    pub demand: f64,
    pub service_time: f64,
    pub window: [f64; 2],
}
