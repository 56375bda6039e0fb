//! The score of a whole route.

use super::route_evaluation::RouteEvaluation;
use super::route_view::{LegSum, RouteView};
use crate::problem::{Instance, Node, Route, Score};

/// The score of `stops` on a type of vehicle, and their duration.
pub fn score_route(instance: &Instance, vehicle: usize, stops: &[Node]) -> (Score, f64) {
    let vehicle = &instance.fleet[vehicle];
    let [start, end] = instance.ends(vehicle);
    let nodes = [&[start], stops, &[end]].concat();
    let route = &RouteView::new(instance, vehicle, &nodes);
    let violations = RouteEvaluation::of(route).violations(route);
    let distance = nodes.sum(|from, to| instance.distance_by(vehicle.extras.profile, from, to));
    let score = Score {
        excess: instance.excess(violations.overload, violations.time_violation),
        cost: vehicle.cost(distance) + vehicle.extras.duration_cost * violations.duration,
        ..Score::default()
    };
    (score, violations.duration)
}

impl Instance {
    /// A route's two violations as one number without a unit: [`Score::excess`].
    #[inline(always)]
    pub fn excess(&self, overload: f64, time_violation: f64) -> f64 {
        overload / self.load_unit() + time_violation / self.time_unit()
    }
}

impl Route {
    pub fn new(instance: &Instance, vehicle: usize, stops: Vec<Node>) -> Self {
        Self { vehicle, score: score_route(instance, vehicle, &stops).0, stops }
    }
}
