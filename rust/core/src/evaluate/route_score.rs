//! The score of a whole route.

use super::route_evaluation::RouteEvaluation;
use super::route_view::RouteView;
use crate::problem::{Instance, Node, Route, Score};

/// The score of `stops` on a type of vehicle, and their duration.
pub fn score_route(instance: &Instance, vehicle: usize, stops: &[Node]) -> (Score, f64) {
    let vehicle = &instance.fleet[vehicle];
    let [start, end] = instance.ends(vehicle);
    let nodes = [&[start], stops, &[end]].concat();
    let violations =
        RouteEvaluation::default().summarise(&RouteView::new(instance, vehicle, &nodes));
    let legs =
        nodes.windows(2).map(|leg| instance.distance_by(vehicle.extras.profile, leg[0], leg[1]));
    let score = Score {
        excess: instance.excess(violations.overload, violations.time_violation),
        cost: vehicle.cost(legs.sum()) + vehicle.extras.duration_cost * violations.duration,
        ..Score::default()
    };
    (score, violations.duration)
}

impl Instance {
    /// A function from a vehicle type to the score of `stops` on it, in either model.
    pub fn scorer(&self, stops: &[Node]) -> impl Fn(usize) -> Score {
        let summary = (!self.is_full()).then(|| self.summarise(stops));
        move |vehicle| match &summary {
            Some(summary) => self.score(vehicle, summary),
            None => score_route(self, vehicle, stops).0,
        }
    }
}

impl Route {
    pub fn new(instance: &Instance, vehicle: usize, stops: Vec<Node>) -> Self {
        let score = instance.scorer(&stops)(vehicle);
        Self { vehicle, stops, score }
    }
}
