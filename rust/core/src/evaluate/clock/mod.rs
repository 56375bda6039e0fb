//! The rules that depend on the time of day: traffic, paid lateness, rests and ride times.
//!
//! No duration segment can state them, so a route is driven forwards from a departure time that it
//! holds. The drive then *freezes* the route's stages: each leg keeps the time that it took, with
//! its rests, and each window is widened by the lateness that was paid for. Scans, moves and most
//! insertions are priced on that timeline, which is right near the present timetable.
//!
//! - `time`: plain times, and times with their slopes in the departure.
//! - `driver`: what a driver does on a leg and at a stop.
//! - `drive`: a whole route with given choices. `rides` follows its ride times, and `outcome` is
//!   its result.
//! - `departure`: the search for the cheapest departure.
//! - `choices`: a labelling algorithm for the windows, breaks and rests of one departure.
//! - `confirmation`: joins those two searches, as far as the budget of labels goes.
//! - `route_clock`: what a route holds of all this while it is edited.

mod choices;
mod confirmation;
mod departure;
mod drive;
mod driver;
mod outcome;
mod rides;
mod route_clock;
mod time;

pub use drive::Drive;
pub use route_clock::RouteClock;
