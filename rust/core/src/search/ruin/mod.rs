//! The ruin of a step: `string_removal` takes stops off their tours, and `whole_tasks` completes
//! their tasks.

mod string_removal;
mod whole_tasks;

pub use string_removal::{MOST_REMOVED, Ruin};
pub use whole_tasks::remove_whole_tasks;
