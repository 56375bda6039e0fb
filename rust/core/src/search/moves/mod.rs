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
pub use cross_exchange::{CrossExchange, Stretch};
pub use forbidden_legs::bridge;
pub use long_cross_exchange::weave;
pub use neighbour_moves::{chain, link, trade};
pub use prediction::Move;
pub use swap::Swap;
#[cfg(test)]
pub use three_opt::ThreeOpt;
pub use trip_exchange::exchange_trips;
pub use two_opt::TwoOpt;
#[cfg(test)]
pub use two_opt_star::TailExchange;
pub use vehicle_change::{reassign, settle, shake};
