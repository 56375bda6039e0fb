//! The `fast` preset, which is the default.
//!
//! | file | job |
//! |---|---|
//! | `preset` | Follows the run's phases, and chooses between subproblems and jobs. |
//! | `job_batch` | A round of independent jobs, each of which anneals or crosses one ant. |
//! | `job_worker` | The same jobs, one at a time, for the model of many ranks. |

pub mod job_batch;
mod job_worker;
mod preset;

pub use job_worker::JobWorker;
pub use preset::Fast;
