//! 2-opt*: two tours are cut, and exchange their tails.

use super::prediction::Move;
use crate::problem::Node;
use crate::search::simd::Legs;
use crate::search::state::{Model, Prefix, Tour, Tours};

/// Cuts tour `a` after position `i` and tour `b` after position `j`. Each head then gets the
/// other's tail; or, if `crossed`, the two heads form one tour and the two tails the other, which
/// needs symmetric legs.
#[derive(Clone, Copy, Debug)]
pub struct TwoOptStar {
    pub a: usize,
    pub i: usize,
    pub b: usize,
    pub j: usize,
    pub crossed: bool,
}

/// The head or the tail of a tour.
#[derive(Clone, Copy)]
struct Half {
    /// Its stop next to the cut.
    at_cut: Node,
    /// Its depot, and the stop beside that.
    outermost: [Node; 2],
    customers: usize,
    sums: Prefix,
}

#[inline(always)]
fn halves<L: Legs, M: Model>(tours: &Tours<L, M>, tour: &Tour, at: usize) -> (Half, Half) {
    let (nodes, head, size) = (tour.stops.nodes(), tour.prefixes[at], tour.size());
    let distance = tour.distance - head.distance - tours.length(tour.stops.legs()[at]);
    let tail = Prefix { load: tour.load - head.load, distance };
    (
        Half { at_cut: nodes[at], outermost: [nodes[0], nodes[1]], customers: at, sums: head },
        Half {
            at_cut: nodes[at + 1],
            outermost: [nodes[size + 1], nodes[size]],
            customers: size - at,
            sums: tail,
        },
    )
}

impl Half {
    /// The half with another `depot`, to which it is joined by a leg that `leg(depot, stop)` measures.
    #[inline(always)]
    fn rebased(mut self, depot: Node, leg: impl Fn(Node, Node) -> f64) -> Self {
        let [old, stop] = self.outermost;
        match self.customers {
            _ if old == depot => {}
            0 => self.at_cut = depot,
            _ => self.sums.distance += leg(depot, stop) - leg(old, stop),
        }
        self
    }
}

/// The untimed price of two halves joined into one route, on the vehicle of `tour`.
#[inline(always)]
fn joined<L: Legs, M: Model>(
    tours: &Tours<L, M>,
    tour: &Tour,
    mut first: Half,
    mut second: Half,
) -> f64 {
    let (nodes, legs) = (tour.stops.nodes(), tours.legs_of(tour.vehicle));
    let length = |from, to| tours.length(legs.between(from, to));
    if !M::PLAIN {
        first = first.rebased(nodes[0], length);
        second = second.rebased(nodes[nodes.len() - 1], |depot, stop| length(stop, depot));
    }
    let distance = first.sums.distance + length(first.at_cut, second.at_cut) + second.sums.distance;
    let price = tours.untimed_price(tour, distance, first.sums.load + second.sums.load);
    if first.customers + second.customers == 0 { 0.0 } else { price }
}

impl Move for TwoOptStar {
    #[inline(always)]
    fn predict<L: Legs, M: Model>(self, tours: &Tours<L, M>) -> f64 {
        let (a, b) = (&tours.tours[self.a], &tours.tours[self.b]);
        let ((head_a, tail_a), (head_b, tail_b)) =
            (halves(tours, a, self.i), halves(tours, b, self.j));
        let after = match self.crossed {
            true => joined(tours, a, head_a, head_b) + joined(tours, b, tail_a, tail_b),
            false => joined(tours, a, head_a, tail_b) + joined(tours, b, head_b, tail_a),
        };
        after - (tours.price(a) + tours.price(b))
    }

    /// A tail is assumed to keep its latest arrivals on the other vehicle. They do not hold at all
    /// if it is reversed.
    #[inline(always)]
    fn time_warp_price<L: Legs, M: Model>(self, tours: &Tours<L, M>, enough: f64) -> f64 {
        let (a, b) = (&tours.tours[self.a], &tours.tours[self.b]);
        if self.crossed {
            return 0.0;
        }
        tours.time_warp_price((a, self.i), [], (b, self.j + 1), enough)
            + tours.time_warp_price((b, self.j), [], (a, self.i + 1), enough)
    }

    #[inline(never)]
    fn preference_change<L: Legs, M: Model>(self, tours: &Tours<L, M>) -> f64 {
        let (a, b) = (&tours.tours[self.a], &tours.tours[self.b]);
        let (head_b, tail_b) = b.inner_stops().split_at(self.j);
        let from_b = if self.crossed { head_b } else { tail_b };
        tours.preference_change([(a, &a.inner_stops()[self.i..]), (b, from_b)])
    }

    #[inline(always)]
    fn most_preference_gain<L: Legs, M: Model>(self, tours: &Tours<L, M>) -> f64 {
        tours.tours[self.a].preference_cost + tours.tours[self.b].preference_cost
    }

    #[inline(always)]
    fn keeps_fixed_edges<L: Legs, M: Model>(self, tours: &Tours<L, M>) -> bool {
        let (a, b) = (&tours.tours[self.a].stops, &tours.tours[self.b].stops);
        !(a.is_fixed(self.i) || b.is_fixed(self.j) || a.is_pinned() || b.is_pinned())
    }

    #[inline(always)]
    fn apply<L: Legs, M: Model>(self, tours: &mut Tours<L, M>) {
        tours.rewrite([self.a, self.b], |side, [a, b], after| {
            let ((head_a, tail_a), (head_b, tail_b)) = (a.split_at(self.i), b.split_at(self.j));
            match (self.crossed, side) {
                (false, 0) => after.extend(head_a.iter().chain(tail_b)),
                (false, _) => after.extend(head_b.iter().chain(tail_a)),
                (true, 0) => after.extend(head_a.iter().chain(head_b.iter().rev())),
                (true, _) => after.extend(tail_a.iter().rev().chain(tail_b)),
            }
        });
    }
}
