mod messages;
mod share;
mod worker_pool;

pub use messages::{DecodeError, decode, decode_all, encode, encode_iteration, none_halted};
pub use share::Share;
pub use worker_pool::WorkerPool;
