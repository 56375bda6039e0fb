//! 2-opt: a stretch of a tour is driven the other way round.

use super::legs::Legs;
use super::models::Model;
use super::tours::Tours;

/// Reverses the stops after position `i` up to position `j`.
#[derive(Clone, Copy, Debug)]
pub struct TwoOpt {
    pub tour: usize,
    pub i: usize,
    pub j: usize,
}

impl TwoOpt {
    /// The change in price if no overtime is left afterwards.
    #[inline(always)]
    pub fn predict<L: Legs, M: Model>(self, tours: &Tours<L, M>) -> f64 {
        let (Self { i, j, .. }, tour) = (self, &tours.tours[self.tour]);
        let (nodes, legs) = (tour.stops.nodes(), tour.stops.legs());
        let between =
            |from: usize, to: usize| tours.legs_of(tour.vehicle).between(nodes[from], nodes[to]);
        let mut change = between(i, j) + between(i + 1, j + 1) - (legs[i] + legs[j]);
        if !M::PLAIN && !tours.instance.is_symmetric() {
            change += (i + 1..j).map(|at| between(at + 1, at) - legs[at]).sum::<f32>();
        }
        tours.instance.fleet[tour.vehicle].distance_cost * tours.length(change)
            - tours.curable(tour)
    }

    #[inline(always)]
    pub fn apply<L: Legs, M: Model>(self, tours: &mut Tours<L, M>) {
        tours.rewrite([self.tour], |_, [before], after| {
            after.extend_from_slice(before);
            after[self.i..self.j].reverse();
        });
    }
}
