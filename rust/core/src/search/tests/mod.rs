//! Seeded property tests of the search.
//!
//! - `moves` and `timing`: the predictions of single moves, in the basic model.
//! - `steps`: every step of the annealing against the checker, on random days with all features.
//! - `plans`: the plans that the search hands back, on such days.
//! - `runs` sets up the annealing for those two, and `probe` records its steps.

mod moves;
mod plans;
pub mod probe;
mod runs;
mod steps;
mod timing;
