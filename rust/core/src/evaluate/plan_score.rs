//! The score of a whole plan, and plans whose scores must be worked out again.

use super::balance;
use super::permissions::permits;
#[cfg(test)]
use super::route_score::score_route;
use crate::problem::{Features, Instance, Node, Plan, Route, Score, Task};

impl Plan {
    pub fn new(instance: &Instance, routes: Vec<Route>) -> Self {
        let mut beyond_routes = Score::default();
        let stops: usize = routes.iter().map(|route| route.stops.len()).sum();
        let serves_all = !instance.has(Features::TASKS) && stops == instance.customers().len();
        if !serves_all || instance.balance > 0.0 {
            let served = routes.iter().map(|route| instance.worth(&route.stops));
            beyond_routes = instance.empty_plan_score() - served.sum();
            // Prizes that were added up in two orders need not cancel.
            beyond_routes.cost = beyond_routes.cost.max(0.0) + balance::price(instance, &routes);
        }
        Self { beyond_routes: beyond_routes + instance.fleet_score(routes.len()), routes }
    }

    /// The plan without its routes that serve only for prizes and cost more than those prizes.
    /// `None` if it has no such route.
    pub fn without_unprofitable_routes(&self, instance: &Instance) -> Option<Plan> {
        let is_profitable = |route: &&Route| {
            let worth = instance.worth(&route.stops);
            worth.shortfall() != [0.0; 2] || worth.cost >= route.score.cost
        };
        let all_profitable = instance.extras.prizes.is_empty()
            || self.routes.iter().all(|route| is_profitable(&route));
        (!all_profitable).then(|| {
            Plan::new(instance, self.routes.iter().filter(is_profitable).cloned().collect())
        })
    }

    /// A plan from a checkpoint, scored anew. The version that saved it may have priced routes
    /// differently, so a score that is off by more than rounding is replaced. `None` unless its
    /// routes are well formed.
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

    /// Whether the routes are well formed and their scores are true.
    #[cfg(test)]
    pub fn fits(&self, instance: &Instance) -> bool {
        let is_true =
            |route: &Route| route.score == score_route(instance, route.vehicle, &route.stops).0;
        self.is_well_formed(instance) && self.routes.iter().all(is_true)
    }

    /// Whether the routes are as [`Plan`] promises: within the fleet's counts, on vehicles that may
    /// drive them, and with no task served twice.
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
                    && !instance.tasks.is_unservable(stop)
                    && std::mem::take(&mut unserved[key() as usize]))
        };
        let is_customer = |stop: &Node| instance.is_customer(*stop);
        let fits = |route: &Route| {
            [route.stops.first(), route.stops.last()].iter().all(|end| end.is_some_and(is_customer))
                && route.stops.iter().all(&mut serve)
                && left.get_mut(route.vehicle).and_then(Iterator::next).is_some()
                && permits(instance, &instance.fleet[route.vehicle], &route.stops)
        };
        instance.extras.max_vehicles.is_none_or(|most| self.routes.len() <= most)
            && self.routes.iter().all(fits)
    }
}
