//! The result of a crossover: the routes that leave a parent, and those that take their place.

use serde::{Deserialize, Serialize};

use super::edges::{Edge, edge_differences};
use crate::problem::{Instance, Route};

/// Routes that leave a plan, and those that take their place.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct RouteChanges {
    pub old: Vec<Route>,
    pub new: Vec<Route>,
    /// The edges whose count changes, each with the change. Every rank needs them, so they are sent
    /// along instead of being computed again.
    pub(super) legs: Vec<(Edge, i64)>,
}

impl RouteChanges {
    pub(super) fn new(instance: &Instance, old: Vec<Route>, new: Vec<Route>) -> Self {
        Self { legs: edge_differences(instance, &old, &new), old, new }
    }

    /// The net cost of the new routes less that of the old. The price of uneven durations is left
    /// out.
    pub fn cost_change(&self, instance: &Instance) -> f64 {
        let cost =
            |routes: &[Route]| routes.iter().map(|route| net_cost(instance, route)).sum::<f64>();
        cost(&self.new) - cost(&self.old)
    }
}

/// A route's cost less its prizes.
pub fn net_cost(instance: &Instance, route: &Route) -> f64 {
    match instance.extras.prizes.is_empty() {
        true => route.score.cost,
        false => route.score.cost - instance.worth(&route.stops).cost,
    }
}
