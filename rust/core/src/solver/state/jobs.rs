//! The jobs that the worker pool of a `fast` run does: what they are given, and what they return.

use serde::{Deserialize, Serialize};

use super::annealed_ants::AnnealedAnt;
use super::population::{AcceptedChanges, Population};
use crate::solver::settings::Schedule;

#[derive(Serialize, Deserialize)]
pub enum JobResult {
    /// An ant of the population, by its index.
    Annealed(usize, AnnealedAnt),
    Crossed(AcceptedChanges),
}

/// The steps that a chore took, and its work.
pub type FinishedJob = (u64, JobResult);

pub struct JobContext {
    pub schedule: Schedule,
    pub population: Option<Population>,
}
