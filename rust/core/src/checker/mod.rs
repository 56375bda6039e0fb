//! Prices and verifies routes by driving them. It reads the problem as stated and shares no
//! summary or cached value with the search.

mod choices;
mod coverage;
mod legs;
mod loads;
mod permissions;
mod report;
mod route_check;
mod timetable;
mod verdict;

pub use report::{CheckedRoute, Rest, Visit};
pub use verdict::check;
