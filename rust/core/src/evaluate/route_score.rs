//! The score of a whole route.

use super::route_evaluation::Ledger;
use super::route_view::Drive;
use crate::problem::{Instance, Node, Score};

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
