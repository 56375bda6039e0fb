//! The timetable of a route on which the time of day matters: one with traffic, paid lateness,
//! rests or ride times. docs/time.md has the rules.
//!
//! Such a route is driven forwards from a departure time. Every time on it is then a piecewise
//! linear function of that departure, so the cheapest departure is at a breakpoint.
//!
//! - `linear`: times with their slopes, and the distance to the next breakpoint.
//! - `itinerary`: the route's stages, with what the clock adds to them.
//! - `driver`: drives a leg, takes a break or a rest, and serves a stop.
//! - `replay`: drives given choices, and delays pickups to keep their ride times.
//! - `choices`: the best windows, breaks and rests for one departure.
//! - `departure`: the best departure.
//! - `departure_window`: how much earlier or later the route may leave.
//! - `rests`: which rests the report lists.
//! - `schedule`: joins these, and fills in the report.

mod choices;
mod departure;
mod departure_window;
mod driver;
mod itinerary;
mod linear;
mod replay;
mod rests;
mod schedule;

pub use schedule::{is_needed, schedule};
