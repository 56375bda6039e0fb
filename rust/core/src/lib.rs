//! The core of dant: the D-Ant algorithm for vehicle routing, on rayon threads.
//!
//! The caller strings the steps of a round together, so that it can pass messages between them:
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
