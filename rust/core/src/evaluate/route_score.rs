//! The score of a whole route.

use super::preferences;
use super::route_evaluation::RouteEvaluation;
use super::route_view::{LegSum, RouteView};
use super::timetable::Choices;
use crate::problem::{Instance, Node, Route, Score};

/// The score of `stops` on a type of vehicle, and their duration.
pub fn score_route(instance: &Instance, vehicle: usize, stops: &[Node]) -> (Score, f64) {
    let (score, duration, _) = evaluate_route(instance, vehicle, stops);
    (score, duration)
}

/// As [`score_route`], with the windows and breaks of the exact timetable.
pub fn evaluate_route(
    instance: &Instance,
    vehicle: usize,
    stops: &[Node],
) -> (Score, f64, Choices) {
    score_by(instance, vehicle, stops, RouteEvaluation::of)
}

/// The score with the timetable of an eager driver, which takes no labelling. The best timetable
/// may score better.
pub fn quick_score(instance: &Instance, vehicle: usize, stops: &[Node]) -> Score {
    let evaluate = |route: &RouteView| {
        let mut evaluation = RouteEvaluation::default();
        evaluation.evaluate(route);
        evaluation
    };
    score_by(instance, vehicle, stops, evaluate).0
}

fn score_by(
    instance: &Instance,
    vehicle: usize,
    stops: &[Node],
    evaluate: impl FnOnce(&RouteView) -> RouteEvaluation,
) -> (Score, f64, Choices) {
    let preference_cost = preferences::cost_of(instance, vehicle, stops);
    let vehicle = &instance.fleet[vehicle];
    let nodes = instance.with_ends(vehicle, stops);
    let route = &RouteView::new(instance, vehicle, &nodes);
    let evaluation = evaluate(route);
    let violations = evaluation.violations(route);
    let distance = nodes.sum(|from, to| instance.distance_by(vehicle.extras.profile, from, to));
    let score = Score {
        excess: instance.excess(violations.overload, violations.time_violation),
        cost: vehicle.cost(distance)
            + vehicle.wages(violations.duration)
            + violations.lateness_cost
            + preference_cost
            + route.setup_cost(violations.setup_time),
        ..Score::default()
    };
    (score, violations.duration, evaluation.timetable.choices)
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
