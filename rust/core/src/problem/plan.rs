//! Routes, and the order of merit among sets of them.

use std::cmp::Ordering;
use std::ops::{Add, Sub};

use serde::{Deserialize, Serialize};

use super::instance::Instance;
use super::node::Node;
use super::tasks::Task;
use crate::evaluate::{balance, permits};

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
        let own = (self.missed, self.skipped, self.cost);
        self.excess < other.excess * MARGIN
            || (self.excess <= other.excess
                && own < (other.missed, other.skipped, other.cost * MARGIN))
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

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Route {
    /// The index of the vehicle's type in the fleet.
    pub vehicle: usize,
    /// Customers in driving order, with a depot between two of them for a reload; never empty.
    pub stops: Vec<Node>,
    pub score: Score,
}

impl Route {
    pub fn new(instance: &Instance, vehicle: usize, stops: Vec<Node>) -> Self {
        let score = instance.scorer(&stops)(vehicle);
        Self { vehicle, stops, score }
    }
}

/// Routes within the fleet's counts, on vehicles that may drive them, which serve no task twice.
/// They may break other limits, and leave tasks out.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Plan {
    pub routes: Vec<Route>,
    /// What no route's score holds. It is not sent or saved: [`Self::new`] works it out.
    #[serde(skip)]
    rest: Score,
}

impl Plan {
    pub fn new(instance: &Instance, routes: Vec<Route>) -> Self {
        let mut rest = Score::default();
        let stops: usize = routes.iter().map(|route| route.stops.len()).sum();
        if instance.is_full() || stops < instance.customers().len() {
            let served = routes.iter().map(|route| instance.worth(&route.stops));
            rest = instance.at_stake() - served.sum();
            // Prizes that were added up in two orders need not cancel.
            rest.cost = rest.cost.max(0.0) + balance::price(instance, &routes);
        }
        Self { routes, rest }
    }

    pub fn score(&self) -> Score {
        self.route_score() + self.rest
    }

    /// The score of the routes alone.
    pub fn route_score(&self) -> Score {
        self.routes.iter().map(|route| route.score).sum()
    }

    /// Without the routes that serve only for prizes, and cost more than those; none if there is
    /// no such route.
    pub fn paying(&self, instance: &Instance) -> Option<Plan> {
        let pays = |route: &&Route| {
            let worth = instance.worth(&route.stops);
            worth.shortfall() != [0.0; 2] || worth.cost >= route.score.cost
        };
        let all_pay = instance.extras.prizes.is_empty() || self.routes.iter().all(|own| pays(&own));
        (!all_pay).then(|| Plan::new(instance, self.routes.iter().filter(pays).cloned().collect()))
    }

    /// The index of the route that serves each customer.
    pub fn route_of(&self, instance: &Instance) -> Vec<Option<u32>> {
        let mut route_of = vec![None; instance.demands.len()];
        for (route, index) in self.routes.iter().zip(0..) {
            route.stops.iter().for_each(|&stop| route_of[stop as usize] = Some(index));
        }
        route_of
    }

    /// The leaders of the tasks that are left out and are not hopeless.
    pub fn unserved(&self, instance: &Instance) -> Vec<Node> {
        if !instance.is_full() && self.rest.missed == 0.0 {
            return Vec::new();
        }
        let route_of = self.route_of(instance);
        let absent = |&node: &Node| route_of[node as usize].is_none();
        let open = instance.leaders().filter(|&leader| !instance.tasks.is_hopeless(leader));
        open.filter(|&leader| instance.task(leader).customers().iter().all(absent)).collect()
    }

    /// Those of [`Self::unserved`] that are to be served at any cost.
    pub fn missing(&self, instance: &Instance) -> Vec<Node> {
        let mut leaders = self.unserved(instance);
        leaders.retain(|&leader| instance.tasks.is_wanted(leader));
        leaders
    }

    /// A plan from a checkpoint. The version that saved it may have priced routes differently, so
    /// a score that is off by more than rounding is replaced. None unless these are routes of
    /// `instance` as the type promises.
    pub fn restored(&self, instance: &Instance) -> Option<Plan> {
        let scored = |saved: &Route| {
            let route = Route::new(instance, saved.vehicle, saved.stops.clone());
            let (old, new) = (saved.score, route.score);
            let same = old.excess == new.excess && (old.cost - new.cost).abs() <= 1e-12 * new.cost;
            Route { score: if same { old } else { new }, ..route }
        };
        let well_formed = self.is_well_formed(instance);
        well_formed.then(|| Plan::new(instance, self.routes.iter().map(scored).collect()))
    }

    /// Whether these are routes of `instance` as the type promises, with true scores.
    #[cfg(test)]
    pub fn fits(&self, instance: &Instance) -> bool {
        let is_true = |route: &Route| route.score == instance.scorer(&route.stops)(route.vehicle);
        self.is_well_formed(instance) && self.routes.iter().all(is_true)
    }

    fn is_well_formed(&self, instance: &Instance) -> bool {
        let mut unserved = vec![true; instance.demands.len()];
        let mut left: Vec<_> =
            instance.fleet.iter().map(|v| 0..v.count.unwrap_or(usize::MAX)).collect();
        let mut serve = |&stop: &Node| {
            let key = || match instance.task(stop) {
                Task::Group(members) => members[0],
                _ => stop,
            };
            (stop as usize) < instance.depots
                || (stop < instance.nowhere()
                    && !instance.tasks.is_hopeless(stop)
                    && std::mem::take(&mut unserved[key() as usize]))
        };
        let is_customer = |stop: &Node| instance.customers().contains(stop);
        let fits = |route: &Route| {
            [route.stops.first(), route.stops.last()].iter().all(|end| end.is_some_and(is_customer))
                && route.stops.iter().all(&mut serve)
                && left.get_mut(route.vehicle).and_then(Iterator::next).is_some()
                && permits(instance, &instance.fleet[route.vehicle], &route.stops)
        };
        self.routes.iter().all(fits)
    }

    /// Every pair of stops that follow one another.
    pub fn links(&self) -> impl Iterator<Item = (Node, Node)> {
        self.routes.iter().flat_map(|route| route.stops.windows(2).map(|pair| (pair[0], pair[1])))
    }
}

/// Routes that are only part of a plan, and so owe nothing for the other customers.
impl FromIterator<Route> for Plan {
    fn from_iter<I: IntoIterator<Item = Route>>(routes: I) -> Self {
        Plan { routes: routes.into_iter().collect(), rest: Score::default() }
    }
}
