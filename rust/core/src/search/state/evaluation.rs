//! How the tours of the full model keep the ledgers of their constraints.

use super::models::Model;
use super::tour::Tour;
use super::tours::Tours;
use crate::evaluate::{Drive, Measure};
use crate::problem::Node;
use crate::search::simd::Legs;

impl<'a, L: Legs, M: Model> Tours<'a, L, M> {
    /// `nodes` on a type of vehicle, as the constraints see them.
    #[inline(always)]
    pub fn drive<'b>(&self, vehicle: usize, nodes: &'b [Node]) -> Drive<'b>
    where
        'a: 'b,
    {
        let (instance, vehicle) = (self.instance, &self.instance.fleet[vehicle]);
        let times = &self.tables.of_profile(vehicle.terms.profile).times;
        Drive { instance, vehicle, nodes, times: &times.values, width: times.width }
    }

    /// Brings a tour's books up to date with its stops.
    #[inline(never)]
    pub fn keep_books(&mut self, slot: usize) {
        let drive = self.drive(self.tours[slot].vehicle, &[]);
        let Tour { stops, books, .. } = &mut self.tours[slot];
        let customers = &stops.nodes()[1..stops.len() - 1];
        (books.hours_cost, books.value) = (0.0, 0.0);
        if customers.is_empty() {
            books.ledger.measure = Measure::default();
            return;
        }
        let measure = books.ledger.summarise(&Drive { nodes: stops.nodes(), ..drive });
        books.hours_cost = self.pricing.hours_cost(drive.vehicle, &measure);
        if !self.pricing.values.is_empty() {
            books.value = customers.iter().map(|&node| self.pricing.values[node as usize]).sum();
        }
    }
}
