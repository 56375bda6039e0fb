//! The `fast` preset: ants are annealed and, if the budget affords a generation, then crossed.

use super::job_batch::JobBatch;
use crate::ants::{ColonySettings, Pheromone, first_plan};
use crate::decompose::{Subproblem, most_subproblems, recombine};
use crate::problem::{Instance, Plan};
use crate::search::Neighbours;
use crate::solver::annealing::{
    AnnealingBatch, decompose_ants, route_removal, select_ants, tight_fleet,
};
use crate::solver::batch::Batch;
use crate::solver::parallel::Share;
use crate::solver::preset::Preset;
use crate::solver::settings::Schedule;
use crate::solver::state::{AnnealedAnts, Phase, Population, Run, Situation};
use crate::tuning::CONSTRUCTION;
use crate::workers::{Halt, Workers};

pub struct Fast;

impl Preset for Fast {
    fn pheromone(&self, instance: &Instance, neighbours: &Neighbours, halt: &Halt) -> Pheromone {
        Pheromone::sparse(
            instance.demands.len(),
            instance.is_directed(),
            neighbours,
            CONSTRUCTION.trail_neighbours,
            halt,
        )
    }

    fn first_plan(
        &self,
        instance: &Instance,
        neighbours: &Neighbours,
        arcs: &Pheromone,
        workers: &Workers,
    ) -> Plan {
        first_plan(instance, neighbours, arcs, workers)
    }

    fn first_trail(&self) -> f64 {
        CONSTRUCTION.fast_first_trail
    }

    /// While the ants repair an infeasible start, a feasible savings plan is the best plan.
    fn first_best(&self, start: &Plan, savings: Plan) -> Plan {
        let use_savings = savings.score().is_feasible() && !start.score().is_feasible();
        if use_savings { savings } else { start.clone() }
    }

    fn decompose(&self, run: &mut Run) -> Vec<(usize, Subproblem)> {
        if route_removal::advance(run) {
            select_ants(run, Some(route_removal::ant_count(run)));
            return decompose_ants(run);
        }
        if tight_fleet::would_freeze(run) {
            run.schedule = tight_fleet::cooling_schedule(run.schedule);
            select_ants(run, run.shared.settings.colony.ants);
            return decompose_ants(run);
        }
        run.schedule = run.elimination.rest_of(run.schedule);
        advance_phases(run);
        let Schedule { by_clock, workers, .. } = run.schedule;
        match run.phases.phase {
            Phase::Crossover if run.population.is_some() => return Vec::new(),
            Phase::Annealing if by_clock && run.phases.ants >= workers => return Vec::new(),
            Phase::Annealing => run.stop_worker_pool(),
            Phase::QuickStart | Phase::Crossover => select_ants(run, None),
            Phase::SingleAnt => select_ants(run, run.shared.settings.colony.ants),
        }
        decompose_ants(run)
    }

    fn batch(&self, run: &Run, share: Share) -> Box<dyn Batch> {
        match run.subproblems.len() {
            0 => Box::new(JobBatch::new(run, share)),
            count => {
                Box::new(AnnealingBatch::new(share.of(count), run.shared.settings.sub_iterations))
            }
        }
    }

    /// Even a plan that is worse on the whole may serve some group of customers better.
    fn accept(&self, run: &mut Run, plan: &Plan) -> bool {
        let in_part = recombine(&run.shared.instance, &mut run.state.best, plan);
        run.consider(plan) || in_part
    }

    /// The best plan and the ranked ants lay trails in every round, if a colony is to follow them.
    fn update_pheromone(&self, run: &mut Run, _: bool) {
        let ColonySettings { persistence, elitists, .. } = run.shared.settings.colony;
        if run.shared.settings.master_iterations > 0 {
            let mut ranked: Vec<_> = match &run.population {
                Some(population) => population.plans().collect(),
                None => run.state.annealed.ants.iter().map(|ant| &ant.plan).collect(),
            };
            ranked.sort_by(|a, b| a.score().compare(&b.score()));
            run.pheromone.update(persistence, elitists, &run.state.best, ranked);
        }
    }
}

/// Moves the phases on to this round. If a phase starts, it sets up that phase's ants.
fn advance_phases(run: &mut Run) {
    let (before, instance) = (run.phases.phase, &run.shared.instance);
    let situation = Situation {
        customers: instance.customers().len(),
        routes: run.state.best.routes.len(),
        most_subproblems: most_subproblems(instance, &run.state.best),
        ants: run.shared.settings.colony.ants,
        speed_is_measured: run.state.round > 0,
        complete: run.state.best.score().is_complete(),
        converged: before == Phase::Crossover
            && run.population.as_ref().is_none_or(Population::has_converged),
    };
    if run.phases.advance(run.schedule, situation) {
        let (best, annealed) = (&run.state.best, &mut run.state.annealed);
        run.population = None;
        match run.phases.phase {
            Phase::Annealing => {
                // Annealing does not undo all of a plan's structure, so ants from one start stay
                // partly alike. Every other ant therefore starts from the savings plan.
                let savings = Some(&run.shared.savings).filter(|plan| {
                    plan.score().is_complete() && plan.score().vehicles <= best.score().vehicles
                });
                let starts = [best, savings.unwrap_or(best)];
                *annealed = AnnealedAnts::of(starts.into_iter().cycle().take(run.phases.ants));
            }
            Phase::Crossover => {
                run.population = Population::new(instance, &annealed.ants, best);
                *annealed = AnnealedAnts::new(best.clone());
            }
            Phase::SingleAnt if before != Phase::QuickStart => {
                *annealed = AnnealedAnts::new(best.clone())
            }
            Phase::SingleAnt | Phase::QuickStart => {}
        }
        run.stop_worker_pool();
    }
    run.schedule = run.phases.phase_schedule(run.schedule);
    if let Some(population) = &mut run.population {
        population.advance(&run.shared.instance, run.schedule.progress);
    }
}
