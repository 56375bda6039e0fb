//! What a crossover reads besides its two parents.

use super::edge_frequencies::EdgeFrequencies;
use crate::problem::{Features, Instance, Node};
use crate::search::{Neighbours, Penalties};
use crate::workers::Halt;

/// The data that the crossovers of one batch share. [`Crossover::cross`] makes one crossover.
pub struct Crossover<'a> {
    pub instance: &'a Instance,
    pub neighbours: &'a Neighbours,
    /// The cost of a typical leg.
    pub typical_leg: f64,
    /// By node, the factor on the temperature around it.
    pub scales: &'a [f32],
    /// By node, the mean penalties of the routes that served it while the ants were annealed.
    pub penalties: &'a [Penalties],
    /// The edge frequencies of the population.
    pub frequencies: &'a EdgeFrequencies,
    /// The cost of lowering the entropy of `frequencies` by 1.
    pub entropy_rate: f64,
    pub halt: &'a Halt,
}

impl Crossover<'_> {
    /// The price of a unit of [`Score::excess`](crate::problem::Score) near a customer.
    pub(super) fn excess_price(&self, customer: Node) -> f64 {
        let (instance, penalties) = (self.instance, self.penalties[customer as usize]);
        let (load, time) =
            (penalties.load * instance.load_unit(), penalties.time * instance.time_unit());
        if instance.has(Features::TIMED) { load.max(time) } else { load }
    }
}
