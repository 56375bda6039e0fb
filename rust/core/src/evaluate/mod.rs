//! What routes cost and by how much they break their limits, as the search works that out. The
//! checker answers the same questions with code of its own.
//!
//! - `segment`: the [`DurationSegment`], which sums up the timing of consecutive stops.
//! - `summary`: routes of the basic model, as a distance, a load and a duration segment.
//! - `constraints`: a module for each constraint of the full model. Each is shown a `route_view`.
//! - `route_evaluation`: joins those constraints into one route's [`Violations`].
//! - `permissions`: joins the constraints that have no penalty, and only permit or forbid a route.
//! - `route_score`, `plan_score`: the scores of whole routes and plans, with the price of
//!   `balance`.
//! - `obstacles`: proofs that a customer, or a whole problem, cannot be served.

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
pub use constraints::start_and_end_windows;
pub use obstacles::{obstacles, shortages, unservable};
pub use permissions::{keep_permitted_stops, permits};
pub use route_evaluation::{RouteEvaluation, Violations};
pub use route_score::score_route;
pub use route_view::{Addition, RouteView};
pub use segment::DurationSegment;
