//! The tuning constants of the core, in one struct for each stage of a solve.
//!
//! A constant belongs here if another value would still give correct plans, only sooner or later,
//! cheaper or dearer. All are known when the core is compiled. What a caller may choose is in
//! `solver::Settings`, and the lengths of rounds are in Python's `solving/schedule.py`.
//!
//! Tolerances, sentinels, the sizes of data layouts and the waits of threads stay with their code.
//! So do the limits on the checker's effort, since the checker shares nothing with the search.

mod annealing;
mod construction;
mod cooling;
mod crossover;
mod declare;
mod decomposition;
mod elimination;
mod evaluation;
mod moves;
mod population;
mod ruin_recreate;

pub use annealing::ANNEALING;
pub use construction::CONSTRUCTION;
pub use cooling::COOLING;
pub use crossover::CROSSOVER;
pub use decomposition::DECOMPOSITION;
pub use elimination::ELIMINATION;
pub use evaluation::EVALUATION;
pub use moves::MOVES;
pub use population::POPULATION;
pub use ruin_recreate::RUIN_RECREATE;
