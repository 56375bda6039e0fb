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
//! | `shares` | Shares out the spare capacity, time and other limits of a route among its pieces. |
//! | `cells` | Groups the customers of a subproblem with long routes into compact cells. |
//! | `contracted` | A subproblem in which the stops outside one cell are contracted. |
//! | `stretch` | The two stops that stand for consecutive stops outside a cell. |
//! | `timed_plan` | A plan with the windows and breaks that its routes have chosen. |
//! | `needs` | New needs, which keep contracted stops on suitable vehicles. |
//! | `recombination` | Takes from two plans the better routes for each group of customers. |

mod bisection;
mod cells;
mod centroids;
mod contracted;
mod needs;
pub mod pieces;
mod recombination;
mod shares;
mod stretch;
mod subproblem;
mod sweep;
#[cfg(test)]
mod tests;
mod timed_plan;

pub use bisection::{bisect, most_subproblems, subproblem_count, wide_subproblem_count};
pub use cells::cells;
pub use centroids::centroids;
pub use contracted::{ContractedSubproblem, can_be_contracted};
pub use pieces::join;
pub use recombination::recombine;
pub use subproblem::{LocalProblem, Subproblem, share_further_routes};
pub use sweep::sweep;
pub use timed_plan::TimedPlan;
