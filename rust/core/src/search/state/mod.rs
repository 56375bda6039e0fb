//! The state of a search: its tours, their prices, and edits that can be undone.
//!
//! - `models`: the plain, the basic and the full model, for each of which the search is compiled.
//! - `tour`: one route with its totals.
//! - `tours`: all routes, with the edits, commit and roll-back.
//! - `slots`: sets of tours as bit masks.
//! - `prices`: the price of a tour and of an edit.
//! - `penalties`: the charges for overload and time violation, and how they adapt.
//! - `objective`: the further terms of the full model's price.
//! - `timeline`: one tour's departures and latest arrivals, in the basic model.
//! - `retiming`: keeps that timing up to date, and predicts it for a move.
//! - `evaluation`: keeps each tour's `RouteEvaluation` up to date, in the full model.

mod evaluation;
mod models;
mod objective;
mod penalties;
mod prices;
mod retiming;
mod slots;
mod timeline;
mod tour;
mod tours;

pub use models::{Basic, Full, Model, Plain};
pub use objective::Objective;
pub use penalties::{Penalties, PenaltyRule};
pub use slots::{MOST_ROUTES, SLOTS, bits};
pub use timeline::Timeline;
pub use tour::{Prefix, Tour};
pub use tours::{TourPosition, Tours};
