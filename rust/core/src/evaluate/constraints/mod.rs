//! The constraints, one to a module, apart from those on time, which `timetable` joins.
//!
//! - **With a penalty:** `loads` and `route_limits`. The search may violate them for a while. Each
//!   evaluates a whole route, follows an edit, and prices an insertion. `RouteEvaluation` adds them
//!   up, as overload or time violation.
//! - **Without one:** `skills`, `shipments` and `reloads`. Each has a function `permit`, which
//!   `permissions` calls, and the search undoes any edit that it refuses.
//!
//! docs/architecture.md lists the other places that a new constraint touches.

pub mod loads;
pub mod reloads;
mod route_limits;
pub mod shipments;
pub mod skills;

pub use loads::Loads;
pub use route_limits::RouteTotals;
