//! The jobs that the worker pool of a `fast` run does: what they are given, and what they return.

use serde::{Deserialize, Serialize};

use super::annealed_ants::AnnealedAnt;
use super::population::{AcceptedChanges, Population};
use crate::solver::settings::Schedule;

#[derive(Serialize, Deserialize)]
pub enum JobResult {
    /// The index of an annealed ant, and the ant after the job.
    Annealed(usize, AnnealedAnt),
    /// The changes that a crossover job made to one ant of the population.
    Crossed(AcceptedChanges),
}

/// The number of annealing steps that a job took, and its result.
pub type FinishedJob = (u64, JobResult);

/// What jobs read of the latest round.
pub struct JobContext {
    pub schedule: Schedule,
    /// A copy of the population in the crossover phase. Without one, jobs anneal ants.
    pub population: Option<Population>,
}
