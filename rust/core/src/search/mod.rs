//! Local search. Every move edits [`Tours`], which alone knows what the constraints are.

mod annealing;
mod cross_exchange;
mod descent;
mod insertion;
mod legs;
mod link;
mod penalties;
mod recreate;
mod refit;
mod ruin;
mod scan;
mod slots;
mod stops;
mod swap;
mod tail_exchange;
mod tours;
mod trace;
mod two_opt;

#[cfg(test)]
mod tests;

pub use annealing::{Annealed, Annealing, anneal};
pub use descent::Descent;
pub use legs::Tables;
pub use penalties::Penalties;
pub use slots::MOST_ROUTES;
