//! What lets ranks and threads share a round's work.
//!
//! | file | job |
//! |---|---|
//! | `share` | The part of some work that falls to a rank or to a group of ranks. |
//! | `messages` | The encoding of results as bytes. |
//! | `worker_pool` | Threads that keep doing jobs between rounds. |

mod messages;
mod share;
mod worker_pool;

pub use messages::{DecodeError, decode, decode_all, encode, encode_iteration, none_halted};
pub use share::Share;
pub use worker_pool::WorkerPool;
