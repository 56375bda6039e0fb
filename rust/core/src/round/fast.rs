//! The `fast` preset: a population of annealed ants, with trails between neighbours only.

use std::ops::Range;

use super::annealing::{AnnealingBatch, bisect_population};
use super::batch::Batch;
use super::preset::Preset;
use super::run::Run;
use crate::ants::{ColonySettings, Pheromone, TRAILS};
use crate::decompose::{Subproblem, recombine};
use crate::model::{Instance, Neighbours, Plan};

/// Annealed ants explore by their heat, so they can follow the trails from the start.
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
        bisect_population(run, run.settings.colony.ants)
    }

    fn batch(&self, run: &Run, subproblems: Range<usize>) -> Box<dyn Batch> {
        Box::new(AnnealingBatch::new(subproblems, run.settings.sub_iterations))
    }

    /// Even a plan that is worse on the whole may serve some group of customers better.
    fn accept(&self, run: &mut Run, plan: &Plan) -> bool {
        let in_part = recombine(&run.instance, &mut run.state.best, plan);
        run.consider(plan) || in_part
    }

    /// The best plan and the ranked ants lay trails in every round.
    fn update_pheromone(&self, run: &mut Run, _: bool) {
        let ColonySettings { persistence, elitists, .. } = run.settings.colony;
        run.pheromone.update(persistence, elitists, &run.state.best, run.state.population.ranked());
    }
}
