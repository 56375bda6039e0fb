//! The choices in which the presets differ, in the order in which a run meets them.

use super::batch::Batch;
use super::parallel::Share;
use super::state::Run;
use crate::ants::Pheromone;
use crate::decompose::Subproblem;
use crate::problem::{Instance, Plan};
use crate::search::Neighbours;
use crate::workers::Halt;

pub trait Preset: Sync {
    /// The arcs on which the master keeps trails.
    fn pheromone(&self, instance: &Instance, neighbours: &Neighbours, halt: &Halt) -> Pheromone;

    /// The first trails, as a multiple of what one ant a round would lay in the long run.
    fn first_trail(&self) -> f64;

    /// The best plan before the first round, in which the ants set out from `start`.
    fn first_best(&self, start: &Plan, savings: Plan) -> Plan;

    /// This round's subproblems, each with the ant of the population whose plan it is part of.
    /// None make it a round of chores.
    fn decompose(&self, run: &mut Run) -> Vec<(usize, Subproblem)>;

    /// What solves those of them that fall to one group of ranks.
    fn batch(&self, run: &Run, share: Share) -> Box<dyn Batch>;

    /// Offers the run a plan of solved subproblems, and returns whether its best plan improved.
    fn accept(&self, run: &mut Run, plan: &Plan) -> bool;

    /// `improved` tells whether this round's subproblems improved the best plan.
    fn update_pheromone(&self, run: &mut Run, improved: bool);
}
