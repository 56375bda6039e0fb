//! What all small moves share: their change in price is predicted before they are made.

use crate::problem::Features;
use crate::search::simd::Legs;
use crate::search::state::{Model, Tours};

/// A move whose change in price can be predicted, from tours without uncommitted edits.
pub trait Move: Copy {
    /// The change in price, supposing that the tours end without a time violation, and with the
    /// same preference costs.
    fn predict<L: Legs, M: Model>(self, tours: &Tours<L, M>) -> f64;
    /// The penalty on the time warp that arises at and between the new legs, where windows bind.
    /// Any price above `enough` may be too low.
    fn time_warp_price<L: Legs, M: Model>(self, tours: &Tours<L, M>, enough: f64) -> f64;
    /// The change in preference costs, which only a move between two tours has.
    #[inline(always)]
    fn preference_change<L: Legs, M: Model>(self, _tours: &Tours<L, M>) -> f64 {
        0.0
    }
    /// The most by which the preference costs could fall. It is quick to find, and their change
    /// is not.
    #[inline(always)]
    fn most_preference_gain<L: Legs, M: Model>(self, _tours: &Tours<L, M>) -> f64 {
        0.0
    }
    /// Whether the move leaves every fixed edge of a contracted subproblem intact.
    fn keeps_fixed_edges<L: Legs, M: Model>(self, tours: &Tours<L, M>) -> bool;
    /// Edits the tours, without committing.
    fn apply<L: Legs, M: Model>(self, tours: &mut Tours<L, M>);

    /// The predicted change in price, time warp included, if it is below `limit` and the move keeps
    /// the fixed edges.
    #[inline(always)]
    fn predict_below<L: Legs, M: Model>(self, tours: &Tours<L, M>, limit: f64) -> Option<f64> {
        let mut change = self.predict(tours);
        let least = match tours.has(Features::PREFERENCES) {
            true => change - self.most_preference_gain(tours),
            false => change,
        };
        if !(least < limit && self.keeps_fixed_edges(tours)) {
            return None;
        }
        if tours.has(Features::PREFERENCES) {
            change += self.preference_change(tours);
            if change >= limit {
                return None;
            }
        }
        if tours.has(Features::TIMELINE) {
            change += self.time_warp_price(tours, limit - change);
        }
        (change < limit).then_some(change)
    }

    /// Applies the move if its predicted change is below `limit`, and returns whether it did.
    #[inline(always)]
    fn attempt<L: Legs, M: Model>(self, tours: &mut Tours<L, M>, limit: f64) -> bool {
        let promising = self.predict_below(tours, limit).is_some();
        if promising {
            self.apply(tours);
        }
        promising
    }
}
