//! The result of a crossover: the routes that leave a parent, and those that take their place.

use serde::{Deserialize, Serialize};

use super::edges::{Edge, edge_differences};
use crate::problem::{Instance, Route};

/// Routes that leave a plan, and those that take their place.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct RouteChanges {
    pub old: Vec<Route>,
    pub new: Vec<Route>,
    /// The legs that it adds or takes away, and how often. Every rank needs them, so they travel.
    pub(super) legs: Vec<(Edge, i64)>,
}

impl RouteChanges {
    pub(super) fn new(instance: &Instance, old: Vec<Route>, new: Vec<Route>) -> Self {
        Self { legs: edge_differences(instance, &old, &new), old, new }
    }

    /// What it adds to the cost, apart from the price of uneven durations.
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
