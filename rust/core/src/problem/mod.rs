//! What is asked, and what an answer is. Nothing here prices a route.
//!
//! - `stated`: the [`Problem`] as the caller states it, with its `fleet`, its `metric` and the
//!   times of each vehicle's `service`.
//! - `instance`: an [`Instance`] is a problem with what the search derives from it once: its
//!   `tasks`, the legs that `backhauls` forbid, and the `features` that it uses.
//! - `plan`: a [`Plan`] of routes, its `score`, and the `spare_vehicles` that it leaves.
//! - `finding`: the rules that a plan can break.
//! - `contraction`: fixed edges, which stand for the parts of routes that a subproblem leaves out.
//! - `node`, `numbers`, `shared_slice`: node numbers, tolerances, and matrices held without a copy.
//! - `layout`: plane coordinates for every node, by which plans are cut and drawn.
//!
//! A new constraint's data is a field of [`ProblemExtras`] if stops have it, or of
//! [`VehicleExtras`] if vehicles do.

mod backhauls;
mod contraction;
mod features;
mod finding;
mod fleet;
mod instance;
mod layout;
mod metric;
mod node;
mod numbers;
mod plan;
mod score;
mod service;
mod shared_slice;
mod spare_vehicles;
mod stated;
mod tasks;

pub use contraction::{ContractedStop, Contraction, FixedEdge, HiddenTotals, StopLoad};
pub use features::{CheapestLateness, Features};
pub use finding::{Finding, Rule};
pub use fleet::{Break, Rest, VehicleExtras, VehicleType};
pub use instance::{Instance, Uncontracted};
pub use layout::layout;
pub use metric::{Metric, Norm, Rounding};
pub use node::{DEPOT, Node, entry};
pub use numbers::{larger, lenient, smaller, transposed};
pub use plan::{Plan, Route};
pub use score::Score;
pub use shared_slice::SharedSlice;
pub use spare_vehicles::SpareVehicles;
pub use stated::{Amounts, BackhaulRole, Period, Problem, ProblemExtras, Profile, ServiceProfile};
pub use tasks::Task;
