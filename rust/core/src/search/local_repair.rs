//! A short walk that mends a few places of a plan, and gives up once it has little hope.

use crate::problem::{Node, Score};
use crate::tuning::ANNEALING;

/// Costs that differ by less than this share of a leg are those of the same routes.
const SAME: f64 = 1e-4;

pub struct LocalRepair<'a> {
    /// The customers at which steps start, unless a route breaks a limit.
    pub centres: &'a [Node],
    /// The cost to beat.
    pub cost_to_beat: f64,
    /// What its result is expected to be charged besides.
    pub expected_charge: f64,
    /// What a typical leg costs.
    pub leg_cost: f64,
}

impl LocalRepair<'_> {
    /// Whether to stop after `steps`, a multiple of `stride`. Until the `best` plan is feasible,
    /// the walk is judged by its present `price`.
    pub fn is_over(&self, steps: u64, stride: u64, best: Score, price: f64) -> bool {
        let behind = (if best.is_feasible() { best.cost } else { price } - self.cost_to_beat)
            / self.leg_cost;
        if best.is_feasible() && behind.abs() < SAME {
            return true;
        }
        let first = ((ANNEALING.repair_steps_per_centre * self.centres.len().max(1)) as u64)
            .next_multiple_of(stride);
        let doubled = steps / first + 1;
        if steps == 0 || !steps.is_multiple_of(first) || !doubled.is_power_of_two() {
            return false;
        }
        let stages = doubled.ilog2();
        stages >= ANNEALING.most_repair_stages
            || behind + self.expected_charge / self.leg_cost
                > 2.0 * ANNEALING.repair_allowance / doubled as f64
            || (best.is_feasible() && behind < 0.0 && stages >= ANNEALING.repair_stages_if_ahead)
    }
}
