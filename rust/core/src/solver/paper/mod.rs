//! The `paper` preset: the algorithm as Doerner, Hartl and Lucka describe it.
//!
//! | file | job |
//! |---|---|
//! | `preset` | Splits the best plan into wedges, and updates the master pheromone. |
//! | `colonies` | Runs a colony on the whole problem, or one on each subproblem. |

mod colonies;
mod preset;

pub use colonies::Colonies;
pub use preset::Paper;
