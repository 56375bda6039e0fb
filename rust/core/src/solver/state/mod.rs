mod annealed_ants;
mod cooling;
mod jobs;
mod phases;
mod population;
mod run;
mod shared_data;

pub use annealed_ants::{AnnealedAnt, AnnealedAnts};
pub use cooling::{Cooling, prize_factor, route_penalty};
pub use jobs::{FinishedJob, JobContext, JobResult};
pub use phases::{Phase, Phases, Situation};
pub use population::{Population, SavedPopulation};
pub use run::Run;
pub(crate) use run::State;
pub use shared_data::SharedData;
