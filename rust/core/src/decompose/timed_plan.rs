//! A plan with the timetables of its routes, so that each cell times only the routes that changed.

use crate::evaluate::timetable::{Choices, has_choices};
use crate::evaluate::{RouteView, evaluate_route};
use crate::problem::{Instance, Plan, Route};

pub struct TimedPlan {
    pub plan: Plan,
    /// By route, the windows and the breaks of its exact timetable.
    pub(super) choices: Vec<Choices>,
}

impl TimedPlan {
    pub fn new(instance: &Instance, plan: Plan) -> Self {
        let choices = |route: &Route| match has_choices(&RouteView::new(
            instance,
            &instance.fleet[route.vehicle],
            &[],
        )) {
            true => evaluate_route(instance, route.vehicle, &route.stops).2,
            false => Choices::default(),
        };
        Self { choices: plan.routes.iter().map(choices).collect(), plan }
    }
}
