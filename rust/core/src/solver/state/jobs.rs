//! The jobs that the worker pool of a `fast` run does: what they are given, and what they return.

use serde::{Deserialize, Serialize};

use super::annealed_ants::AnnealedAnt;
use super::population::{Grafts, Nest};
use crate::solver::settings::Schedule;

#[derive(Serialize, Deserialize)]
pub enum Work {
    /// An ant of the population, by its index.
    Raised(usize, AnnealedAnt),
    Grafted(Grafts),
}

/// The steps that a chore took, and its work.
pub type Chore = (u64, Work);

pub struct Orders {
    pub schedule: Schedule,
    pub nest: Option<Nest>,
}
