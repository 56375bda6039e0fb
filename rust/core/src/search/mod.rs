//! Local search. Every move edits [`Tours`], which alone knows what the constraints are.

mod annealing;
mod descent;
mod legs;
mod recreate;
mod refit;
mod ruin;
mod scan;
mod stops;
mod swap;
mod tail_exchange;
mod tours;
mod two_opt;

#[cfg(test)]
mod tests;

pub use annealing::{Annealed, Annealing, MOST_ROUTES, anneal};
pub use descent::Descent;
pub use legs::Tables;
pub use tours::Penalties;
