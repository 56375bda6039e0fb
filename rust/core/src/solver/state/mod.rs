//! What every rank knows of a run.
//!
//! | file | job |
//! |---|---|
//! | `run` | [`Run`], which holds all the rest. |
//! | `shared_data` | What never changes: the instance, the settings, the neighbour lists. |
//! | `cooling` | The temperature, the prize factor and the route surcharge over time. |
//! | `annealed_ants` | The plans that the annealing carries from round to round. |
//! | `elimination` | How far the attempts to do with fewer routes have come. |
//! | `phases` | When a `fast` run anneals one ant, anneals many, or crosses them. |
//! | `population` | The ants of the crossover phase, and which changes they accept. |
//! | `jobs` | What the worker pool's jobs are given and return. |

mod annealed_ants;
mod cooling;
mod elimination;
mod jobs;
mod phases;
mod population;
mod run;
mod shared_data;

pub use annealed_ants::{AnnealedAnt, AnnealedAnts};
pub use cooling::{Cooling, prize_factor, route_surcharge};
pub use elimination::{Attempt, Elimination, EliminationCooling, Stage};
pub use jobs::{FinishedJob, JobContext, JobResult};
pub use phases::{Phase, Phases, Situation};
pub use population::{Population, SavedPopulation};
pub use run::Run;
pub(crate) use run::State;
pub use shared_data::SharedData;
