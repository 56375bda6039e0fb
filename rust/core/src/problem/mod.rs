//! What is to be solved and what a solution is. The depots are the first nodes.

mod backhauls;
mod contraction;
mod finding;
mod fleet;
mod instance;
mod layout;
mod metric;
mod node;
mod numbers;
mod plan;
mod score;
mod shared_slice;
mod shifts;
mod spare_vehicles;
mod stated;
mod tasks;

pub use contraction::{ContractedStop, FixedEdge};
pub use finding::{Finding, Rule};
pub use fleet::{Break, Terms, VehicleType};
pub use instance::Instance;
pub use layout::layout;
pub use metric::{Metric, Norm, Rounding};
pub use node::{DEPOT, Node, entry};
pub use numbers::{larger, lenient, smaller};
pub use plan::{Plan, Route};
pub use score::Score;
pub use shared_slice::SharedSlice;
pub use spare_vehicles::SpareVehicles;
pub use stated::{Amounts, Extras, Problem, Profile};
pub use tasks::Task;
