//! The constraints of the full model, one to a module. They are of two kinds.
//!
//! - **With a penalty:** `loads`, `timing`, `breaks` and `route_limits`. The search may violate
//!   them for a while. Each keeps data on a route's prefixes and suffixes, from which it prices an
//!   insertion. `RouteEvaluation` adds them up, as overload or as time violation.
//! - **Without one:** `skills`, `shipments` and `reloads`. Each has a function `permit`, which
//!   `permissions` calls, and no route that it refuses is ever kept.
//!
//! A new constraint is a module here, called from one of those two. docs/architecture.md lists the
//! other places that it touches.

mod breaks;
pub mod loads;
pub mod reloads;
mod route_limits;
pub mod shipments;
pub mod skills;
pub mod timing;

pub use breaks::Timetables;
pub use loads::Loads;
pub use route_limits::RouteTotals;
pub use timing::{Head, Timing, start_and_end_windows};
