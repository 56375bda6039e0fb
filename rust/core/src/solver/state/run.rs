//! What every rank knows of a run. Presets change it between batches, and batches only read it.

use std::sync::{Arc, Mutex, PoisonError};

use serde::{Deserialize, Serialize};

use super::annealed_ants::AnnealedAnts;
use super::jobs::{FinishedJob, JobContext};
use super::phases::Phases;
use super::population::Population;
use super::shared_data::SharedData;
use crate::ants::Pheromone;
use crate::decompose::Subproblem;
use crate::problem::Plan;
use crate::random::Seed;
use crate::search::Urgencies;
use crate::solver::parallel::WorkerPool;
use crate::solver::settings::Schedule;
use crate::workers::Workers;

/// What checkpoints begin with, in this order.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct State {
    pub round: usize,
    pub best: Plan,
    pub annealed: AnnealedAnts,
    pub steps: u64,
}

pub struct Run {
    pub shared: Arc<SharedData>,
    /// This rank's threads, if they work on from round to round.
    pub(crate) worker_pool: Mutex<Option<WorkerPool<JobContext, FinishedJob>>>,
    pub workers: Workers,
    pub(crate) pheromone: Pheromone,
    pub(crate) state: State,
    pub(crate) urgencies: Urgencies,
    pub(crate) phases: Phases,
    /// While ants graft. The population then holds only the plan that was best before.
    pub(crate) population: Option<Population>,
    /// This round's, as the ants see it.
    pub(crate) schedule: Schedule,
    /// This round's subproblems, each with the ant of the population whose plan it is part of.
    /// There are none in a round of chores.
    pub(crate) subproblems: Vec<(usize, Subproblem)>,
}

impl Run {
    /// This round's seed for the colony on the whole problem.
    pub(crate) fn colony_seed(&self) -> Seed {
        self.round_seed().child(0)
    }

    /// This round's seed for cutting out the subproblems, and through them for solving them.
    pub(crate) fn decomposition_seed(&self) -> Seed {
        self.round_seed().child(1)
    }

    fn round_seed(&self) -> Seed {
        Seed(self.shared.settings.seed).child(self.state.round)
    }

    /// Stops the crew. What it has finished since the last round is lost.
    pub(crate) fn stop_worker_pool(&mut self) {
        // A panic of the crew has poisoned the lock.
        *self.worker_pool.get_mut().unwrap_or_else(PoisonError::into_inner) = None;
    }

    /// Makes `plan` the best plan if it is better, and returns whether it was.
    pub(crate) fn consider(&mut self, plan: &Plan) -> bool {
        let better = plan.score().beats(&self.state.best.score());
        if better {
            self.state.best.clone_from(plan);
        }
        better
    }
}
