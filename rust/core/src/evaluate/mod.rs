//! The constraints of the full model, one to a module, and the [`RouteEvaluation`] through which the search
//! sees them all as one [`Violations`].
//!
//! Loads, timing and allowances keep summaries of a route's heads and tails, which join around a
//! further stop in constant time. Skills, shipments and reloads only permit or forbid a route.

pub mod balance;
pub mod constraints;
mod obstacles;
mod permissions;
mod plan_score;
mod route_evaluation;
mod route_score;
mod route_view;
mod segment;
mod summary;

pub use balance::BalancePenalty;
pub use constraints::day;
pub use obstacles::{obstacles, shortages, unservable};
pub use permissions::{permits, permitted};
pub use route_evaluation::{RouteEvaluation, Violations};
pub use route_score::score_route;
pub use route_view::{Addition, RouteView};
pub use segment::DurationSegment;
