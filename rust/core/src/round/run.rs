//! What every rank knows of a run. Presets change it between batches, and batches only read it.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::ground::Ground;
use super::population::Population;
use super::settings::Schedule;
use crate::ants::Pheromone;
use crate::decompose::Subproblem;
use crate::model::Plan;
use crate::random::Seed;
use crate::search::Urgencies;
use crate::workers::Workers;

/// What checkpoints begin with, in this order.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct State {
    pub round: usize,
    pub best: Plan,
    pub population: Population,
    pub steps: u64,
}

pub struct Run {
    pub ground: Arc<Ground>,
    pub workers: Workers,
    pub(super) pheromone: Pheromone,
    pub(super) state: State,
    pub(super) urgencies: Urgencies,
    /// This round's, as the ants see it.
    pub(super) schedule: Schedule,
    /// This round's subproblems, each with the ant of the population whose plan it is part of.
    /// There are none in a round of chores.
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
        Seed(self.ground.settings.seed).child(self.state.round)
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
