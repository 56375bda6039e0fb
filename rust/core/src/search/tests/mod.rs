//! Seeded property tests of the search.
//!
//! - `moves` and `timing`: the predictions of single moves, with one load and one window.
//! - `steps`: every step of the annealing against the checker, on random days with all features.
//! - `timetables`: the windows and breaks that a route holds between two confirmations.
//! - `clock`: the same, and whole timetables, with traffic, lateness, rests and ride times.
//! - `plans`: the plans that the search hands back, on such days.
//! - `runs` sets up the annealing for `steps` and `plans`, and `probe` records its steps.

mod clock;
mod moves;
mod plans;
pub mod probe;
mod runs;
mod steps;
mod timetables;
mod timing;
