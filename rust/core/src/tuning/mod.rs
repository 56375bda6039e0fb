//! The tuning constants, in one struct for each stage of a run.
//!
//! A constant belongs here if another value would still give correct plans, only sooner or later,
//! cheaper or dearer. Tolerances, sentinels and the sizes of data layouts stay with their code.
//! All are known when the core is compiled. What a caller may choose is in `solver::Settings`.

mod annealing;
mod construction;
mod cooling;
mod crossover;
mod declare;
mod decomposition;
mod evaluation;
mod moves;
mod population;
mod ruin_recreate;

pub use annealing::ANNEALING;
pub use construction::CONSTRUCTION;
pub use cooling::COOLING;
pub use crossover::CROSSOVER;
pub use decomposition::DECOMPOSITION;
pub use evaluation::EVALUATION;
pub use moves::MOVES;
pub use population::POPULATION;
pub use ruin_recreate::RUIN_RECREATE;
