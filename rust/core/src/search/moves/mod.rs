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
pub use vehicle_change::{change_vehicle_at_random, choose_vehicles, reassign_vehicle};
