//! Improves the order within each long route, as a travelling salesman problem.
//!
//! - `chained`: the loop of kicks and descents.
//! - `lin_kernighan`: the descent.
//! - `ring`: the route as a cycle, with 2-opt moves that can be undone.

mod chained;
mod lin_kernighan;
mod ring;

pub use chained::{chained_lin_kernighan, suits_lin_kernighan};
