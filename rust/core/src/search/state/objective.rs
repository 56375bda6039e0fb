//! What the search of the full model minimises beyond distance and penalties.

use crate::evaluate::{BalancePenalty, Violations};
use crate::problem::VehicleType;

#[derive(Clone, Debug, Default)]
pub struct Objective {
    /// Whether limits are hard: no tour may violate one, and any task may stay unserved. Under soft
    /// limits, violations are penalised, and only a task that is served for its prize alone may
    /// stay unserved.
    pub hard: bool,
    /// By node, the amount by which serving it lowers the price. Empty if no task may stay
    /// unserved.
    pub values: Vec<f64>,
    pub balance_penalty: BalancePenalty,
}

impl Objective {
    /// The cost of a route's duration: its wages plus its balance penalty.
    #[inline(always)]
    pub fn hours_cost(&self, vehicle: &VehicleType, violations: &Violations) -> f64 {
        vehicle.extras.duration_cost * violations.duration
            + self.balance_penalty.price(violations.duration)
    }
}
