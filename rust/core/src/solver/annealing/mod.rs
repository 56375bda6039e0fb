//! Solves a round's subproblems by simulated annealing. The steps themselves are in `search`.
//!
//! | file | job |
//! |---|---|
//! | `batch` | Splits the ants' plans into subproblems, and shares those among threads. |
//! | `subproblem` | One thread's work on one subproblem, whole or cell by cell. |
//! | `shortfall` | What the ants do while no feasible plan serves every wanted task. |
//! | `tight_fleet` | Lets ants leave tasks out at a price, where serving all would freeze their routes. |
//! | `route_removal` | Route elimination: takes routes out of the ants' plans, and judges the attempts. |

mod batch;
pub mod route_removal;
mod shortfall;
mod subproblem;
pub mod tight_fleet;

pub use batch::{AnnealingBatch, anneal_ant, decompose_ants, select_ants};
