//! 3-opt: a segment moves elsewhere in its tour, reversed or not. Or-opt is the case of a short
//! segment. Without a reversal no leg changes direction, which suits one-way streets and windows.

use super::prediction::Move;
use crate::search::simd::Legs;
use crate::search::state::{Model, Tours};

/// Cuts the legs at three positions, and reconnects the two segments between the cuts.
#[derive(Clone, Copy, Debug)]
pub struct ThreeOpt {
    tour: usize,
    /// In ascending order.
    cuts: [usize; 3],
    /// Whether the two segments change places.
    swapped: bool,
    /// Whether each segment is reversed, in their new order. A reversal needs reversible routes.
    reversed: [bool; 2],
}

impl ThreeOpt {
    /// Whether the three positions differ and are in cyclic order.
    #[inline(always)]
    pub fn are_in_order([x, y, z]: [usize; 3]) -> bool {
        u8::from(x < y) + u8::from(y < z) + u8::from(z < x) == 2
    }

    /// Moves the stops between legs `x` and `y` into leg `z`. The three must be in cyclic order.
    #[inline(always)]
    pub fn new(tour: usize, [x, y, z]: [usize; 3], reversed: bool) -> Self {
        let (cuts, swapped, reversed) = match (x < y, y < z) {
            (true, true) => ([x, y, z], true, [false, reversed]),
            (true, false) => ([z, x, y], true, [reversed, false]),
            // These stops include the depot, so the others move instead.
            _ => ([y, z, x], !reversed, [reversed; 2]),
        };
        Self { tour, cuts, swapped, reversed }
    }

    /// The old positions of each segment's first and last stop, in the new order of driving.
    #[inline(always)]
    fn segments(self) -> [[usize; 2]; 2] {
        let [a, b, c] = self.cuts;
        let both = if self.swapped { [[b + 1, c], [a + 1, b]] } else { [[a + 1, b], [b + 1, c]] };
        let turn = |[first, last]: [usize; 2], reversed| {
            if reversed { [last, first] } else { [first, last] }
        };
        [turn(both[0], self.reversed[0]), turn(both[1], self.reversed[1])]
    }
}

impl Move for ThreeOpt {
    #[inline(always)]
    fn predict<L: Legs, M: Model>(self, tours: &Tours<L, M>) -> f64 {
        let (tour, [a, b, c], [one, two]) = (&tours.tours[self.tour], self.cuts, self.segments());
        let (nodes, legs, vehicle_legs) =
            (tour.stops.nodes(), tour.stops.legs(), tours.legs_of(tour.vehicle));
        let change = vehicle_legs.between(nodes[a], nodes[one[0]])
            + vehicle_legs.between(nodes[one[1]], nodes[two[0]])
            + vehicle_legs.between(nodes[two[1]], nodes[c + 1])
            - (legs[a] + legs[b] + legs[c]);
        tours.leg_rate(tour) * f64::from(change) - tours.avoidable_penalty(tour)
    }

    #[inline(always)]
    fn time_warp_price<L: Legs, M: Model>(self, tours: &Tours<L, M>, enough: f64) -> f64 {
        if self.reversed != [false; 2] {
            return 0.0;
        }
        let (tour, [a, b, c]) = (&tours.tours[self.tour], self.cuts);
        let nodes = tour.stops.nodes();
        tours.time_warp_price(
            (tour, a),
            nodes[b + 1..=c].iter().chain(&nodes[a + 1..=b]),
            (tour, c + 1),
            enough,
        )
    }

    #[inline(always)]
    fn keeps_fixed_edges<L: Legs, M: Model>(self, tours: &Tours<L, M>) -> bool {
        !self.cuts.iter().any(|&at| tours.tours[self.tour].stops.is_fixed(at))
    }

    #[inline(always)]
    fn apply<L: Legs, M: Model>(self, tours: &mut Tours<L, M>) {
        tours.rewrite([self.tour], |_, [before], after| {
            after.extend_from_slice(&before[..self.cuts[0]]);
            for [first, last] in self.segments() {
                match first <= last {
                    true => after.extend_from_slice(&before[first - 1..last]),
                    false => after.extend(before[last - 1..first].iter().rev()),
                }
            }
            after.extend_from_slice(&before[self.cuts[2]..]);
        });
    }
}
