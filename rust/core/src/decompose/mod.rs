//! Splitting a plan into subproblems: the paper's section 4.

mod bisection;
mod cells;
mod centres;
mod contracted;
pub mod pieces;
mod recombination;
mod subproblem;
mod sweep;
#[cfg(test)]
mod tests;

pub use bisection::{bisect, most_parts, part_count};
pub use cells::cells;
pub use centres::centres;
pub use contracted::ContractedSubproblem;
pub use pieces::join;
pub use recombination::recombine;
pub use subproblem::{LocalProblem, Subproblem};
pub use sweep::sweep;
