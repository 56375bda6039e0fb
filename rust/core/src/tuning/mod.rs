//! The tuning constants, in one struct for each stage of a run.
//!
//! A constant belongs here if another value would still give correct plans, only sooner or later,
//! cheaper or dearer. Tolerances, sentinels and the sizes of data layouts stay with their code.
//! All are known when the core is compiled. What a caller may choose is in `solver::Settings`.

mod declare;
mod evaluation;
mod ruin_recreate;

pub use evaluation::EVALUATION;
pub use ruin_recreate::RUIN_RECREATE;
