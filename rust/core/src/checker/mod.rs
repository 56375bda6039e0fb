//! Prices and verifies routes by driving them. It reads the problem as stated and shares no
//! summary or cached value with the search.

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
