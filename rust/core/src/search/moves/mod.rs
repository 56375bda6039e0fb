//! The small moves, which change a few legs or a vehicle. A segment is a run of consecutive stops.
//!
//! - `prediction`: the `Move` trait, by which a move is priced before it is made.
//! - `two_opt`, `two_opt_star`, `three_opt`, `cross_exchange` and `swap`: one move each.
//! - `neighbour_moves`: draws such moves between a customer and one of its neighbours.
//! - `long_cross_exchange`: looks for a CROSS exchange of long segments.
//! - `forbidden_legs`: looks for a move that replaces a forbidden leg.
//! - `trip_exchange`: swaps whole trips between vehicles that reload.
//! - `vehicle_change`: changes the vehicle types of tours.
//!
//! A function that makes a move leaves its edits uncommitted, for the caller to accept or undo.

mod cross_exchange;
mod forbidden_legs;
mod long_cross_exchange;
mod neighbour_moves;
mod prediction;
mod swap;
mod three_opt;
mod trip_exchange;
mod two_opt;
mod two_opt_star;
mod vehicle_change;

#[cfg(test)]
pub use cross_exchange::{CrossExchange, Segment};
pub use forbidden_legs::replace_forbidden_leg;
pub use long_cross_exchange::long_cross_exchange;
pub use neighbour_moves::{
    or_opt_or_cross_exchange, sequential_three_opt, two_opt_or_two_opt_star,
};
pub use prediction::Move;
pub use swap::Swap;
#[cfg(test)]
pub use three_opt::ThreeOpt;
pub use trip_exchange::exchange_trips;
pub use two_opt::TwoOpt;
#[cfg(test)]
pub use two_opt_star::TwoOptStar;
pub use vehicle_change::{change_vehicles_at_random, choose_vehicles, reassign_vehicle};
