//! Splits a plan into subproblems that can be solved independently (the paper's section 4), and
//! puts their results back.
//!
//! | file | job |
//! |---|---|
//! | `centroids` | The centre of gravity of each route. |
//! | `sweep` | Groups routes into wedges around the depot, for the `paper` preset. |
//! | `bisection` | Groups routes by recursive bisection, for the annealing. |
//! | `subproblem` | A group of routes as an instance of its own, with its share of the fleet. |
//! | `pieces` | Cuts long routes, where there are too few routes for the workers. |
//! | `cells` | Groups the customers of a subproblem with long routes into compact cells. |
//! | `contracted` | A subproblem in which the stops outside one cell are contracted. |
//! | `recombination` | Takes from two plans the better routes for each group of customers. |

mod bisection;
mod cells;
mod centroids;
mod contracted;
pub mod pieces;
mod recombination;
mod subproblem;
mod sweep;
#[cfg(test)]
mod tests;

pub use bisection::{bisect, most_subproblems, subproblem_count};
pub use cells::cells;
pub use centroids::centroids;
pub use contracted::ContractedSubproblem;
pub use pieces::join;
pub use recombination::recombine;
pub use subproblem::{LocalProblem, Subproblem};
pub use sweep::sweep;
