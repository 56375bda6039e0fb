//! What the ants do while no feasible plan serves every wanted task.
//!
//! | progress | the ants |
//! |---|---|
//! | up to `serve_all_until` | serve every task and repair the violations, where that may succeed |
//! | up to `urgencies_until` | stay feasible, and favour the tasks that are unserved longest |
//! | after that | go on from the plan that serves most, and lower its cost |
//!
//! Both thresholds are fields of [`COOLING`].

use super::tight_fleet;
use crate::ants::squeeze;
use crate::evaluate::shortages;
use crate::problem::Features;
use crate::search::make_feasible;
use crate::solver::settings::Schedule;
use crate::solver::state::{AnnealedAnt, Run};
use crate::tuning::COOLING;

/// Puts the ants and the urgencies into the state that this round calls for.
pub(crate) fn prepare(run: &mut Run) {
    let (instance, best, progress) =
        (&run.shared.instance, run.state.best.score(), run.schedule.progress);
    let raises_urgencies = !best.is_complete() && progress < COOLING.urgencies_until
        || tight_fleet::absence_price(run).is_some();
    run.urgencies.resize(if raises_urgencies { instance.demands.len() } else { 0 }, 0.0);
    let until = if instance.has(Features::FORBIDDEN_LEGS) {
        COOLING.serve_all_with_forbidden_legs_until
    } else {
        COOLING.serve_all_until
    };
    let early = progress < until || run.state.round < COOLING.fewest_serve_all_rounds;
    if run.state.annealed.ants.iter().all(|ant| ant.plan.score().is_complete()) {
        return;
    }
    let repairing = early && shortages(instance).is_none();
    // Shipments, groups and optional stops are left to the search, unless legs are forbidden: a
    // feasible route may then be reachable only through infeasible ones.
    let squeezing =
        repairing && (!instance.has(Features::TASKS) || instance.has(Features::FORBIDDEN_LEGS));
    let mut made_feasible = Vec::new();
    for ant in &mut run.state.annealed.ants {
        let score = ant.plan.score();
        let behind = best.is_feasible()
            && (best.shortfall(), best.vehicles) < (score.shortfall(), score.vehicles);
        let plan = if !score.is_feasible() && !repairing && !best.is_complete() {
            made_feasible.push(make_feasible(
                instance,
                &run.shared.neighbours,
                &ant.plan,
                &run.workers.halt,
            ));
            made_feasible[made_feasible.len() - 1].clone()
        } else if behind && !raises_urgencies {
            run.state.best.clone()
        } else if squeezing && score.is_feasible() && !score.is_complete() {
            squeeze(instance, &run.shared.neighbours, ant.plan.clone(), &run.workers.halt)
        } else {
            continue;
        };
        *ant = AnnealedAnt::new(plan);
    }
    made_feasible.iter().for_each(|plan| _ = run.consider(plan));
}

/// The schedule that sets the temperature. If the best plan is still incomplete late in the run,
/// the progress is set back, so that the ants cool anew.
pub(crate) fn cooling_schedule(run: &Run) -> Schedule {
    let late = (run.schedule.progress - COOLING.urgencies_until) / (1.0 - COOLING.urgencies_until);
    match late >= 0.0 && !run.state.best.score().is_complete() && !tight_fleet::would_freeze(run) {
        true => Schedule {
            progress: COOLING.reheat_progress + late * (1.0 - COOLING.reheat_progress),
            ..run.schedule
        },
        false => run.schedule,
    }
}
