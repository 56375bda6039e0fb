//! The core of dant: the D-Ant algorithm for vehicle routing, on rayon threads.
//!
//! Each module uses only those below it in this table. docs/glossary.md explains the words.
//!
//! | module | job |
//! |---|---|
//! | [`solver`] | The rounds of a run, and the two presets that fill them. |
//! | [`crossover`] | Makes a better plan from two parents. |
//! | [`ants`], [`decompose`] | Build plans by savings; cut a plan into subproblems. |
//! | [`search`] | Simulated annealing over ruin and recreate and small moves. |
//! | [`evaluate`] | The search's prices of routes, with a module for each constraint. |
//! | [`checker`] | The verdict on a plan, and its timetable. It uses `problem` alone. |
//! | [`problem`] | What is asked, and plans. |
//! | `tuning`, [`random`], [`workers`], `filter` | Constants, random streams, threads, a filter. |
//! | [`matching`] | Pairs of the greatest weight, as of routes and vehicles. |
//!
//! The caller strings the stages of a round together, so that it can pass messages between them:
//!
//! ```
#![doc = include_str!("example.rs")]
//! ```

pub mod ants;
pub mod checker;
pub mod crossover;
pub mod decompose;
pub mod evaluate;
mod filter;
#[cfg(test)]
mod fixtures;
pub mod matching;
pub mod problem;
pub mod random;
pub mod search;
pub mod solver;
mod tuning;
pub mod workers;

// As a doctest, or beside one in `tests/`, this would have the whole crate compiled once more.
#[test]
fn the_example_runs() {
    use crate as dant_core;
    include!("example.rs")
}
