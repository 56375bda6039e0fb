//! What the search minimises beyond distance and penalties.

use crate::evaluate::{BalancePenalty, RouteView, Violations};
use crate::problem::{Features, Instance, Node};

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
    /// Whether a step may leave the task of `leader` unserved.
    #[inline(always)]
    pub fn may_stay_out(&self, instance: &Instance, leader: Node) -> bool {
        self.hard || instance.tasks.weight(leader) == 0.0
    }

    /// The cost of a route's duration: its wages and its balance penalty. The costs of its lateness
    /// and its set-ups are included.
    #[inline(always)]
    pub fn hours_cost(&self, route: &RouteView, violations: &Violations) -> f64 {
        let Violations { duration, lateness_cost, setup_time, .. } = *violations;
        let mut lateness_and_setups =
            if route.has(Features::LATENESS) { lateness_cost } else { 0.0 };
        if route.has(Features::PAID_SETUPS) {
            lateness_and_setups += route.setup_cost(setup_time);
        }
        match route.duration_has_price() {
            true => {
                route.wages(duration) + self.balance_penalty.price(duration) + lateness_and_setups
            }
            false => lateness_and_setups,
        }
    }
}
