//! The edges of routes, as parents are compared by them.

use crate::problem::{DEPOT, Instance, Node, Route};

/// The two ends of a leg. Without direction, the lower node comes first.
pub(super) type Edge = [Node; 2];

/// Whether a leg and its reverse count as different edges.
pub(super) fn edges_have_direction(instance: &Instance) -> bool {
    !instance.is_reversible() || !instance.extras.shipments.is_empty()
}

/// The stop if it is a customer. Any depot, and the lack of a stop, count as `DEPOT`.
pub(super) fn customer_or_depot(instance: &Instance, stop: Option<&Node>) -> Node {
    stop.copied().filter(|&stop| stop as usize >= instance.depots).unwrap_or(DEPOT)
}

/// The edges that `old` and `new` use unequally often, sorted, each with its count in `new` less
/// its count in `old`.
pub(super) fn edge_differences(
    instance: &Instance,
    old: &[Route],
    new: &[Route],
) -> Vec<(Edge, i64)> {
    let old = legs(instance, old).map(|leg| (leg, -1));
    let mut all: Vec<_> = old.chain(legs(instance, new).map(|leg| (leg, 1))).collect();
    all.sort_unstable();
    let net = |same: &[(Edge, i64)]| (same[0].0, same.iter().map(|&(_, change)| change).sum());
    all.chunk_by(|a, b| a.0 == b.0).map(net).filter(|&(_, change)| change != 0).collect()
}

/// The edge of every leg of `routes`.
pub(super) fn legs<'a>(
    instance: &'a Instance,
    routes: &'a [Route],
) -> impl Iterator<Item = Edge> + 'a {
    let directed = edges_have_direction(instance);
    routes.iter().flat_map(move |Route { stops, .. }| {
        (0..=stops.len()).map(move |at| {
            let stop = |back: usize| customer_or_depot(instance, stops.get(at.wrapping_sub(back)));
            match [stop(2), stop(1), stop(0)] {
                [_, from, to] if directed => [from, to],
                // Both legs of a trip to one customer are the same undirected edge. The way back
                // gets an edge of its own, or it would count as if a second plan used it.
                [DEPOT, only, DEPOT] => [only, only],
                [_, from, to] => [from.min(to), from.max(to)],
            }
        })
    })
}
