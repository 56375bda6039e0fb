//! What the search of the full model minimises beyond distance and penalties.

use crate::evaluate::{BalancePenalty, Violations};
use crate::problem::VehicleType;

#[derive(Clone, Debug, Default)]
pub struct Objective {
    /// No tour may break a limit, and any task may be left out. Otherwise limits are soft, and
    /// only tasks that are served for their prize may.
    pub hard: bool,
    /// By node, what serving it takes off the price; empty if nothing is ever left out.
    pub values: Vec<f64>,
    pub balance_penalty: BalancePenalty,
}

impl Objective {
    #[inline(always)]
    pub fn hours_cost(&self, vehicle: &VehicleType, violations: &Violations) -> f64 {
        vehicle.terms.duration_cost * violations.duration
            + self.balance_penalty.price(violations.duration)
    }
}
