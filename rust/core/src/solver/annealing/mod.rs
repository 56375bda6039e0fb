//! Solves a round's subproblems by simulated annealing. The steps themselves are in `search`.
//!
//! | file | job |
//! |---|---|
//! | `batch` | Splits the ants' plans into subproblems, and shares those among threads. |
//! | `subproblem` | One thread's work on one subproblem, whole or cell by cell. |
//! | `shortfall` | What the ants do while no feasible plan serves every wanted task. |

mod batch;
mod shortfall;
mod subproblem;

pub use batch::{AnnealingBatch, anneal_ant, decompose_ants, select_ants};
