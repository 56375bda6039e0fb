//! Local search: simulated annealing over ruin and recreate and over small moves, and the paper's
//! descent. A move may predict its gain, but `state::Tours` prices and permits every edit.
//!
//! A tour is a route under search. Its price is its cost plus penalties on the limits that it
//! violates. In reading order:
//!
//! - `run`: what one annealing run is given, and what it returns.
//! - `state/`: the tours, their prices and penalties, and edits that can be undone.
//! - `annealing/`: the loop of steps, which calls the next four.
//! - `ruin/`: the removal of strings of customers.
//! - `insert/`: their reinsertion, unserved tasks, and making a plan feasible.
//! - `ejection`: forces an unserved task into a tour, by ejecting others.
//! - `moves/`: 2-opt, 2-opt*, 3-opt, CROSS exchange, swap, and changes of trips and vehicles.
//! - `local_repair`: when to end the short run that repairs a crossover's offspring.
//! - `tsp/`: chained Lin–Kernighan for long routes.
//! - `descent`: the local search of the paper's ants.
//! - `neighbours`: each customer's nearest customers.
//! - `simd/`: stops and distances laid out for vector instructions.
//! - `tests/`: seeded property tests.

mod annealing;
mod descent;
mod ejection;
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
pub use descent::Descent;
pub use insert::{
    Insertion, RouteBuilder, Urgencies, can_insert, grace, insert_unserved, insert_unserved_except,
    make_feasible, without_tasks,
};
pub use local_repair::LocalRepair;
pub use neighbours::Neighbours;
pub use run::{AbsencePrice, AnnealingResult, AnnealingRun};
pub use simd::Tables;
#[cfg(test)]
pub use simd::{Points, Portable};
pub use state::{MOST_ROUTES, Penalties};
pub use tsp::{chained_lin_kernighan, suits_lin_kernighan};
