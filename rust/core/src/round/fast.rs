//! The `fast` preset: annealed ants which, if the budget affords a colony, graft from each other.

use super::annealing::{AnnealingBatch, bisect_population, select};
use super::batch::{Batch, Share};
use super::preset::Preset;
use super::run::Run;
use crate::ants::{ColonySettings, Pheromone, TRAILS};
use crate::decompose::{Subproblem, recombine};
use crate::model::{Instance, Neighbours, Plan};

/// Only a colony on the whole problem follows trails here, and the annealing explores for it.
const FIRST_TRAIL: f64 = 0.1;

pub struct Fast;

impl Preset for Fast {
    fn pheromone(&self, instance: &Instance, neighbours: &Neighbours) -> Pheromone {
        Pheromone::sparse(instance.demands.len(), instance.is_directed(), neighbours, TRAILS)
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
        select(run, run.ground.settings.colony.ants);
        bisect_population(run)
    }

    fn batch(&self, run: &Run, share: Share) -> Box<dyn Batch> {
        let subproblems = share.of(run.subproblems.len());
        Box::new(AnnealingBatch::new(subproblems, run.ground.settings.sub_iterations))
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
            let ants = run.state.population.ants.iter();
            let mut ranked: Vec<_> = ants.map(|ant| &ant.plan).collect();
            ranked.sort_by(|a, b| a.score().rank(&b.score()));
            run.pheromone.update(persistence, elitists, &run.state.best, ranked);
        }
    }
}
