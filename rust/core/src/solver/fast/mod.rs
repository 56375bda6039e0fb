pub mod job_batch;
mod preset;

pub use job_batch::{Chore, Orders};
pub use preset::Fast;
