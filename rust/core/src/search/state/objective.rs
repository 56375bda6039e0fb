//! What the search of the full model minimises beyond distance and penalties.

use crate::evaluate::{Measure, Pull};
use crate::problem::VehicleType;

#[derive(Clone, Debug, Default)]
pub struct Pricing {
    /// No tour may break a limit, and any task may be left out. Otherwise limits are soft, and
    /// only tasks that are served for their prize may.
    pub hard: bool,
    /// By node, what serving it takes off the price; empty if nothing is ever left out.
    pub values: Vec<f64>,
    pub pull: Pull,
}

impl Pricing {
    #[inline(always)]
    pub fn hours_cost(&self, vehicle: &VehicleType, measure: &Measure) -> f64 {
        vehicle.terms.duration_cost * measure.duration + self.pull.price(measure.duration)
    }
}
