//! The `paper` preset: colonies on the wedges of the best plan, with a trail on every arc.
//!
//! Colonies cannot make room in a tight fleet, so a plan that is infeasible or leaves a customer
//! out is annealed instead.

use super::colonies::Colonies;
use crate::ants::{ColonySettings, Pheromone, savings_plan};
use crate::decompose::{Subproblem, centroids, sweep};
use crate::problem::{Instance, Plan};
use crate::random::Seed;
use crate::search::Neighbours;
use crate::solver::annealing::{AnnealingBatch, decompose_ants, select_ants};
use crate::solver::batch::Batch;
use crate::solver::parallel::Share;
use crate::solver::preset::Preset;
use crate::solver::state::Run;
use crate::tuning::CONSTRUCTION;
use crate::workers::{Halt, Workers};

pub struct Paper;

impl Preset for Paper {
    fn pheromone(&self, instance: &Instance, _: &Neighbours, _: &Halt) -> Pheromone {
        Pheromone::complete(instance.demands.len(), instance.is_directed())
    }

    fn first_plan(
        &self,
        instance: &Instance,
        neighbours: &Neighbours,
        arcs: &Pheromone,
        workers: &Workers,
    ) -> Plan {
        savings_plan(instance, neighbours, arcs, workers)
    }

    fn first_trail(&self) -> f64 {
        CONSTRUCTION.paper_first_trail
    }

    fn first_best(&self, start: &Plan, _: Plan) -> Plan {
        start.clone()
    }

    fn decompose(&self, run: &mut Run) -> Vec<(usize, Subproblem)> {
        if needs_repair(run) {
            // The number of ants in the settings is meant for a colony, and is far more than could
            // be annealed.
            select_ants(run, None);
            return decompose_ants(run);
        }
        let (plan, count) = (
            &run.state.best,
            run.shared.settings.subproblems.unwrap_or(CONSTRUCTION.paper_subproblems),
        );
        let phase = Seed(run.shared.settings.seed).stream().unit();
        let wedges = sweep(centroids(plan, &run.shared.layout), count, phase, run.state.round);
        let random = &mut run.decomposition_seed().stream();
        let parts =
            Subproblem::split(&run.shared.instance, &run.shared.neighbours, plan, &wedges, random);
        parts.into_iter().map(|part| (0, part)).collect()
    }

    fn batch(&self, run: &Run, share: Share) -> Box<dyn Batch> {
        let subproblems = share.of(run.subproblems.len());
        match needs_repair(run) {
            true => Box::new(AnnealingBatch::new(subproblems, CONSTRUCTION.paper_annealing_steps)),
            false => Box::new(Colonies::on_subproblems(run, subproblems)),
        }
    }

    fn accept(&self, run: &mut Run, plan: &Plan) -> bool {
        run.consider(plan)
    }

    /// The best plan is reinforced if it improved, and otherwise the trails only evaporate.
    fn update_pheromone(&self, run: &mut Run, improved: bool) {
        let ColonySettings { persistence, elitists, .. } = run.shared.settings.colony;
        if improved {
            run.pheromone.update(persistence, elitists, &run.state.best, []);
        } else {
            run.pheromone.evaporate(persistence);
        }
    }
}

fn needs_repair(run: &Run) -> bool {
    !run.state.best.score().is_complete() || !run.shared.instance.tasks.are_all_possible()
}
