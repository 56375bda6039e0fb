//! Routes and plans. `evaluate` works out their scores.

use serde::{Deserialize, Serialize};

use super::features::Features;
use super::instance::Instance;
use super::node::Node;
use super::score::Score;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Route {
    /// The index of the vehicle's type in the fleet.
    pub vehicle: usize,
    /// Customers in driving order, with a depot between two of them for a reload; never empty.
    pub stops: Vec<Node>,
    pub score: Score,
}

/// Routes within the fleet's counts, on vehicles that may drive them, which serve no task twice.
/// They may break other limits, and leave tasks out.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Plan {
    pub routes: Vec<Route>,
    /// The part of the plan's score that belongs to no route: unserved tasks, their prizes, the
    /// number of vehicles, and balance. It is not sent or saved, since [`Self::new`] works it out.
    #[serde(skip)]
    pub(crate) beyond_routes: Score,
}

impl Plan {
    pub fn score(&self) -> Score {
        self.route_score() + self.beyond_routes
    }

    /// The score of the routes alone.
    pub fn route_score(&self) -> Score {
        self.routes.iter().map(|route| route.score).sum()
    }

    /// The number of stops on the routes, reloads included.
    pub fn stop_count(&self) -> usize {
        self.routes.iter().map(|route| route.stops.len()).sum()
    }

    /// The index of the route that serves each customer.
    pub fn route_of(&self, instance: &Instance) -> Vec<Option<u32>> {
        let mut route_of = vec![None; instance.demands.len()];
        for (route, index) in self.routes.iter().zip(0..) {
            route.stops.iter().for_each(|&stop| route_of[stop as usize] = Some(index));
        }
        route_of
    }

    /// The leaders of the tasks that are left out, apart from those that no plan can serve.
    pub fn unserved(&self, instance: &Instance) -> Vec<Node> {
        if !instance.has(Features::TASKS) && self.beyond_routes.missed == 0.0 {
            return Vec::new();
        }
        let route_of = self.route_of(instance);
        let absent = |&node: &Node| route_of[node as usize].is_none();
        let open = instance.leaders().filter(|&leader| !instance.tasks.is_unservable(leader));
        open.filter(|&leader| instance.task(leader).customers().iter().all(absent)).collect()
    }

    /// The leaders of the unserved tasks that are to be served at any cost.
    pub fn unserved_wanted(&self, instance: &Instance) -> Vec<Node> {
        let mut leaders = self.unserved(instance);
        leaders.retain(|&leader| instance.tasks.is_wanted(leader));
        leaders
    }

    /// Every leg between two stops of a route, which leaves out each route's first and last leg.
    pub fn customer_legs(&self) -> impl Iterator<Item = (Node, Node)> {
        self.routes.iter().flat_map(|route| route.stops.windows(2).map(|pair| (pair[0], pair[1])))
    }
}

/// Collects routes that are only part of a plan, whose score thus counts no customer as left out.
impl FromIterator<Route> for Plan {
    fn from_iter<I: IntoIterator<Item = Route>>(routes: I) -> Self {
        Plan { routes: routes.into_iter().collect(), beyond_routes: Score::default() }
    }
}
