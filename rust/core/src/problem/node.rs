//! Nodes are numbered from 0, the depots first.

/// The index of a depot or of a customer.
pub type Node = u32;

/// The first depot.
pub const DEPOT: Node = 0;

/// A node's entry in a list that may be empty.
#[inline(always)]
pub fn entry<T: Copy + Default>(list: &[T], node: Node) -> T {
    list.get(node as usize).copied().unwrap_or_default()
}

/// The entries of `nodes`. An empty list stays empty.
pub(crate) fn pick<T: Clone>(values: &[T], nodes: &[Node]) -> Vec<T> {
    let nodes = if values.is_empty() { &[] } else { nodes };
    nodes.iter().map(|&node| values[node as usize].clone()).collect()
}
