//! The score of a route or a plan, and the order of merit among scores.

use std::cmp::Ordering;
use std::ops::{Add, Sub};

use serde::{Deserialize, Serialize};

/// Scores are compared lexicographically, in the order of these fields, and lower is better. A
/// route's score has only `excess` and `cost`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Score {
    /// The violations, without a unit: overload / load unit + time violation / time unit.
    pub excess: f64,
    /// The weight of the required customers that are left out.
    #[serde(skip)]
    pub missed: f64,
    /// The weight of the optional customers that are left out.
    #[serde(skip)]
    pub skipped: f64,
    /// The number of routes if `Instance::fewest_vehicles` is set, and else 0.
    #[serde(skip)]
    pub vehicles: f64,
    /// The cost of the routes, plus forgone prizes and the price of uneven durations.
    pub cost: f64,
}

impl Score {
    /// Whether the routes keep all their limits, whatever they leave out. This is weaker than the
    /// manual's "feasible", which also asks that every required stop is served.
    #[inline(always)]
    pub fn is_feasible(&self) -> bool {
        self.excess == 0.0
    }

    /// The weights of the required and of the optional customers that are left out.
    #[inline(always)]
    pub fn shortfall(&self) -> [f64; 2] {
        [self.missed, self.skipped]
    }

    /// Whether the plan is feasible and serves all it should, so that only its cost is left to
    /// improve.
    pub fn is_complete(&self) -> bool {
        self.is_feasible() && self.shortfall() == [0.0; 2]
    }

    pub fn compare(&self, other: &Score) -> Ordering {
        (self.excess.total_cmp(&other.excess))
            .then(self.missed.total_cmp(&other.missed))
            .then(self.skipped.total_cmp(&other.skipped))
            .then(self.vehicles.total_cmp(&other.vehicles))
            .then(self.cost.total_cmp(&other.cost))
    }

    /// Whether this score is better by more than the rounding error of adding up in another order.
    #[inline(always)]
    pub fn beats(&self, other: &Score) -> bool {
        const MARGIN: f64 = 1.0 - 1e-12;
        let rest_of_score = (self.missed, self.skipped, self.vehicles, self.cost);
        self.excess < other.excess * MARGIN
            || (self.excess <= other.excess
                && rest_of_score
                    < (other.missed, other.skipped, other.vehicles, other.cost * MARGIN))
    }

    #[inline(always)]
    fn combine(self, other: Score, both: fn(f64, f64) -> f64) -> Score {
        Score {
            excess: both(self.excess, other.excess),
            missed: both(self.missed, other.missed),
            skipped: both(self.skipped, other.skipped),
            vehicles: both(self.vehicles, other.vehicles),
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
