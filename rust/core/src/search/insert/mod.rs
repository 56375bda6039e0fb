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
