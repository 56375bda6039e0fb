//! Keeps long routes with shipments from freezing in a tight fleet.
//!
//! Once such routes serve every task, a step that changes much finds no place for some shipment, and
//! penalties on lateness seldom lead back to a feasible plan. The routes then keep the shape in which
//! they first served all, at any temperature. So the ants may leave tasks out, at a price that is
//! near their cost and rises with their urgency. Urgencies fade ever more slowly, so all tasks
//! return as the ants cool. Which shape they then have is luck, so the run has several coolings.

use crate::problem::Features;
use crate::search::AbsencePrice;
use crate::solver::settings::Schedule;
use crate::solver::state::{Run, SharedData, Stage};
use crate::tuning::COOLING;

/// Whether the run is of that kind. A first plan that leaves tasks out shows that the fleet is
/// tight. One price fits all tasks only if they all count alike.
pub fn would_freeze(run: &Run) -> bool {
    let SharedData { instance, savings, .. } = &*run.shared;
    let is_usual = |stop| instance.tasks.weight(stop) == 1.0 && !instance.tasks.is_optional(stop);
    run.elimination.stage == Stage::Waiting
        && !run.phases.in_generation()
        && !instance.extras.shipments.is_empty()
        && instance.has(Features::TIGHT_WINDOWS)
        && !savings.score().is_complete()
        && savings.stop_count() >= COOLING.route_size_for_absence_price * savings.routes.len()
        && instance.customers().all(is_usual)
}

/// A round's schedule within its cooling. The last cooling ends with the run.
pub fn cooling_schedule(schedule: Schedule) -> Schedule {
    let affordable = (schedule.budget / COOLING.least_budget_with_absence_price).floor();
    let coolings = affordable.clamp(1.0, COOLING.most_coolings_with_absence_price);
    let done = schedule.progress * coolings;
    let progress = done - (done.ceil() - 1.0).max(0.0);
    Schedule { progress, budget: schedule.budget / coolings, ..schedule }
}

/// The price at which the ants may leave tasks out in this round, if they may.
pub fn absence_price(run: &Run) -> Option<AbsencePrice> {
    let progress = run.schedule.progress;
    let is_waiting = || run.state.annealed.ants.iter().all(|ant| !ant.plan.score().is_complete());
    let applies =
        progress < COOLING.fading_until || progress < COOLING.absence_price_until && is_waiting();
    (applies && would_freeze(run)).then(|| AbsencePrice {
        price: COOLING.absence_price * run.shared.cooling.typical_leg,
        fading: COOLING.first_fading * (1.0 - progress / COOLING.fading_until).max(0.0) as f32,
    })
}
