//! The savings list, and how strongly each of its merges attracts an ant.

use super::pheromone::Pheromone;
use crate::problem::{Instance, Node};
use crate::tuning::CONSTRUCTION;
use crate::workers::Workers;

/// Serving `to` right after `from`, instead of on two routes.
#[derive(Clone, Copy, Debug, Default)]
pub struct Merge {
    pub from: Node,
    pub to: Node,
    /// The index of the pair among those that the list was made from.
    pub arc: u32,
    /// The saving as a share of [`Instance::twice_longest_leg`].
    pub saving: f32,
}

/// The merges whose saving is not negative, the largest saving first. After a halt the list may be
/// incomplete and unsorted.
#[derive(Clone, Debug)]
pub struct Savings(pub Vec<Merge>);

impl Savings {
    /// The savings of equation 8.
    pub fn new(
        instance: &Instance,
        pairs: impl Iterator<Item = (Node, Node)>,
        workers: &Workers,
    ) -> Self {
        Self::radial(instance, pairs, 0.0, workers)
    }

    /// Savings that favour legs towards and away from the depot (Paessens, 1988):
    /// `s(i, j) + radial_weight × |d(0, i) − d(0, j)|`.
    pub fn radial(
        instance: &Instance,
        pairs: impl Iterator<Item = (Node, Node)>,
        radial_weight: f64,
        workers: &Workers,
    ) -> Self {
        // A merge also saves a vehicle. `fixed` is the least fixed cost, converted to a distance.
        // It is capped, so that it does not drown the differences between savings.
        let fixed = instance.fleet.iter().map(|v| v.fixed_cost / v.distance_cost.max(1e-100));
        let fixed =
            fixed.fold(CONSTRUCTION.most_fixed_saving * instance.twice_longest_leg(), f64::min);
        let mut ends: Vec<_> =
            instance.fleet.iter().map(|vehicle| instance.ends(vehicle)).collect();
        ends.sort_unstable();
        ends.dedup();
        // The distances from the depot to a node and back, for the vehicle with the shortest round
        // trip.
        let depot_legs = |node: Node| {
            let legs = ends
                .iter()
                .map(|pair| (instance.distance(pair[0], node), instance.distance(node, pair[1])));
            legs.min_by(|a, b| (a.0 + a.1).total_cmp(&(b.0 + b.1))).unwrap_or_default()
        };
        let depot_legs: Vec<_> = (0..instance.nowhere()).map(depot_legs).collect();
        let merges = workers.halt.cut(pairs.enumerate()).filter_map(|(arc, (from, to))| {
            // Equation 8: s(i, j) = d(i, 0) + d(0, j) − d(i, j).
            let ((out_from, back), (out, _)) = (depot_legs[from as usize], depot_legs[to as usize]);
            let mut saving = back + out - instance.distance(from, to);
            if radial_weight > 0.0 {
                saving += radial_weight * (out_from - out).abs();
            }
            // Adding zero turns -0.0, whose bits would sort first, into 0.0.
            let saving = ((saving + fixed) / instance.twice_longest_leg()) as f32 + 0.0;
            (saving >= 0.0).then_some(Merge { from, to, arc: arc as u32, saving })
        });
        let mut merges: Vec<Merge> = merges.collect();
        // The bits of floats that are not negative sort as their values do. Ties go by arc.
        workers.sort(&mut merges, |merge| {
            (u64::from(!merge.saving.to_bits()) << 32) | u64::from(merge.arc)
        });
        Savings(merges)
    }
}

/// The weights of equation 9, `saving^β · τ^α`, by arc and up to a common factor.
///
/// Evaporation scales all weights alike, so only the arcs that gained pheromone are recomputed.
#[derive(Clone, Debug)]
pub struct Attraction {
    pub weights: Vec<f64>,
    /// β · ln(saving), by arc.
    bias: Vec<f64>,
    alpha: f64,
    /// The logarithm of the common factor.
    shift: f64,
}

impl Attraction {
    /// Weights stay between e^-RANGE and e^RANGE, so that their sum is finite and positive.
    const RANGE: f64 = 650.0;

    pub fn new(savings: &Savings, pheromone: &Pheromone, alpha: f64, beta: f64) -> Self {
        let log = |saving: f32| beta * libm::log(f64::from(saving.max(1e-12)));
        let mut bias = vec![log(0.0); pheromone.trails.logs.len()];
        savings.0.iter().for_each(|merge| bias[merge.arc as usize] = log(merge.saving));
        let mut attraction = Self { weights: Vec::new(), bias, alpha, shift: 0.0 };
        attraction.rebase(pheromone);
        attraction
    }

    /// Recomputes the weights of the `arcs` whose trails have grown.
    pub fn refresh(&mut self, pheromone: &Pheromone, arcs: &[usize]) {
        for &arc in arcs {
            let log = self.log_weight(pheromone, arc) - self.shift;
            if log > Self::RANGE {
                return self.rebase(pheromone);
            }
            self.weights[arc] = libm::exp(log.max(-Self::RANGE));
        }
    }

    fn log_weight(&self, pheromone: &Pheromone, arc: usize) -> f64 {
        self.bias[arc] + self.alpha * pheromone.trails.logs[arc]
    }

    /// Recomputes all weights, with a common factor that makes the largest 1.
    fn rebase(&mut self, pheromone: &Pheromone) {
        let logs = (0..self.bias.len()).map(|arc| self.log_weight(pheromone, arc));
        let shift = logs.clone().fold(f64::MIN, f64::max);
        self.weights = logs.map(|log| libm::exp((log - shift).max(-Self::RANGE))).collect();
        self.shift = shift;
    }
}
