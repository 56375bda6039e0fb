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
mod checkpoint;
mod fast;
mod master;
mod paper;
mod parallel;
mod preset;
mod settings;
mod state;

pub use batch::Batch;
pub use fast::Fast;
pub use master::Master;
pub use paper::{Colonies, Paper};
pub use parallel::{DecodeError, Share};
pub use preset::Preset;
pub use settings::{Schedule, Settings};
