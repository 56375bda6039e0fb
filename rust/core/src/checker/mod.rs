//! The verdict on a plan, and each route's events. The checker reads the problem as stated, and
//! shares no code, summary or cached value with the search.
//!
//! - `verdict` checks a plan and fills in a `report`. `route_check` holds a route's violations.
//! - `legs`, `loads` and `permissions` each hold some rules of a route, and `preferences` a cost.
//! - `stages` lists what a route has to do in time. `timetable` times those, with the windows and
//!   breaks that `labelling` chooses. `simulation/` does so where the time of day matters: with
//!   traffic, paid lateness, rests or ride times. Both leave some breaks to `off_route`.
//! - `break_loads` tells both on which legs the load permits a break, and reports any excess.
//! - `coverage` holds the rules on which customers are served.
//! - `events` lists what a checked route's vehicle does: drive, wait, serve, pause and reload.
//!   `enclosed_breaks` first retimes the route for an answer in VROOM's format.

mod break_loads;
mod coverage;
mod enclosed_breaks;
mod events;
mod labelling;
mod legs;
mod loads;
mod off_route;
mod permissions;
mod preferences;
mod report;
mod route_check;
mod simulation;
mod stages;
#[cfg(test)]
mod tests;
mod timetable;
mod verdict;

pub use enclosed_breaks::enclose_breaks;
pub use events::{Activity, Event, events};
pub use report::{CheckedRoute, Pause, Visit};
pub use verdict::check;
