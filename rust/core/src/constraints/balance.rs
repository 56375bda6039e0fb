//! Even durations. A plan is judged by its cost times 1 + weight × spread, where the spread is the
//! standard deviation of its routes' durations as a share of their mean.

use super::appraise;
use crate::model::{Instance, Route};

/// Below this spread the pull towards the mean grows no stronger.
const LEAST_SPREAD: f64 = 0.02;

/// The mean duration, the spread, and what a spread of 1 would add to the score.
fn survey(instance: &Instance, routes: &[Route]) -> Option<(f64, f64, f64)> {
    if instance.balance == 0.0 || routes.is_empty() {
        return None;
    }
    let durations: Vec<_> =
        routes.iter().map(|route| appraise(instance, route.vehicle, &route.stops).1).collect();
    let count = routes.len() as f64;
    let mean = durations.iter().sum::<f64>() / count;
    let variance = durations.iter().map(|own| (own - mean) * (own - mean)).sum::<f64>() / count;
    let cost: f64 = routes.iter().map(|route| route.score.cost).sum();
    (mean > 0.0).then(|| (mean, variance.sqrt() / mean, instance.balance * cost))
}

/// What uneven durations add to a plan's score.
pub fn price(instance: &Instance, routes: &[Route]) -> f64 {
    survey(instance, routes).map_or(0.0, |(_, spread, rate)| spread * rate)
}

/// A price on each route's distance from the mean duration. Near the plan that it was taken from
/// it changes as [`price`] does, yet a subproblem can work it out alone.
#[derive(Clone, Copy, Debug, Default)]
pub struct Pull {
    mean: f64,
    rate: f64,
}

impl Pull {
    pub fn of(instance: &Instance, routes: &[Route]) -> Self {
        survey(instance, routes).map_or_else(Self::default, |(mean, spread, rate)| {
            let scale = 2.0 * routes.len() as f64 * mean * mean * spread.max(LEAST_SPREAD);
            Self { mean, rate: rate / scale }
        })
    }

    #[inline(always)]
    pub fn price(&self, duration: f64) -> f64 {
        self.rate * (duration - self.mean) * (duration - self.mean)
    }

    /// The most that a longer route can save.
    #[inline(always)]
    pub fn relief(&self, duration: f64) -> f64 {
        if duration < self.mean { self.price(duration) } else { 0.0 }
    }
}
