mod batch;
mod shortfall;
mod subproblem;

pub use batch::{AnnealingBatch, anneal_ant, decompose_ants, select_ants};
