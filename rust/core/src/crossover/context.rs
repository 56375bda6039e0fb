//! What a crossover reads besides its two parents.

use super::edge_frequencies::EdgeFrequencies;
use crate::problem::{Instance, Node};
use crate::search::{Neighbours, Penalties};
use crate::workers::Halt;

pub struct Crossover<'a> {
    pub instance: &'a Instance,
    pub neighbours: &'a Neighbours,
    /// What a typical leg costs, and by node the factor on that nearby.
    pub typical_leg: f64,
    pub scales: &'a [f32],
    /// By node, the penalties that its routes have had.
    pub penalties: &'a [Penalties],
    pub frequencies: &'a EdgeFrequencies,
    /// What it costs to take a unit of entropy from that.
    pub entropy_price: f64,
    pub halt: &'a Halt,
}

impl Crossover<'_> {
    /// The price of a unit of [`Score::excess`](crate::problem::Score) near a customer.
    pub(super) fn excess_price(&self, customer: Node) -> f64 {
        let (instance, penalties) = (self.instance, self.penalties[customer as usize]);
        let (load, time) =
            (penalties.load * instance.load_unit(), penalties.time * instance.time_unit());
        if instance.is_timed() { load.max(time) } else { load }
    }
}
