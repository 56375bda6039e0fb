//! Swap: two customers on different tours exchange their positions.

use crate::search::simd::Legs;
use crate::search::state::{Model, Tours};

/// The customers at position `i` of tour `a` and position `j` of tour `b`.
#[derive(Clone, Copy, Debug)]
pub struct Swap {
    pub a: usize,
    pub i: usize,
    pub b: usize,
    pub j: usize,
}

impl Swap {
    /// The change in the length of each tour.
    #[inline(always)]
    fn detours<L: Legs, M: Model>(self, tours: &Tours<L, M>) -> [f32; 2] {
        let side = |slot: usize, at: usize, other: usize, from: usize| {
            let stops = &tours.tours[slot].stops;
            let (nodes, legs) = (stops.nodes(), stops.legs());
            let node = tours.tours[other].stops.nodes()[from];
            tours.legs.between(nodes[at - 1], node) + tours.legs.between(node, nodes[at + 1])
                - (legs[at - 1] + legs[at])
        };
        [side(self.a, self.i, self.b, self.j), side(self.b, self.j, self.a, self.i)]
    }

    /// The change in price, supposing that the tours end without a time violation. If they do have
    /// one, it is a lower bound.
    #[inline(always)]
    pub fn predict<L: Legs, M: Model>(self, tours: &Tours<L, M>) -> f64 {
        let (a, b) = (&tours.tours[self.a], &tours.tours[self.b]);
        let demand = |node: u32| tours.instance.demands[node as usize];
        let shift = demand(b.stops.nodes()[self.j]) - demand(a.stops.nodes()[self.i]);
        let [in_a, in_b] = self.detours(tours).map(|legs| tours.length(legs));
        let given =
            [(a, self.i), (b, self.j)].map(|(tour, at)| (tour, &tour.stops.nodes()[at..=at]));
        tours.untimed_price(a, a.distance + in_a, a.load + shift)
            + tours.untimed_price(b, b.distance + in_b, b.load - shift)
            - (tours.price(a) + tours.price(b))
            + tours.preference_change(given)
    }

    pub fn apply<L: Legs, M: Model>(self, tours: &mut Tours<L, M>) {
        let at = [self.i - 1, self.j - 1];
        tours.rewrite([self.a, self.b], |side, before, after| {
            after.extend_from_slice(before[side]);
            after[at[side]] = before[1 - side][at[1 - side]];
        });
    }
}
