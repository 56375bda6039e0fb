//! The edges of routes, as parents are compared by them.

use crate::problem::{DEPOT, Instance, Node, Route};

pub(super) type Edge = [Node; 2];

/// Whether a leg and its way back are two legs.
pub(super) fn is_directed(instance: &Instance) -> bool {
    !instance.is_reversible() || !instance.extras.shipments.is_empty()
}

pub(super) fn customer_or_depot(instance: &Instance, stop: Option<&Node>) -> Node {
    stop.copied().filter(|&stop| stop as usize >= instance.depots).unwrap_or(DEPOT)
}

/// The legs in which some routes differ, in order, and how much more often the `new` drive them.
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

pub(super) fn legs<'a>(
    instance: &'a Instance,
    routes: &'a [Route],
) -> impl Iterator<Item = Edge> + 'a {
    let directed = is_directed(instance);
    routes.iter().flat_map(move |Route { stops, .. }| {
        (0..=stops.len()).map(move |at| {
            let stop = |back: usize| customer_or_depot(instance, stops.get(at.wrapping_sub(back)));
            match [stop(2), stop(1), stop(0)] {
                [_, from, to] if directed => [from, to],
                // The way back from a trip's only customer must not count as a second ant.
                [DEPOT, only, DEPOT] => [only, only],
                [_, from, to] => [from.min(to), from.max(to)],
            }
        })
    })
}
