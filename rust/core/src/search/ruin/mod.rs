mod string_removal;

pub use string_removal::{MOST_REMOVED, Ruin};
