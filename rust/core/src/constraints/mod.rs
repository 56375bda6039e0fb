//! The constraints of the full model, one to a module, and the [`Ledger`] through which the search
//! sees them all as one [`Measure`].
//!
//! Loads, timing and allowances keep summaries of a route's heads and tails, which join around a
//! further stop in constant time. Skills, shipments and reloads only permit or forbid a route.

mod allowances;
pub mod backhauls;
pub mod balance;
mod breaks;
mod drive;
mod ledger;
pub mod loads;
pub mod reloads;
mod shipments;
pub mod skills;
pub mod timing;

pub use drive::{Addition, Drive};
pub use ledger::{Ledger, Measure};

use crate::model::{Instance, Node, Score, VehicleType};

/// Whether a vehicle may make these stops at all. No price makes up for it if not.
pub fn permits(instance: &Instance, vehicle: &VehicleType, stops: &[Node]) -> bool {
    skills::permit(instance, vehicle, stops)
        && reloads::permit(instance, vehicle, stops)
        && shipments::permit(instance, stops)
}

/// Those of `stops` that the vehicle may make.
pub fn permitted(instance: &Instance, vehicle: &VehicleType, stops: &[Node]) -> Vec<Node> {
    let allowed = |stop: &Node| match instance.customers().contains(stop) {
        true => skills::serves(instance, vehicle, *stop) && !instance.tasks.is_hopeless(*stop),
        false => vehicle.terms.reloads.contains(stop),
    };
    let mut stops: Vec<_> = stops.iter().copied().filter(allowed).collect();
    shipments::keep_whole(instance, &mut stops);
    reloads::tidy(instance, &mut stops);
    stops
}

/// The score of `stops` on a type of vehicle, and their duration.
pub fn appraise(instance: &Instance, vehicle: usize, stops: &[Node]) -> (Score, f64) {
    let vehicle = &instance.fleet[vehicle];
    let [start, end] = instance.ends(vehicle);
    let nodes = [&[start], stops, &[end]].concat();
    let measure = Ledger::default().summarise(&Drive::new(instance, vehicle, &nodes));
    let legs =
        nodes.windows(2).map(|leg| instance.distance_by(vehicle.terms.profile, leg[0], leg[1]));
    let score = Score {
        excess: instance.excess(measure.overload, measure.overtime),
        cost: vehicle.cost(legs.sum()) + vehicle.terms.duration_cost * measure.duration,
        ..Score::default()
    };
    (score, measure.duration)
}
