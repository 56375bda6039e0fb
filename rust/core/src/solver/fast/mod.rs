pub mod job_batch;
mod preset;

pub use preset::Fast;
