//! Even durations. A plan is judged by its cost times 1 + weight × spread, where the spread is the
//! standard deviation of its routes' durations as a share of their mean. If idle vehicles count,
//! each is a route of duration 0.

use super::route_score::score_route;
use crate::problem::{Instance, Route};

/// Below this spread the pull towards the mean grows no stronger.
const LEAST_SPREAD: f64 = 0.02;

struct Durations {
    /// The number of durations, and their mean.
    count: f64,
    mean: f64,
    spread: f64,
    /// What a spread of 1 would add to the score.
    rate: f64,
}

impl Durations {
    /// Of routes given as their costs and durations. None if no duration is above 0.
    fn new(instance: &Instance, routes: impl Iterator<Item = [f64; 2]> + Clone) -> Option<Self> {
        let durations = routes.clone().map(|[_, duration]| duration);
        let used = routes.clone().count();
        let fleet = instance.fleet.iter().filter_map(|vehicle| vehicle.count);
        let idle =
            if instance.balances_idle { fleet.sum::<usize>().saturating_sub(used) } else { 0 };
        let count = (used + idle) as f64;
        let mean = durations.clone().sum::<f64>() / count;
        let squares = durations.map(|time| (time - mean) * (time - mean)).sum::<f64>();
        let spread = ((squares + idle as f64 * mean * mean) / count).sqrt() / mean;
        let rate = instance.balance * routes.map(|[cost, _]| cost).sum::<f64>();
        (mean > 0.0).then_some(Self { count, mean, spread, rate })
    }

    fn of(instance: &Instance, routes: &[Route]) -> Option<Self> {
        if instance.balance == 0.0 {
            return None;
        }
        let duration = |route: &Route| score_route(instance, route.vehicle, &route.stops).1;
        let routes: Vec<_> =
            routes.iter().map(|route| [route.score.cost, duration(route)]).collect();
        Self::new(instance, routes.iter().copied())
    }
}

/// What uneven durations add to a plan's score.
pub fn price(instance: &Instance, routes: &[Route]) -> f64 {
    Durations::of(instance, routes).map_or(0.0, |durations| durations.spread * durations.rate)
}

/// The same for routes given as their costs and durations.
pub fn price_of(instance: &Instance, routes: impl Iterator<Item = [f64; 2]> + Clone) -> f64 {
    Durations::new(instance, routes).map_or(0.0, |durations| durations.spread * durations.rate)
}

/// A price on each route's distance from the mean duration. Near the plan that it was taken from
/// it changes as [`price`] does, yet a subproblem can work it out alone.
#[derive(Clone, Copy, Debug, Default)]
pub struct BalancePenalty {
    mean: f64,
    rate: f64,
    /// The price of an idle vehicle, which a route saves.
    idle: f64,
    /// The search sees all routes. The pull then only guides it, and [`price_of`] judges its steps.
    pub only_guides: bool,
}

impl BalancePenalty {
    pub fn of(instance: &Instance, routes: &[Route]) -> Self {
        Durations::of(instance, routes).map_or_else(Self::default, |durations| {
            let Durations { count, mean, spread, rate } = durations;
            let rate = rate / (2.0 * count * mean * mean * spread.max(LEAST_SPREAD));
            let idle = if instance.balances_idle { rate * mean * mean } else { 0.0 };
            Self { mean, rate, idle, only_guides: false }
        })
    }

    /// For a search that sees all routes. Unless `guided`, it inserts stops as if there were no
    /// balance, and so also finds plans whose mean duration is quite another.
    pub fn as_guide(self, guided: bool) -> Self {
        Self { only_guides: true, ..if guided { self } else { Self::default() } }
    }

    #[inline(always)]
    pub fn price(&self, duration: f64) -> f64 {
        self.rate * (duration - self.mean) * (duration - self.mean) - self.idle
    }

    /// The lowest price of any duration.
    #[inline(always)]
    pub fn least(&self) -> f64 {
        -self.idle
    }

    /// The most that a longer route can save.
    #[inline(always)]
    pub fn relief(&self, duration: f64) -> f64 {
        if duration < self.mean { self.price(duration) - self.least() } else { 0.0 }
    }
}
