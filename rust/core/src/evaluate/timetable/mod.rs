//! The timing of a route: windows, shifts, set-ups, release times and breaks.
//!
//! A route holds its *choices*: the window that each stop takes, and the leg on which each break
//! falls. With those fixed it is a plain sequence of duration segments, so an insertion is timed in
//! constant time. Better choices are looked for only when a step is about to be accepted.
//!
//! - `stages`: the choices, and the segment that they give to each position of the route.
//! - `timeline`: the earliest departures and latest arrivals along those segments.
//! - `route_timetable`: the [`Timetable`], which keeps both up to date.
//! - `predictions`: the timing that an insertion or a move would give.
//! - `sums`: the short cut for routes on which no vehicle ever waits at a customer.
//! - `eager`: first choices, by a driver who looks one stop ahead.
//! - `break_loads`: the legs that a limit on the load leaves to a break.
//! - `break_moves`: moves breaks towards the middles of their windows.
//! - `labelling`: finds the best of all choices.

mod break_loads;
mod break_moves;
mod eager;
mod labelling;
mod predictions;
mod route_timetable;
mod stages;
mod sums;
mod timeline;

pub use break_loads::{BreakLoads, limits_break_loads};
pub use labelling::Labelling;
pub use predictions::TimingScratch;
pub use route_timetable::Timetable;
pub use stages::{
    Choices, PlacedBreak, Placement, Stage, departure, first_open, has_choices, release,
};
pub use timeline::Timeline;
