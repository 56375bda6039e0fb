//! When to end a local repair: a short annealing run around a few customers, which gives up once it
//! is unlikely to beat a given cost.

use crate::problem::{Node, Score};
use crate::tuning::ANNEALING;

/// Two costs that differ by less than this share of a leg's cost are taken to be of the same
/// routes.
const SAME: f64 = 1e-4;

/// Where a repair's steps start, and what its result must achieve.
pub struct LocalRepair<'a> {
    /// The customers at which steps start, unless they start from an infeasible tour.
    pub centres: &'a [Node],
    /// The cost of the routes that the result would replace.
    pub cost_to_beat: f64,
    /// What the caller is expected to add to the result's cost before it compares the two.
    pub expected_charge: f64,
    /// The cost of a typical leg, which is the unit of the allowance.
    pub leg_cost: f64,
}

impl LocalRepair<'_> {
    /// Whether to stop after `steps` steps, a multiple of `stride`. The repair is judged by the
    /// cost of its `best` plan if that is feasible, and otherwise by its current `price`.
    ///
    /// It stops as soon as it matches the cost to beat, and otherwise only at the end of a stage.
    pub fn is_over(&self, steps: u64, stride: u64, best: Score, price: f64) -> bool {
        let behind = (if best.is_feasible() { best.cost } else { price } - self.cost_to_beat)
            / self.leg_cost;
        if best.is_feasible() && behind.abs() < SAME {
            return true;
        }
        let first = ((ANNEALING.repair_steps_per_centre * self.centres.len().max(1)) as u64)
            .next_multiple_of(stride);
        // Stage k ends after first × (2^k − 1) steps, where `doubled` is 2^k.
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
