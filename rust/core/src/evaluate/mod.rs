//! What routes cost and by how much they break their limits, as the search works that out. The
//! checker answers the same questions with code of its own.
//!
//! - `segment`: the [`DurationSegment`], which sums up the timing of consecutive stops.
//! - `timetable/`: a route's timing, with its choices of windows and breaks.
//! - `traffic`: the time that a leg takes at some hour, which `traffic_tables` can estimate quickly.
//! - `clock/`: traffic, paid lateness, rests and ride times, which need a drive along the route.
//! - `constraints/`: a module for each other constraint. Each is shown a `route_view`.
//! - `route_evaluation`: joins all those into one route's [`Violations`].
//! - `permissions`: joins the constraints that have no penalty, and only permit or forbid a route.
//! - `route_score`, `plan_score`: the scores of whole routes and plans, with the prices of
//!   `balance` and of `preferences` for vehicles.
//! - `summary`: a quick estimate of a route's score on any vehicle.
//! - `obstacles`: proofs that a customer, or a whole problem, cannot be served.
//! - `vehicle_bound`: proofs that some stops need so many vehicles.

pub mod balance;
mod clock;
pub mod constraints;
mod obstacles;
mod permissions;
mod plan_score;
pub mod preferences;
mod route_evaluation;
mod route_score;
mod route_view;
mod segment;
mod summary;
pub mod timetable;
mod traffic;
mod traffic_tables;
mod vehicle_bound;
mod violations;

pub use balance::BalancePenalty;
pub use clock::Drive;
pub use obstacles::{obstacles, shortages, unservable};
pub use permissions::{keep_permitted_stops, permits};
pub use route_evaluation::RouteEvaluation;
pub use route_score::{evaluate_route, quick_score, score_route};
pub use route_view::{Addition, Edit, LegSum, RouteView};
pub use segment::DurationSegment;
pub use traffic_tables::TrafficTables;
pub use vehicle_bound::vehicle_bound;
pub use violations::Violations;
