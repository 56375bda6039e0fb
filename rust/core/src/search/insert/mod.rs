//! The recreate of a step, which inserts the removed customers again, and other uses of insertion.
//!
//! In the plain and the basic model:
//!
//! - `recreate`: the order of the customers, and the tours on which each is tried.
//! - `insertion`: the cheapest position for one customer on one tour.
//! - `scan`: the vectorised loop over a tour's legs that proposes that position.
//!
//! In the full model:
//!
//! - `recreate_tasks`: as `recreate`, for tasks, which may be shipments or stay unserved.
//! - `task_insertion`: the cheapest way to serve one task on one tour.
//! - `unserved`: the value of serving a task, and which unserved tasks a step tries.
//!
//! Outside the annealing, `feasibility` makes any plan feasible and inserts what it leaves out.

mod feasibility;
mod insertion;
mod recreate;
mod recreate_tasks;
mod scan;
mod task_insertion;
mod unserved;

pub use feasibility::{can_insert, grace, insert_unserved, make_feasible};
#[cfg(test)]
pub use insertion::Insertion;
pub use recreate::Recreate;
pub use recreate_tasks::RecreateTasks;
#[cfg(test)]
pub use scan::shortest_detour;
pub use unserved::{UnservedTasks, Urgencies};
