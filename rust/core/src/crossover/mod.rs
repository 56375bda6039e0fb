//! Grafts: a plan takes over some routes or legs of another, and is mended at the seams.
//!
//! A [`Grafter`] drafts several grafts from a donor to a host, and mends the most promising. The
//! result is a [`Patch`], which the [`Scent`] of all ants helps to judge.

mod candidate;
mod edge_assembly;
mod edge_frequencies;
mod offspring;
mod operator;
mod parent;
mod repair;
mod route_exchange;
#[cfg(test)]
mod tests;

pub use edge_frequencies::Scent;
pub use operator::Grafter;
pub use parent::{Patch, Stock};
