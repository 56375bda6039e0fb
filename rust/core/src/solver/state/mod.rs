mod annealed_ants;
mod cooling;
mod jobs;
mod phases;
mod population;
mod run;
mod shared_data;

pub use annealed_ants::{AnnealedAnt, Population};
pub use cooling::{Cooling, lure, toll};
pub use jobs::{Chore, Orders, Work};
pub use phases::{Course, Situation, Stage};
pub use population::{Nest, SavedNest};
pub use run::Run;
pub(crate) use run::State;
pub use shared_data::Ground;
