//! The choices in which the presets differ, in the order in which a run meets them.

use super::batch::Batch;
use super::parallel::Share;
use super::state::Run;
use crate::ants::Pheromone;
use crate::decompose::Subproblem;
use crate::problem::{Instance, Plan};
use crate::search::Neighbours;
use crate::workers::{Halt, Workers};

pub trait Preset: Sync {
    /// The arcs on which the master keeps trails.
    fn pheromone(&self, instance: &Instance, neighbours: &Neighbours, halt: &Halt) -> Pheromone;

    /// The plan from which a run starts, unless it is given one.
    fn first_plan(
        &self,
        instance: &Instance,
        neighbours: &Neighbours,
        arcs: &Pheromone,
        workers: &Workers,
    ) -> Plan;

    /// The factor on the first trails: `τ = factor / ((1 − ρ) × L)`, where L is the cost of the
    /// savings plan. With a factor of 1, that is the trail that one ant a round would build up.
    fn first_trail(&self) -> f64;

    /// The best plan before the first round, in which the ants set out from `start`.
    fn first_best(&self, start: &Plan, savings: Plan) -> Plan;

    /// This round's subproblems, each with the index of the annealed ant whose plan it is part of.
    /// If there are none, the round consists of jobs.
    fn decompose(&self, run: &mut Run) -> Vec<(usize, Subproblem)>;

    /// The batch that does one group of ranks' `share` of the round's subproblems or jobs.
    fn batch(&self, run: &Run, share: Share) -> Box<dyn Batch>;

    /// Offers the run a plan that was put together from solved subproblems. Returns whether the
    /// best plan improved.
    fn accept(&self, run: &mut Run, plan: &Plan) -> bool;

    /// Updates the master pheromone at the end of a round. `improved` tells whether the round's
    /// subproblems improved the best plan.
    fn update_pheromone(&self, run: &mut Run, improved: bool);
}
