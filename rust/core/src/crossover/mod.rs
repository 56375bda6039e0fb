//! Grafts: a plan takes over some routes or legs of another, and is mended at the seams.
//!
//! A [`Crossover`] drafts several grafts from a donor to a host, and mends the most promising. The
//! result is a [`RouteChanges`], which the [`EdgeFrequencies`] of all ants helps to judge.

mod candidate;
mod context;
mod edge_assembly;
mod edge_frequencies;
mod edges;
mod offspring;
mod operator;
mod parent;
mod repair;
mod route_changes;
mod route_exchange;
#[cfg(test)]
mod tests;

pub use context::Crossover;
pub use edge_frequencies::EdgeFrequencies;
pub use parent::Parent;
pub use route_changes::RouteChanges;
