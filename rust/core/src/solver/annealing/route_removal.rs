//! Route elimination: routes are taken out of the ants' plans, and the annealing forces their tasks
//! into the others, with urgencies and guided ejection. The best plan stays as it is until an ant
//! beats it.
//!
//! Cold routes hardly change, and urgencies that have risen for long displace too much. So the
//! elimination is a series of short coolings, each with fresh urgencies. When an attempt succeeds,
//! the next goes on at the same temperature. The series ends at the lower bound, or once whole
//! coolings pass without a success.

use crate::decompose::wide_subproblem_count;
use crate::evaluate::constraints::skills;
use crate::evaluate::vehicle_bound;
use crate::problem::{Instance, Node, Plan, Route};
use crate::search::insert_unserved;
use crate::solver::state::{
    AnnealedAnts, Attempt, EliminationCooling, Phases, Run, SharedData, Stage,
};
use crate::tuning::ELIMINATION;

/// Whether an attempt is open, or a run for the fewest vehicles is about to make its first.
pub fn is_under_way(run: &Run) -> bool {
    match run.elimination.stage {
        Stage::Waiting => {
            run.shared.instance.fewest_vehicles && run.state.best.score().is_complete()
        }
        Stage::Running(_) => true,
        Stage::Over { .. } => false,
    }
}

/// The most routes that the ants may use in this round, if the elimination limits them. Serving more
/// comes first, so it does not while urgencies work on an incomplete plan.
pub fn most_routes(run: &Run) -> Option<usize> {
    match run.elimination.stage {
        Stage::Running(attempt) => Some(attempt.routes),
        Stage::Over { .. } if run.shared.instance.fewest_vehicles && run.urgencies.is_empty() => {
            Some(run.state.best.routes.len())
        }
        _ => None,
    }
}

/// The number of ants in an attempt. Workers for which one plan has no subproblem race each other.
pub fn ant_count(run: &Run) -> usize {
    let customers = run.shared.instance.customers().len();
    run.schedule.workers.div_ceil(wide_subproblem_count(customers, run.state.best.routes.len()))
}

/// The temperature of this round, in typical leg costs: `hot × (cold / hot)^share of the cooling`.
pub fn temperature(run: &Run, attempt: Attempt) -> f64 {
    let (hot, cold) = (ELIMINATION.hot_temperature, ELIMINATION.cold_temperature);
    let done = (run.schedule.progress - attempt.cooling.start) / ELIMINATION.cooling_length;
    match run.shared.instance.fewest_vehicles {
        true => hot * libm::pow(cold / hot, done.clamp(0.0, 1.0)),
        false => cold,
    }
}

/// Moves the elimination on to this round, and returns whether the round belongs to an attempt.
pub fn advance(run: &mut Run) -> bool {
    let now = run.elimination.advance(run.schedule.progress);
    let (instance, best) = (&run.shared.instance, &run.state.best);
    match run.elimination.stage {
        Stage::Waiting if is_due(instance, best, now) => {
            let served = best.routes.iter().flat_map(|route| route.stops.iter().copied());
            run.elimination.bound = vehicle_bound(instance, served, &run.workers.halt);
            start_cooling(run, now, 1, 0);
        }
        Stage::Running(attempt) => judge(run, attempt, now),
        // The annealing has emptied a route by itself, and no ant may keep one more.
        Stage::Over { end, routes } if instance.fewest_vehicles && best.routes.len() < routes => {
            run.elimination.stage = Stage::Over { end, routes: best.routes.len() };
            restart_ants(run, best.clone());
        }
        _ => {}
    }
    run.elimination.attempt().is_some()
}

/// The factor on the times that `ELIMINATION` states.
fn time_factor(instance: &Instance) -> f64 {
    if instance.fewest_vehicles { 1.0 } else { ELIMINATION.fixed_cost_time_factor }
}

/// Whether a round that starts `now` may go to an attempt. The last round never does.
fn has_time(run: &Run, now: f64) -> bool {
    now < ELIMINATION.latest_end * time_factor(&run.shared.instance) && run.schedule.progress < 1.0
}

fn is_due(instance: &Instance, best: &Plan, now: f64) -> bool {
    let is_late = now >= ELIMINATION.latest_start * time_factor(instance);
    let is_ready = match instance.fewest_vehicles {
        true => best.score().is_complete() || is_late && best.score().is_feasible(),
        false => best.score().is_complete() && !is_late,
    };
    is_ready && is_promising(instance, best)
}

/// Whether a plan with a route fewer is likely to be better. Where cost alone counts, much of it must
/// be fixed, and the other vehicles must have room for the load.
pub fn is_promising(instance: &Instance, plan: &Plan) -> bool {
    let sum = |value: &dyn Fn(&Route) -> f64| plan.routes.iter().map(value).sum::<f64>();
    let load = |route: &Route| route.stops.iter().map(|&at| instance.demands[at as usize]).sum();
    let capacity = |route: &Route| instance.fleet[route.vehicle].capacity;
    let has_room = || {
        let smallest = plan.routes.iter().map(capacity).fold(f64::INFINITY, f64::min);
        instance.has_reloads() || sum(&load) + smallest <= sum(&capacity)
    };
    let fixed = sum(&|route| instance.fleet[route.vehicle].fixed_cost);
    instance.fewest_vehicles
        || fixed > ELIMINATION.least_fixed_cost_share * plan.route_score().cost && has_room()
}

/// Goes on with an attempt, starts the next, or ends the elimination.
fn judge(run: &mut Run, mut attempt: Attempt, now: f64) {
    let SharedData { instance, neighbours, .. } = &*run.shared;
    let (best, factor) = (&run.state.best, time_factor(instance));
    if best.routes.len() <= attempt.routes {
        let was_quick = now - attempt.start <= factor * ELIMINATION.quick_success;
        let count = if was_quick { 2 * attempt.removed } else { attempt.removed.div_ceil(2) };
        return start_attempt(
            run,
            now,
            count,
            EliminationCooling { failures: 0, ..attempt.cooling },
        );
    }
    let plans = run.state.annealed.ants.iter().map(|ant| &ant.plan);
    let leading = plans.min_by(|a, b| a.score().compare(&b.score())).expect("there is an ant");
    attempt.least_unserved = attempt.least_unserved.min(leading.unserved_wanted(instance).len());
    run.elimination.stage = Stage::Running(attempt);
    let cooling_end = attempt.cooling.start + factor * ELIMINATION.cooling_length;
    if now < cooling_end && has_time(run, now) {
        return;
    }

    let was_close =
        attempt.least_unserved <= best.unserved_wanted(instance).len() + ELIMINATION.close_miss;
    let may_succeed = instance.fewest_vehicles && (was_close || instance.fleet.len() > 1);
    let most_failures = if may_succeed { ELIMINATION.most_failures } else { 1 };
    let mut failures = attempt.cooling.failures;
    if attempt.removed > 1 {
        // Some of the routes may have been enough, and the others can take the tasks that are left.
        let completed = insert_unserved(instance, neighbours, leading, &run.workers.halt);
        run.consider(&completed);
        failures = 0;
    }
    match failures < most_failures {
        true => start_cooling(run, now, (attempt.removed / 2).max(1), failures),
        false => end(run, now),
    }
}

/// Starts a cooling after so many `failures`, with an attempt that takes out `count` routes.
fn start_cooling(run: &mut Run, now: f64, count: usize, failures: usize) {
    run.urgencies = vec![0.0; run.shared.instance.demands.len()];
    start_attempt(run, now, count, EliminationCooling { start: now, failures: failures + 1 });
}

/// Takes up to `count` routes out of the best plan. It ends the elimination instead if there is
/// nothing left to gain.
fn start_attempt(run: &mut Run, now: f64, count: usize, cooling: EliminationCooling) {
    let (instance, best) = (&run.shared.instance, &run.state.best);
    let count = count.min(best.routes.len().saturating_sub(run.elimination.bound));
    if count == 0 || !has_time(run, now) || !is_promising(instance, best) {
        return end(run, now);
    }
    let plan = without_routes(instance, best, cooling.failures.saturating_sub(1), count);
    let (routes, least_unserved) = (plan.routes.len(), instance.demands.len());
    let removed = best.routes.len() - routes;
    run.elimination.stage =
        Stage::Running(Attempt { routes, removed, least_unserved, start: now, cooling });
    restart_ants(run, plan);
}

fn end(run: &mut Run, now: f64) {
    run.elimination.stage = Stage::Over { end: now, routes: run.state.best.routes.len() };
    run.urgencies.clear();
    restart_ants(run, run.state.best.clone());
}

fn restart_ants(run: &mut Run, plan: Plan) {
    run.stop_worker_pool();
    (run.phases, run.population) = (Phases::default(), None);
    run.state.annealed = AnnealedAnts::new(plan);
}

/// The plan without up to `count` of its shortest routes, apart from the first `skipped`. Routes with
/// a stop that no other vehicle in use may serve are the last to go.
fn without_routes(instance: &Instance, plan: &Plan, skipped: usize, count: usize) -> Plan {
    let mut routes = plan.routes.clone();
    let mut used = vec![0; instance.fleet.len()];
    routes.iter().for_each(|route| used[route.vehicle] += 1);
    routes.sort_by_cached_key(|route| {
        let has_other_vehicle = |&stop: &Node| {
            let mut others =
                (0..used.len()).filter(|&at| used[at] > usize::from(at == route.vehicle));
            others.any(|other| skills::serves(instance, &instance.fleet[other], stop))
        };
        let mut customers = route.stops.iter().filter(|&&stop| instance.is_customer(stop));
        (!customers.all(has_other_vehicle), route.stops.len())
    });
    let first = skipped % routes.len();
    let (mut stops, most) = (0, ELIMINATION.most_removed_share * plan.stop_count() as f64);
    let fitting = routes[first..].iter().take_while(|route| {
        stops += route.stops.len();
        stops as f64 <= most
    });
    let count = fitting.count().clamp(1, count);
    routes.drain(first..first + count);
    Plan::new(instance, routes)
}
