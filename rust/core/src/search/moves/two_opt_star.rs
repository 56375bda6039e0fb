//! 2-opt*: two tours are cut, and exchange their tails.

use super::prediction::Move;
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

/// The head or the tail of a tour: its stop next to the cut, its number of customers, and its load
/// and distance.
#[derive(Clone, Copy)]
struct Half(u32, usize, Prefix);

#[inline(always)]
fn halves<L: Legs, M: Model>(tours: &Tours<L, M>, tour: &Tour, at: usize) -> (Half, Half) {
    let (nodes, head) = (tour.stops.nodes(), tours.prefix(tour, at));
    let distance = tour.distance - head.distance - tours.length(tour.stops.legs()[at]);
    let tail = Prefix { load: tour.load - head.load, distance };
    (Half(nodes[at], at, head), Half(nodes[at + 1], tour.size() - at, tail))
}

/// The untimed price of two halves joined into one route, on the vehicle of `tour`.
#[inline(always)]
fn joined<L: Legs, M: Model>(tours: &Tours<L, M>, tour: &Tour, first: Half, second: Half) -> f64 {
    let new_leg = tours.length(tours.legs_of(tour.vehicle).between(first.0, second.0));
    let distance = first.2.distance + new_leg + second.2.distance;
    let price = tours.untimed_price(tour, tour.vehicle, distance, first.2.load + second.2.load);
    if first.1 + second.1 == 0 { 0.0 } else { price }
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

    #[inline(always)]
    fn time_warp_price<L: Legs, M: Model>(self, tours: &Tours<L, M>) -> f64 {
        let (a, b) = (&tours.tours[self.a], &tours.tours[self.b]);
        // A tail's latest arrivals do not hold if it is reversed, or on a vehicle with another
        // shift.
        if self.crossed || M::FULL && a.vehicle != b.vehicle {
            return 0.0;
        }
        tours.time_warp_price((a, self.i), [], (b, self.j + 1))
            + tours.time_warp_price((b, self.j), [], (a, self.i + 1))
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
