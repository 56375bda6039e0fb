//! What is to be solved and what a solution is. The depots are the first nodes.

mod checker;
mod finding;
mod fleet;
mod instance;
mod layout;
mod metric;
mod neighbours;
mod obstacles;
mod plan;
mod problem;
mod shared;
mod shifts;
mod stand_in;
mod summary;
mod tasks;

pub use checker::{CheckedRoute, Report, Rest, Visit, check};
pub use finding::{Finding, Rule};
pub use fleet::{Break, Spare, Terms, VehicleType};
pub use instance::Instance;
pub use layout::layout;
pub use metric::{Metric, Norm, Rounding};
pub use neighbours::Neighbours;
pub use obstacles::{obstacles, shortages};
pub use plan::{Plan, Route, Score};
pub use problem::{Amounts, Extras, Problem, Profile, entry};
pub use shared::Shared;
pub use stand_in::{StandIn, Tie};
pub use summary::{Span, Summary};
pub use tasks::{Task, Tasks};

/// The index of a depot or of a customer.
pub type Node = u32;

/// The first depot, which in the basic model is the only one.
pub const DEPOT: Node = 0;

/// The share by which the search may pass a limit, so that 0.1 + 0.2 fits into 0.3.
/// The checker allows a hundred times more, since it adds up in another order.
const TOLERANCE: f64 = 1e-12;

#[inline(always)]
pub fn lenient(limit: f64) -> f64 {
    limit + limit.abs() * TOLERANCE
}

/// `f64::max` without its handling of NaN, which costs three instructions.
#[inline(always)]
pub fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

#[inline(always)]
pub fn smaller(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}
