//! What every rank knows of a run. Presets change it between batches, and batches only read it.

use std::sync::{Arc, Mutex, PoisonError};

use serde::{Deserialize, Serialize};

use super::annealed_ants::AnnealedAnts;
use super::elimination::Elimination;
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

/// The part of a run that checkpoints store first, with its fields in this order.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct State {
    /// The number of rounds completed.
    pub round: usize,
    pub best: Plan,
    pub annealed: AnnealedAnts,
    /// The plans that ants have built plus the annealing steps, on all ranks.
    pub steps: u64,
}

pub struct Run {
    pub shared: Arc<SharedData>,
    /// This rank's worker pool, while its threads work on from round to round.
    pub(crate) worker_pool: Mutex<Option<WorkerPool<JobContext, FinishedJob>>>,
    pub workers: Workers,
    pub(crate) pheromone: Pheromone,
    pub(crate) state: State,
    /// By node, the urgency of its task. It is empty unless urgencies are in use.
    pub(crate) urgencies: Urgencies,
    pub(crate) elimination: Elimination,
    pub(crate) phases: Phases,
    /// The ants of the crossover phase. In that phase, `state.annealed` holds only the plan that
    /// was best when the phase began.
    pub(crate) population: Option<Population>,
    /// This round's schedule. In the `fast` preset, its progress and budget are those of one ant in
    /// the current phase.
    pub(crate) schedule: Schedule,
    /// This round's subproblems, each with the index of the annealed ant whose plan it is part of.
    /// There are none in a round of jobs.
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

    /// What the jobs that start in this round read of it.
    pub(crate) fn job_context(&self) -> JobContext {
        JobContext { schedule: self.schedule, population: self.population.clone() }
    }

    /// Stops the worker pool. The jobs that it has finished since the last round are lost.
    pub(crate) fn stop_worker_pool(&mut self) {
        // The lock is poisoned if a job has panicked.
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
