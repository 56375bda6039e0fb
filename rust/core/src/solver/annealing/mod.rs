mod batch;
mod shortfall;
mod subproblem;

pub use batch::{AnnealingBatch, anneal_alone, bisect_population, select};
