//! The stages of one round, which the caller strings together as in the paper's Figure 2.
//!
//! Every rank holds the same [`Master`] and takes the same steps. Only the work of a [`Batch`] is
//! shared out, and its results travel as bytes, so one process is merely the case of one rank.
//!
//! | file or folder | job |
//! |---|---|
//! | `settings` | What the caller decides, for the run and for each round. |
//! | `master` | The first plan, and the stages of a round. |
//! | `preset` | The choices that the master leaves to [`Paper`] or [`Fast`]. |
//! | `batch` | The interface of a round's work: colonies, annealing or jobs. |
//! | `state` | What every rank knows of the run. |
//! | `paper` | The paper's algorithm: a colony for each wedge of the plan. |
//! | `annealing` | Simulated annealing on the subproblems of the ants' plans. |
//! | `fast` | The default: annealed ants, and crossovers between them. |
//! | `parallel` | Shares of work, messages between ranks, and the worker pool. |
//! | `rejected_routes` | Repairs the result where the checker finds no feasible timetable. |
//! | `checkpoint` | Saves and restores the state. |

mod annealing;
mod batch;
mod checkpoint;
mod fast;
mod master;
mod paper;
mod parallel;
mod preset;
mod rejected_routes;
mod settings;
mod state;

pub use batch::Batch;
pub use checkpoint::CHECKPOINT_FORMAT;
pub use fast::{Fast, JobWorker};
pub use master::Master;
pub use paper::{Colonies, Paper};
pub use parallel::{DecodeError, Share};
pub use preset::Preset;
pub use settings::{Schedule, Settings};
