//! The steps of one round, which the caller strings together as in the paper's Figure 2.
//!
//! Every rank holds the same [`Master`] and takes the same steps. Only the work of a [`Batch`] is
//! shared out, and its results travel as bytes, so one process is merely the case of one rank.
//!
//! The master leaves every choice to its [`Preset`], which is [`Fast`] or [`Paper`]. A preset has
//! its subproblems solved by one of two kinds of batch: colonies or annealing. The ants of a
//! `fast` colony work in a third, of chores.

mod annealing;
mod batch;
mod chores;
mod colonies;
mod cooling;
mod course;
mod crew;
mod fast;
mod ground;
mod master;
mod messages;
mod nest;
mod paper;
mod part;
mod population;
mod preset;
mod run;
mod settings;
mod shortfall;

pub use batch::{Batch, Share};
pub use colonies::Colonies;
pub use fast::Fast;
pub use ground::Ground;
pub use master::Master;
pub use messages::Garbled;
pub use paper::Paper;
pub use preset::Preset;
pub use run::Run;
pub use settings::{Schedule, Settings};
