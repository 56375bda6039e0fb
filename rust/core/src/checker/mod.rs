//! The verdict on a plan, and each route's events. The checker reads the problem as stated, and
//! shares no code, summary or cached value with the search.
//!
//! - `verdict` checks a plan and fills in a `report`. `route_check` holds a route's violations.
//! - `legs`, `loads`, `timetable` and `permissions` each hold some rules of a route. `labelling`
//!   chooses the timetable's windows and breaks.
//! - `coverage` holds the rules on which customers are served.
//! - `events` lists what a checked route's vehicle does: drive, wait, serve, rest and reload.
//!   `enclosed_breaks` first retimes the route for an answer in VROOM's format.

mod coverage;
mod enclosed_breaks;
mod events;
mod labelling;
mod legs;
mod loads;
mod permissions;
mod report;
mod route_check;
#[cfg(test)]
mod tests;
mod timetable;
mod verdict;

pub use enclosed_breaks::enclose_breaks;
pub use events::{Activity, Event, events};
pub use report::{CheckedRoute, Rest, Visit};
pub use verdict::check;
