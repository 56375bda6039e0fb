//! Keeps each tour's evaluation of its constraints up to date, and confirms it before a commit.

use super::models::Model;
use super::objective::Objective;
use super::tour::Tour;
use super::tours::Tours;
use crate::evaluate::timetable::{Placement, has_choices};
use crate::evaluate::{Edit, RouteEvaluation, RouteView, Violations, permits};
use crate::problem::{Features, Node};
use crate::search::simd::Legs;

impl Tour {
    /// Applies `update` to the evaluation, and renews the cost of hours. `route` lacks only the
    /// tour's nodes.
    #[inline(always)]
    fn update(
        &mut self,
        route: &RouteView,
        objective: &Objective,
        update: impl FnOnce(&mut RouteEvaluation, &RouteView),
    ) {
        if self.size() == 0 {
            (self.violations, self.hours_cost) = (Violations::default(), 0.0);
            return;
        }
        let route = &RouteView { nodes: self.stops.nodes(), ..*route };
        update(&mut self.evaluation, route);
        let violations = self.evaluation.violations(route);
        (self.violations, self.hours_cost) = (violations, objective.hours_cost(route, &violations));
    }

    #[inline(never)]
    fn follow<M: Model>(
        &mut self,
        route: &RouteView,
        objective: &Objective,
        edit: &Edit,
        placement: Placement,
    ) {
        self.update(
            &RouteView { features: route.features & M::FEATURES, ..*route },
            objective,
            #[inline(always)]
            |evaluation, route| evaluation.follow(route, edit, placement),
        );
    }
}

impl<'a, L: Legs, M: Model> Tours<'a, L, M> {
    /// The view that the constraints have of `nodes` driven by a vehicle of the given type.
    #[inline(always)]
    pub fn route<'b>(&self, vehicle: usize, nodes: &'b [Node]) -> RouteView<'b>
    where
        'a: 'b,
    {
        RouteView { nodes, features: self.features(), ..self.views[vehicle] }
    }

    #[inline(always)]
    pub fn route_of<'b>(&self, tour: &'b Tour) -> RouteView<'b>
    where
        'a: 'b,
    {
        self.route(tour.vehicle, tour.stops.nodes())
    }

    /// Changes a tour's evaluation by `update`, unless the model is plain.
    #[inline(always)]
    pub(super) fn reevaluate(
        &mut self,
        slot: usize,
        update: impl FnOnce(&mut RouteEvaluation, &RouteView),
    ) {
        if !M::PLAIN {
            let route = self.route(self.tours[slot].vehicle, &[]);
            self.tours[slot].update(&route, &self.objective, update);
        }
    }

    /// Updates a tour's evaluation after an insertion or a removal.
    #[inline(always)]
    pub(super) fn follow(&mut self, slot: usize, edit: &Edit, placement: Placement) {
        let tour = &mut self.tours[slot];
        tour.follow::<M>(&self.views[tour.vehicle], &self.objective, edit, placement);
        if self.has_values() {
            let value = |&node: &Node| self.objective.values[node as usize];
            self.value_gained += edit.sign() * edit.stops.iter().map(value).sum::<f64>();
        }
    }

    /// Looks for a better timetable for one tour.
    #[inline(never)]
    pub fn confirm_tour(&mut self, slot: usize) {
        let route = self.route(self.tours[slot].vehicle, &[]);
        if !M::PLAIN && (has_choices(&route) || route.has(Features::CLOCK)) {
            self.tours[slot].update(&route, &self.objective, |evaluation, route| {
                evaluation.confirm(route, &mut self.labelling);
            });
        }
    }

    /// Gives a tour the timetable of an eager driver, as an edit.
    pub fn time_eagerly(&mut self, slot: usize) {
        self.begin_edit(slot);
        self.reevaluate(slot, RouteEvaluation::evaluate);
    }

    /// Drops a tour's choices of windows and breaks, as an edit that must be rolled back.
    pub fn relax(&mut self, slot: usize) {
        if has_choices(&self.route(self.tours[slot].vehicle, &[])) {
            self.begin_edit(slot);
            self.reevaluate(slot, |evaluation, route| {
                evaluation.timetable.relax(route);
                evaluation.retime(route);
                evaluation.evaluate_sums(route);
            });
        }
    }

    /// Gives the edited tours their best timetables, as far as the budget of labels goes. Returns
    /// whether they keep the rules that no penalty can buy off, such as skills. Under hard limits,
    /// they must also be feasible.
    #[inline(never)]
    pub fn confirm(&mut self) -> bool {
        self.drop_void_edits();
        let instance = self.instance;
        let is_permitted =
            |tour: &Tour| permits(instance, &instance.fleet[tour.vehicle], tour.inner_stops());
        let has_rules = self.has(Features::SKILLS | Features::TASKS);
        if has_rules && !self.edited.iter().all(|&slot| is_permitted(&self.tours[slot])) {
            return false;
        }
        for index in 0..self.edited.len() {
            self.clear_rounding_errors(self.edited[index]);
        }
        if self.has(Features::CHOICES | Features::CLOCK) {
            (0..self.edited.len()).for_each(|index| self.confirm_tour(self.edited[index]));
        }
        !self.has_hard_limits()
            || self.edited.iter().all(|&slot| self.is_feasible(&self.tours[slot]))
    }

    /// Sums a tour's loads afresh if it has a minute overload. Adding and taking away the same loads
    /// can leave a trace, which a capacity of 0 would not tolerate.
    #[inline(always)]
    fn clear_rounding_errors(&mut self, slot: usize) {
        let overload = self.tours[slot].violations.overload;
        if overload > 0.0 && overload < 1e-9 * self.instance.load_unit() {
            self.reevaluate(slot, RouteEvaluation::evaluate_sums);
        }
    }

    /// The most that [`Self::confirm`] could take off the change in price.
    #[inline(always)]
    pub fn most_gain_by_confirming(&self) -> f64 {
        let of_tour = |tour: &Tour| {
            let (route, evaluation) = (self.route_of(tour), &tour.evaluation);
            let penalty = tour.penalties.time * tour.violations.time_violation;
            if tour.size() == 0 || !has_choices(&route) && !route.has(Features::CLOCK) {
                return 0.0;
            }
            if !has_choices(&route) {
                return evaluation.clock.most_gain(&route, penalty);
            }
            let wages = route.wages(evaluation.timetable.least_duration(&route))
                + route.setup_cost(tour.violations.setup_time);
            penalty + tour.hours_cost - (wages + self.objective.balance_penalty.least())
        };
        self.edited.iter().map(|&slot| of_tour(&self.tours[slot])).sum()
    }
}
