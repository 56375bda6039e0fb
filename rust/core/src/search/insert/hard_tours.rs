//! Tours under hard limits, into which tasks are inserted outside the annealing.

use super::insertion::Insertion;
use super::unserved::UnservedTasks;
use crate::problem::{Instance, Plan};
use crate::search::simd::{Lookup, Tables};
use crate::search::state::{General, Penalties, Tours};

/// Under hard limits, any positive penalties will do.
const UNIT_PENALTIES: Penalties = Penalties { load: 1.0, time: 1.0 };

/// The last tour is kept empty, for a new route. Timetables are labelled only to make an insertion
/// feasible, and not to shorten a route that is about to change again.
pub type HardTours<'a> = Tours<'a, Lookup<'a>, General>;

impl<'a> HardTours<'a> {
    pub(super) fn of_plan(instance: &'a Instance, tables: &'a Tables, plan: &Plan) -> Self {
        let mut tours = Tours::new(instance, tables, Lookup::new(instance, tables));
        tours.objective = UnservedTasks::by_merit(instance).objective(instance);
        tours.labelling.allow(0);
        tours.load(plan, plan.routes.len() + 1);
        for slot in 0..=plan.routes.len() {
            tours.set_penalties(slot, UNIT_PENALTIES);
            tours.label_if_infeasible(slot);
        }
        tours
    }

    pub(super) fn keep_last_tour_empty(&mut self) {
        if self.tours.last().is_some_and(|tour| tour.size() > 0) {
            self.add_slot();
            self.set_penalties(self.tours.len() - 1, UNIT_PENALTIES);
        }
    }

    /// Makes an insertion, if one was found, and returns whether its tour is feasible. The caller
    /// commits or rolls back.
    pub(super) fn accept_if_feasible(&mut self, insertion: &Insertion) -> bool {
        let Some(slot) = self.accept(insertion) else { return false };
        if !self.is_feasible(&self.tours[slot]) {
            self.time_eagerly(slot);
            self.label_if_infeasible(slot);
        }
        self.confirm()
    }

    fn label_if_infeasible(&mut self, slot: usize) {
        if !self.is_feasible(&self.tours[slot]) {
            self.labelling.allow(isize::MAX);
            self.confirm_tour(slot);
            self.labelling.allow(0);
        }
    }
}
