//! The score of a route or a plan, and the order of merit among scores.

use std::cmp::Ordering;
use std::ops::{Add, Sub};

use serde::{Deserialize, Serialize};

/// Lower is better, field by field. A route's score has no `missed` and no `skipped`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Score {
    /// How far the limits are broken.
    pub excess: f64,
    /// The weight of the required customers that are left out.
    #[serde(skip)]
    pub missed: f64,
    /// The same for optional ones.
    #[serde(skip)]
    pub skipped: f64,
    /// Forgone prizes and the price of uneven durations are part of it.
    pub cost: f64,
}

impl Score {
    /// Whether the routes can be driven, whatever they leave out.
    #[inline(always)]
    pub fn is_feasible(&self) -> bool {
        self.excess == 0.0
    }

    #[inline(always)]
    pub fn shortfall(&self) -> [f64; 2] {
        [self.missed, self.skipped]
    }

    /// Whether only the cost is left to improve.
    pub fn is_complete(&self) -> bool {
        self.is_feasible() && self.shortfall() == [0.0; 2]
    }

    pub fn rank(&self, other: &Score) -> Ordering {
        (self.excess.total_cmp(&other.excess))
            .then(self.missed.total_cmp(&other.missed))
            .then(self.skipped.total_cmp(&other.skipped))
            .then(self.cost.total_cmp(&other.cost))
    }

    /// Better by more than the noise of adding up in another order.
    #[inline(always)]
    pub fn beats(&self, other: &Score) -> bool {
        const MARGIN: f64 = 1.0 - 1e-12;
        let rest_of_score = (self.missed, self.skipped, self.cost);
        self.excess < other.excess * MARGIN
            || (self.excess <= other.excess
                && rest_of_score < (other.missed, other.skipped, other.cost * MARGIN))
    }

    #[inline(always)]
    fn combine(self, other: Score, both: fn(f64, f64) -> f64) -> Score {
        Score {
            excess: both(self.excess, other.excess),
            missed: both(self.missed, other.missed),
            skipped: both(self.skipped, other.skipped),
            cost: both(self.cost, other.cost),
        }
    }
}

impl Add for Score {
    type Output = Score;

    #[inline(always)]
    fn add(self, other: Score) -> Score {
        self.combine(other, f64::add)
    }
}

impl Sub for Score {
    type Output = Score;

    #[inline(always)]
    fn sub(self, other: Score) -> Score {
        self.combine(other, f64::sub)
    }
}

impl std::iter::Sum for Score {
    #[inline(always)]
    fn sum<I: Iterator<Item = Score>>(scores: I) -> Score {
        scores.fold(Score::default(), Score::add)
    }
}
