//! Local search. Every move edits [`Tours`], which prices them, so that no move knows a constraint.

mod annealing;
mod backlog;
mod bridge;
mod cross_exchange;
mod descent;
mod fill;
mod insertion;
mod kicks;
mod lanes;
mod ledgers;
mod legs;
mod link;
mod mending;
mod mix;
mod models;
mod offers;
mod penalties;
mod prices;
mod recreate;
mod refit;
mod reinsert;
mod retiming;
mod ruin;
mod scan;
mod slots;
mod stops;
mod swap;
mod tables;
mod tail_exchange;
mod three_opt;
mod timeline;
mod tour;
mod tours;
mod trace;
mod trip_exchange;
mod two_opt;
mod weave;

#[cfg(test)]
mod tests;
#[cfg(test)]
mod timing_tests;

pub use annealing::{Annealed, Annealing, anneal};
pub use backlog::Urgencies;
pub use descent::Descent;
pub use fill::{drivable, fill, grace, room};
pub use kicks::kick;
pub use mending::Mending;
pub use penalties::Penalties;
pub use slots::MOST_ROUTES;
pub use tables::Tables;
