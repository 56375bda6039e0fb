mod breaks;
pub mod loads;
pub mod reloads;
mod route_limits;
pub mod shipments;
pub mod skills;
pub mod timing;

pub use breaks::Timetables;
pub use loads::Loads;
pub use route_limits::RouteLimits;
pub use timing::{Head, Timing, day};
