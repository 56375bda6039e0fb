//! The ruin of a step: which customers leave their tours. `string_removal` is the only operator.

mod string_removal;

pub use string_removal::{MOST_REMOVED, Ruin};
