//! The recreate of a step, which inserts the removed tasks again, and other uses of insertion.
//!
//! - `recreate`: the loop over a step's tasks, and the tours on which each is tried.
//! - `order`, `cost_floors`: the order of those tasks, and when the step gives up.
//! - `insertion`: one way to serve a task, and its exact price.
//! - `tasks`: the ways to serve a task, on a tour in use or on a new one.
//! - `customers`, `shipments`: the cheapest positions on one tour.
//! - `scan`: the vectorised loops over a tour's legs that propose those positions. `scan_timing`
//!   prices time in them, and `clock_scan` adds traffic, lateness and overtime.
//! - `random_insertion`: what some steps do instead in a very small instance.
//! - `unserved`: the value of serving a task, and which unserved tasks a step tries.
//!
//! Outside the annealing, `feasibility` makes any plan feasible and inserts what it leaves out,
//! and `route_builder` builds a route from nothing. Both work on `hard_tours`.

mod clock_scan;
mod cost_floors;
mod customers;
mod feasibility;
mod hard_tours;
mod insertion;
mod order;
mod random_insertion;
mod recreate;
mod route_builder;
mod scan;
mod scan_timing;
mod shipments;
mod tasks;
mod unserved;

pub use feasibility::{
    can_insert, grace, insert_unserved, insert_unserved_except, make_feasible, without_tasks,
};
pub use insertion::{Insertion, InsertionSearch};
pub use random_insertion::chance as random_insertion_chance;
pub use recreate::Recreate;
pub use route_builder::RouteBuilder;
#[cfg(test)]
pub use scan::shortest_detour;
pub use unserved::{UnservedTasks, Urgencies, is_unserved};
