//! What all small moves share: their change in price is predicted before they are made.

use crate::search::simd::Legs;
use crate::search::state::{Model, Tours};

/// A move whose price can be told before it is made, from tours that are not being edited.
pub trait Move: Copy {
    /// The change in price if no overtime is left afterwards.
    fn predict<L: Legs, M: Model>(self, tours: &Tours<L, M>) -> f64;
    /// The price of the lateness at and between its new legs, where windows bind.
    fn time_warp_price<L: Legs, M: Model>(self, tours: &Tours<L, M>) -> f64;
    fn keeps_fixed_edges<L: Legs, M: Model>(self, tours: &Tours<L, M>) -> bool;
    fn apply<L: Legs, M: Model>(self, tours: &mut Tours<L, M>);

    /// The predicted change with lateness, if the move can be made and that is below `limit`.
    #[inline(always)]
    fn predict_below<L: Legs, M: Model>(self, tours: &Tours<L, M>, limit: f64) -> Option<f64> {
        let mut change = self.predict(tours);
        if !(change < limit && self.keeps_fixed_edges(tours)) {
            return None;
        }
        if tours.is_scheduled() {
            change += self.time_warp_price(tours);
        }
        (change < limit).then_some(change)
    }

    /// Starts the move if it promises a change below `limit`.
    #[inline(always)]
    fn attempt<L: Legs, M: Model>(self, tours: &mut Tours<L, M>, limit: f64) -> bool {
        let promising = self.predict_below(tours, limit).is_some();
        if promising {
            self.apply(tours);
        }
        promising
    }
}
