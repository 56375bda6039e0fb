//! The `fast` preset, which is the default.
//!
//! | file | job |
//! |---|---|
//! | `preset` | Follows the run's phases, and chooses between subproblems and jobs. |
//! | `job_batch` | A round of independent jobs, each of which anneals or crosses one ant. |

pub mod job_batch;
mod preset;

pub use preset::Fast;
