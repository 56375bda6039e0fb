//! Splitting a plan into subproblems: the paper's section 4.

mod bisection;
mod centres;
mod recombination;
mod subproblem;
mod sweep;

pub use bisection::{bisect, most_parts, part_count};
pub use centres::{Centre, centres};
pub use recombination::recombine;
pub use subproblem::{Local, Subproblem};
pub use sweep::sweep;
