//! What is to be solved and what a solution is. Node 0 is the depot; customers count from 1.

mod checker;
mod fleet;
mod instance;
mod layout;
mod metric;
mod neighbours;
mod obstacles;
mod plan;
mod summary;

pub use checker::{CheckedRoute, Report, Violation, Visit, check};
pub use fleet::{Spare, VehicleType};
pub use instance::{Instance, Problem};
pub use layout::layout;
pub use metric::{Metric, Norm, Rounding};
pub use neighbours::Neighbours;
pub use obstacles::{Obstacle, obstacles};
pub use plan::{Plan, Route, Score};
pub use summary::{Span, Summary};

/// The index of the depot or of a customer.
pub type Node = u32;

pub const DEPOT: Node = 0;

/// The share by which the search may pass a limit, so that 0.1 + 0.2 fits into 0.3.
/// The checker allows a hundred times more, since it adds up in another order.
const TOLERANCE: f64 = 1e-12;

#[inline(always)]
fn lenient(limit: f64) -> f64 {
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
