//! What every rank knows of a run. Presets change it between batches, and batches only read it.

use serde::{Deserialize, Serialize};

use super::cooling::Cooling;
use super::population::Population;
use super::settings::{Schedule, Settings};
use crate::ants::Pheromone;
use crate::decompose::Subproblem;
use crate::model::{Instance, Neighbours, Plan};
use crate::random::Seed;
use crate::search::Urgencies;
use crate::workers::Workers;

/// All that changes from round to round, but for the pheromone and the urgencies. Checkpoints hold its fields in
/// this order.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct State {
    pub round: usize,
    pub best: Plan,
    pub population: Population,
    pub steps: u64,
}

pub struct Run {
    pub instance: Instance,
    pub workers: Workers,
    pub(super) settings: Settings,
    pub(super) neighbours: Neighbours,
    pub(super) layout: Vec<[f64; 2]>,
    pub(super) cooling: Cooling,
    pub(super) pheromone: Pheromone,
    pub(super) state: State,
    pub(super) urgencies: Urgencies,
    /// This round's.
    pub(super) schedule: Schedule,
    /// This round's subproblems, each with the ant of the population whose plan it is part of.
    pub(super) subproblems: Vec<(usize, Subproblem)>,
}

impl Run {
    /// This round's seed for the colony on the whole problem.
    pub(super) fn colony_seed(&self) -> Seed {
        self.round_seed().child(0)
    }

    /// This round's seed for cutting out the subproblems, and through them for solving them.
    pub(super) fn decomposition_seed(&self) -> Seed {
        self.round_seed().child(1)
    }

    fn round_seed(&self) -> Seed {
        Seed(self.settings.seed).child(self.state.round)
    }

    /// Makes `plan` the best plan if it is better, and returns whether it was.
    pub(super) fn consider(&mut self, plan: &Plan) -> bool {
        let better = plan.score().beats(&self.state.best.score());
        if better {
            self.state.best.clone_from(plan);
        }
        better
    }
}
