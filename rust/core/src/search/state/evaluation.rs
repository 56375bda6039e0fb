//! Keeps each tour's evaluation of its constraints up to date, in the full model.

use super::models::Model;
use super::tour::Tour;
use super::tours::Tours;
use crate::evaluate::{RouteView, Violations};
use crate::problem::Node;
use crate::search::simd::Legs;

impl<'a, L: Legs, M: Model> Tours<'a, L, M> {
    /// The view that the constraints have of `nodes` driven by a vehicle of the given type.
    #[inline(always)]
    pub fn route<'b>(&self, vehicle: usize, nodes: &'b [Node]) -> RouteView<'b>
    where
        'a: 'b,
    {
        let (instance, vehicle) = (self.instance, &self.instance.fleet[vehicle]);
        let times = &self.tables.of_profile(vehicle.extras.profile).times;
        RouteView { instance, vehicle, nodes, times: &times.values, width: times.width }
    }

    /// Recomputes a tour's violations, cost of hours and value from its stops.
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
