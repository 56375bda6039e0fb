//! Drivers' shifts restated in the basic model, which is searched several times as fast as the
//! full.

use std::sync::Arc;

use super::fleet::{VehicleExtras, VehicleType};
use super::node::DEPOT;
use super::stated::Problem;
use crate::tuning::EVALUATION;

/// Whether a customer's window asks for more than the first depot's hours do.
pub fn has_binding_windows(problem: &Problem) -> bool {
    let [opens, closes] = problem.windows[DEPOT as usize];
    let closes = if problem.open_routes { f64::INFINITY } else { closes };
    problem.windows[1..].iter().any(|window| window[0] > opens || window[1] < closes)
}

/// Whether enough customers have narrow windows for those to decide the order of the stops.
pub fn has_narrow_windows(problem: &Problem) -> bool {
    let width = |[opens, closes]: [f64; 2]| closes - opens;
    let limit = EVALUATION.narrow_window_share * width(problem.windows[DEPOT as usize]);
    let narrow = problem.windows[1..].iter().filter(|&&window| width(window) < limit).count();
    EVALUATION.nodes_per_narrow_window * narrow >= problem.windows.len()
}

/// Restates a problem that needs the full model for its shifts alone. Returns whether it could.
///
/// Where no window binds, a shift is a longest duration. Otherwise all vehicles must have the same
/// shift, which then becomes the depot's hours.
pub fn absorb(problem: &mut Problem) -> bool {
    let only_shift = |vehicle: &VehicleType| {
        *vehicle.extras == VehicleExtras { shift: vehicle.extras.shift, ..VehicleExtras::default() }
    };
    let [opens, closes] = problem.windows[DEPOT as usize];
    let hours = |vehicle: &VehicleType| {
        [opens.max(vehicle.extras.shift[0]), closes.min(vehicle.extras.shift[1])]
    };
    let fits =
        |vehicle: &VehicleType| only_shift(vehicle) && hours(vehicle)[0] <= hours(vehicle)[1];
    if problem.depots > 1 || !problem.extras.fit_basic_model() || !problem.fleet.iter().all(fits) {
        return false;
    }
    let common = hours(&problem.fleet[0]);
    if !has_binding_windows(problem) {
        for vehicle in &mut problem.fleet {
            let [from, until] = hours(vehicle);
            let until = if problem.open_routes { vehicle.extras.shift[1] } else { until };
            vehicle.max_duration = vehicle.max_duration.min(until - from);
        }
    } else if !problem.open_routes && problem.fleet.iter().all(|vehicle| hours(vehicle) == common) {
        problem.windows[DEPOT as usize] = common;
    } else {
        return false;
    }
    problem.fleet.iter_mut().for_each(|vehicle| vehicle.extras = Arc::default());
    true
}
