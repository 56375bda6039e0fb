//! Local search. Every move edits [`Tours`], which prices them, so that no move knows a constraint.

mod annealing;
mod descent;
mod insert;
mod local_repair;
mod moves;
mod neighbours;
mod ruin;
mod run;
mod simd;
mod state;
#[cfg(test)]
mod tests;
mod tsp;

pub use annealing::anneal;
#[cfg(test)]
pub(crate) use annealing::anneal_portably;
#[cfg(all(test, target_arch = "x86_64"))]
pub(crate) use annealing::anneal_with_avx2;
pub use descent::Descent;
pub use insert::{Urgencies, can_insert, grace, insert_unserved, make_feasible};
pub use local_repair::LocalRepair;
pub use neighbours::Neighbours;
pub use run::{AnnealingResult, AnnealingRun};
pub use simd::Tables;
#[cfg(all(test, target_arch = "x86_64"))]
pub use simd::has_avx2;
#[cfg(test)]
pub use simd::{Points, Portable};
pub use state::{MOST_ROUTES, Penalties};
pub use tsp::chained_lin_kernighan;
