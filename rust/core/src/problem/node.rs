//! Nodes are numbered from 0, the depots first.

/// The index of a depot or of a customer.
pub type Node = u32;

/// The first depot, which in the basic model is the only one.
pub const DEPOT: Node = 0;
