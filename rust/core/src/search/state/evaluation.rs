//! How the tours of the full model keep the ledgers of their constraints.

use super::models::Model;
use super::tour::Tour;
use super::tours::Tours;
use crate::evaluate::{RouteView, Violations};
use crate::problem::Node;
use crate::search::simd::Legs;

impl<'a, L: Legs, M: Model> Tours<'a, L, M> {
    /// `nodes` on a type of vehicle, as the constraints see them.
    #[inline(always)]
    pub fn route<'b>(&self, vehicle: usize, nodes: &'b [Node]) -> RouteView<'b>
    where
        'a: 'b,
    {
        let (instance, vehicle) = (self.instance, &self.instance.fleet[vehicle]);
        let times = &self.tables.of_profile(vehicle.terms.profile).times;
        RouteView { instance, vehicle, nodes, times: &times.values, width: times.width }
    }

    /// Brings a tour's books up to date with its stops.
    #[inline(never)]
    pub fn reevaluate(&mut self, slot: usize) {
        let route = self.route(self.tours[slot].vehicle, &[]);
        let Tour { stops, evaluated, .. } = &mut self.tours[slot];
        let customers = &stops.nodes()[1..stops.len() - 1];
        (evaluated.hours_cost, evaluated.value) = (0.0, 0.0);
        if customers.is_empty() {
            evaluated.evaluation.violations = Violations::default();
            return;
        }
        let violations =
            evaluated.evaluation.summarise(&RouteView { nodes: stops.nodes(), ..route });
        evaluated.hours_cost = self.objective.hours_cost(route.vehicle, &violations);
        if !self.objective.values.is_empty() {
            evaluated.value =
                customers.iter().map(|&node| self.objective.values[node as usize]).sum();
        }
    }
}
