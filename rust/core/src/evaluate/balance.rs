//! Even durations. A plan is judged by cost × (1 + weight × spread), where spread = standard
//! deviation / mean of its routes' durations. If idle vehicles count, each is a route of duration
//! 0.

use super::route_score::score_route;
use crate::problem::{Instance, Route};
use crate::tuning::EVALUATION;

/// Statistics of the durations of a plan's routes.
struct Durations {
    /// The number of durations, those of idle vehicles included if they count.
    count: f64,
    mean: f64,
    spread: f64,
    /// What a spread of 1 would add to the score.
    rate: f64,
}

impl Durations {
    /// The statistics of routes given as their costs and durations. `None` if no duration is above
    /// 0.
    fn new(instance: &Instance, routes: impl Iterator<Item = [f64; 2]> + Clone) -> Option<Self> {
        let durations = routes.clone().map(|[_, duration]| duration);
        let used = routes.clone().count();
        let fleet = instance.fleet_size().filter(|_| instance.balances_idle);
        let idle = fleet.map_or(0, |fleet| fleet.saturating_sub(used));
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

/// As [`price`], for routes given as their costs and durations.
pub fn price_of(instance: &Instance, routes: impl Iterator<Item = [f64; 2]> + Clone) -> f64 {
    Durations::new(instance, routes).map_or(0.0, |durations| durations.spread * durations.rate)
}

/// A penalty on each route: rate × (duration − mean)² − idle. Near the plan that it was taken from,
/// the sum changes as [`price`] does, yet a subproblem can work it out without the other routes.
#[derive(Clone, Copy, Debug, Default)]
pub struct BalancePenalty {
    mean: f64,
    rate: f64,
    /// The penalty of an idle vehicle, which a route in use saves.
    idle: f64,
    /// Whether the search sees all routes. The penalty then only guides insertions, and
    /// [`price_of`] decides whether a step is accepted.
    pub only_guides: bool,
}

impl BalancePenalty {
    pub fn of(instance: &Instance, routes: &[Route]) -> Self {
        Durations::of(instance, routes).map_or_else(Self::default, |durations| {
            let Durations { count, mean, spread, rate } = durations;
            let rate = rate / (2.0 * count * mean * mean * spread.max(EVALUATION.least_spread));
            let idle = if instance.balances_idle { rate * mean * mean } else { 0.0 };
            Self { mean, rate, idle, only_guides: false }
        })
    }

    /// The penalty for a search that sees all routes. Unless `guided`, the search inserts stops as
    /// if there were no balance, and so also finds plans with quite another mean duration.
    pub fn as_guide(self, guided: bool) -> Self {
        Self { only_guides: true, ..if guided { self } else { Self::default() } }
    }

    #[inline(always)]
    pub fn price(&self, duration: f64) -> f64 {
        self.rate * (duration - self.mean) * (duration - self.mean) - self.idle
    }

    /// The coefficients a and b in: price(duration + r) − price(duration) = a × r + b × r².
    #[inline(always)]
    pub fn slope_and_curvature(&self, duration: f64) -> [f64; 2] {
        [2.0 * self.rate * (duration - self.mean), self.rate]
    }

    /// The lowest penalty of any duration.
    #[inline(always)]
    pub fn least(&self) -> f64 {
        -self.idle
    }

    /// The most by which the penalty of a route of this duration can fall if it gets longer.
    #[inline(always)]
    pub fn most_decrease(&self, duration: f64) -> f64 {
        if duration < self.mean { self.price(duration) - self.least() } else { 0.0 }
    }
}
