//! The constraints of the full model, one to a module. They are of two kinds.
//!
//! - **With a penalty:** `loads`, `timing`, `breaks` and `route_limits`. The search may violate
//!   them for a while. Each sums up a whole route, and keeps data on its prefixes and suffixes from
//!   which it prices an insertion. `RouteEvaluation` adds them up, as overload or time violation.
//! - **Without one:** `skills`, `shipments` and `reloads`. Each has a function `permit`, which
//!   `permissions` calls, and the search undoes any edit that it refuses. Construction does not
//!   ask: it keeps these three rules by code of its own.
//!
//! So a new rule between stops should have a penalty. docs/architecture.md lists the other places
//! that a new constraint touches.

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
