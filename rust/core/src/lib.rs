//! The core of dant: the D-Ant algorithm for vehicle routing, on rayon threads.
//!
//! The caller strings the steps of a round together, so that it can pass messages between them:
//!
//! ```
#![doc = include_str!("example.rs")]
//! ```

pub mod ants;
pub mod constraints;
pub mod decompose;
mod filter;
#[cfg(test)]
mod fixtures;
pub mod graft;
pub mod model;
pub mod random;
pub mod round;
pub mod search;
pub mod workers;

// As a doctest, or beside one in `tests/`, this would have the whole crate compiled once more.
#[test]
fn the_example_runs() {
    use crate as dant_core;
    include!("example.rs")
}
