//! 2-opt: a segment of a tour is reversed.

use super::prediction::Move;
use crate::search::simd::Legs;
use crate::search::state::{Model, Tours};

/// Reverses the stops after position `i` up to position `j`.
#[derive(Clone, Copy, Debug)]
pub struct TwoOpt {
    pub tour: usize,
    pub i: usize,
    pub j: usize,
}

impl TwoOpt {
    /// As [`Move::predict`], from the two new legs alone: it supposes that the segment is equally
    /// long in both directions.
    #[inline(always)]
    pub fn predict_ends<L: Legs, M: Model>(self, tours: &Tours<L, M>) -> f64 {
        let (Self { i, j, .. }, tour) = (self, &tours.tours[self.tour]);
        let (nodes, legs, vehicle_legs) =
            (tour.stops.nodes(), tour.stops.legs(), tours.legs_of(tour.vehicle));
        let change = vehicle_legs.between(nodes[i], nodes[j])
            + vehicle_legs.between(nodes[i + 1], nodes[j + 1])
            - (legs[i] + legs[j]);
        tours.leg_rate(tour) * f64::from(change) - tours.avoidable_penalty(tour)
    }
}

impl Move for TwoOpt {
    #[inline(always)]
    fn predict<L: Legs, M: Model>(self, tours: &Tours<L, M>) -> f64 {
        if tours.instance.is_symmetric() {
            return self.predict_ends(tours);
        }
        let tour = &tours.tours[self.tour];
        let (nodes, legs, vehicle_legs) =
            (tour.stops.nodes(), tour.stops.legs(), tours.legs_of(tour.vehicle));
        let turn = (self.i + 1..self.j)
            .map(|at| vehicle_legs.between(nodes[at + 1], nodes[at]) - legs[at]);
        self.predict_ends(tours) + tours.leg_rate(tour) * f64::from(turn.sum::<f32>())
    }

    #[inline(always)]
    fn time_warp_price<L: Legs, M: Model>(self, tours: &Tours<L, M>, enough: f64) -> f64 {
        let tour = &tours.tours[self.tour];
        let reversed = tour.stops.nodes()[self.i + 1..=self.j].iter().rev();
        tours.time_warp_price((tour, self.i), reversed, (tour, self.j + 1), enough)
    }

    /// A fixed edge stands for contracted stops in their order, so it may be reversed only if
    /// routes are reversible.
    #[inline(always)]
    fn keeps_fixed_edges<L: Legs, M: Model>(self, tours: &Tours<L, M>) -> bool {
        let stops = &tours.tours[self.tour].stops;
        match tours.reversible {
            true => !stops.is_fixed(self.i) && !stops.is_fixed(self.j),
            false => !(self.i..=self.j).any(|at| stops.is_fixed(at)),
        }
    }

    #[inline(always)]
    fn apply<L: Legs, M: Model>(self, tours: &mut Tours<L, M>) {
        // A reload may end up beside another depot, which only a rewrite tidies.
        if tours.reversible && tours.vehicle_of(&tours.tours[self.tour]).extras.reloads.is_empty() {
            return tours.reverse(self.tour, self.i, self.j);
        }
        tours.rewrite([self.tour], |_, [before], after| {
            after.extend_from_slice(before);
            after[self.i..self.j].reverse();
        });
    }
}
