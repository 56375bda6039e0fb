//! What is to be solved and what a solution is. The depots are the first nodes.

mod backhauls;
mod contraction;
mod finding;
mod fleet;
mod instance;
mod layout;
mod metric;
mod neighbours;
mod node;
mod numbers;
mod plan;
mod shared_slice;
mod shifts;
mod stated;
mod tasks;

pub use contraction::{StandIn, Tie};
pub use finding::{Finding, Rule};
pub use fleet::{Break, Spare, Terms, VehicleType};
pub use instance::Instance;
pub use layout::layout;
pub use metric::{Metric, Norm, Rounding};
pub use neighbours::Neighbours;
pub use node::{DEPOT, Node};
pub use numbers::{larger, lenient, smaller};
pub use plan::{Plan, Route, Score};
pub use shared_slice::Shared;
pub use stated::{Amounts, Extras, Problem, Profile, entry};
pub use tasks::Task;
