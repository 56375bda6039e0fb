//! The state of a search: its tours, their prices, and edits that can be undone.
//!
//! - `models`: the sets of features for which the search is compiled.
//! - `tour`: one route with its totals, and with the `rates` of its vehicle.
//! - `tours`: all routes, with the commit and the roll-back.
//! - `edits`: insertion, removal, reversal and the other changes to a tour.
//! - `evaluation`: keeps each tour's `RouteEvaluation` up to date, and confirms it.
//! - `slots`: sets of tours as bit masks.
//! - `vehicles`: the spare vehicles, and the few types that a step tries.
//! - `prices`: the price of a tour and of an edit.
//! - `penalties`: the charges for overload and time violation, and how they adapt.
//! - `objective`: the further terms of the price.
//! - `preferences`: what stops cost for the vehicle that they are on.

mod edits;
mod evaluation;
mod models;
mod objective;
mod penalties;
mod preferences;
mod prices;
mod rates;
mod slots;
mod tour;
mod tours;
mod vehicles;

pub use models::{Basic, General, Model, Plain};
pub use objective::Objective;
pub use penalties::{PROHIBITIVE, Penalties, PenaltyRule};
pub use slots::{MOST_ROUTES, SLOTS, bits};
pub use tour::{Prefix, Tour};
pub use tours::{TourPosition, Tours};
