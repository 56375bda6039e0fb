//! The `fast` preset: annealed ants which, if the budget affords a colony, graft from each other.

use super::job_batch::Chores;
use crate::ants::{ColonySettings, Pheromone, TRAILS};
use crate::decompose::{Subproblem, recombine};
use crate::problem::{Instance, Neighbours, Plan};
use crate::solver::annealing::{AnnealingBatch, bisect_population, select};
use crate::solver::batch::Batch;
use crate::solver::parallel::Share;
use crate::solver::preset::Preset;
use crate::solver::settings::Schedule;
use crate::solver::state::{Nest, Population, Run, Situation, Stage};
use crate::workers::Halt;

/// Only a colony on the whole problem follows trails here, and the annealing explores for it.
const FIRST_TRAIL: f64 = 0.1;

pub struct Fast;

impl Preset for Fast {
    fn pheromone(&self, instance: &Instance, neighbours: &Neighbours, halt: &Halt) -> Pheromone {
        Pheromone::sparse(instance.demands.len(), instance.is_directed(), neighbours, TRAILS, halt)
    }

    fn first_trail(&self) -> f64 {
        FIRST_TRAIL
    }

    /// While the ants repair a start that breaks a limit, the savings plan stands in for it.
    fn first_best(&self, start: &Plan, savings: Plan) -> Plan {
        let stands_in = savings.score().is_feasible() && !start.score().is_feasible();
        if stands_in { savings } else { start.clone() }
    }

    fn decompose(&self, run: &mut Run) -> Vec<(usize, Subproblem)> {
        follow_course(run);
        let Schedule { timed, workers, .. } = run.schedule;
        match run.course.stage {
            Stage::Grafting if run.nest.is_some() => return Vec::new(),
            Stage::Raising if timed && run.course.ants >= workers => return Vec::new(),
            Stage::Raising => run.dismiss_crew(),
            Stage::Scouting | Stage::Grafting => select(run, None),
            Stage::Alone => select(run, run.ground.settings.colony.ants),
        }
        bisect_population(run)
    }

    fn batch(&self, run: &Run, share: Share) -> Box<dyn Batch> {
        match run.subproblems.len() {
            0 => Box::new(Chores::new(run, share)),
            count => {
                Box::new(AnnealingBatch::new(share.of(count), run.ground.settings.sub_iterations))
            }
        }
    }

    /// Even a plan that is worse on the whole may serve some group of customers better.
    fn accept(&self, run: &mut Run, plan: &Plan) -> bool {
        let in_part = recombine(&run.ground.instance, &mut run.state.best, plan);
        run.consider(plan) || in_part
    }

    /// The best plan and the ranked ants lay trails in every round, if a colony is to follow them.
    fn update_pheromone(&self, run: &mut Run, _: bool) {
        let ColonySettings { persistence, elitists, .. } = run.ground.settings.colony;
        if run.ground.settings.master_iterations > 0 {
            let mut ranked: Vec<_> = match &run.nest {
                Some(nest) => nest.plans().collect(),
                None => run.state.population.ants.iter().map(|ant| &ant.plan).collect(),
            };
            ranked.sort_by(|a, b| a.score().rank(&b.score()));
            run.pheromone.update(persistence, elitists, &run.state.best, ranked);
        }
    }
}

/// Moves the course on to this round, and gives a stage that starts with it its ants.
fn follow_course(run: &mut Run) {
    let (before, instance) = (run.course.stage, &run.ground.instance);
    let situation = Situation {
        customers: instance.customers().len(),
        routes: run.state.best.routes.len(),
        ants: run.ground.settings.colony.ants,
        under_way: run.state.round > 0,
        complete: run.state.best.score().is_complete(),
        exhausted: before == Stage::Grafting && run.nest.as_ref().is_none_or(Nest::is_exhausted),
    };
    if run.course.advance(run.schedule, situation) {
        let (best, population) = (&run.state.best, &mut run.state.population);
        run.nest = None;
        match run.course.stage {
            Stage::Raising => {
                // Heat does not melt all of a plan, so ants from one start stay alike in some ways.
                let savings = Some(&run.ground.savings).filter(|own| own.score().is_complete());
                let starts = [best, savings.unwrap_or(best)];
                *population = Population::of(starts.into_iter().cycle().take(run.course.ants));
            }
            Stage::Grafting => {
                run.nest = Nest::new(instance, &population.ants, best);
                *population = Population::new(best.clone());
            }
            Stage::Alone if before != Stage::Scouting => {
                *population = Population::new(best.clone())
            }
            Stage::Alone | Stage::Scouting => {}
        }
        run.dismiss_crew();
    }
    run.schedule = run.course.within(run.schedule);
    if let Some(nest) = &mut run.nest {
        nest.advance(&run.ground.instance, run.schedule.progress);
    }
}
