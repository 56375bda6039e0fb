//! Crossover: one plan, the receiver, takes over some routes or legs of another, the donor. The
//! result is then repaired by a short annealing run around the changes.
//!
//! | file | job |
//! |---|---|
//! | `operator` | One crossover: builds several candidates, and repairs the most promising. |
//! | `context` | [`Crossover`], the data that a crossover reads besides its parents. |
//! | `parent` | A plan with each customer's route, predecessor and successor. |
//! | `route_exchange` | Candidates by selective route exchange (SREX). |
//! | `edge_assembly` | Candidates by edge assembly (EAX). |
//! | `candidate` | What both return: changed routes, and an estimate of their cost. |
//! | `offspring` | Applies a candidate, and inserts the tasks that it left unplaced. |
//! | `repair` | Anneals the routes near the changes. |
//! | `route_changes` | The result: routes to remove from the receiver, and routes to add. |
//! | `edges` | The edges by which plans are compared. |
//! | `edge_frequencies` | How many plans use each edge, which prices a loss of diversity. |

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
