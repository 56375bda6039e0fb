//! Builds one feasible route at a time, by insertion.

use super::customers::ANY_PRICE_ON_TIME;
use super::hard_tours::HardTours;
use super::insertion::{Insertion, InsertionSearch};
use crate::problem::{Instance, Node, Plan};
use crate::search::simd::Tables;

/// The slot of the only tour.
const SLOT: usize = 0;

/// The route keeps every limit at all times. The caller counts the vehicles and the served tasks.
pub struct RouteBuilder<'a> {
    tours: HardTours<'a>,
    search: InsertionSearch,
}

impl<'a> RouteBuilder<'a> {
    pub fn new(instance: &'a Instance, tables: &'a Tables) -> Self {
        let tours = HardTours::of_plan(instance, tables, &Plan::default());
        let mut search = InsertionSearch::default();
        search.set_limits(&tours.objective, false);
        Self { tours, search }
    }

    pub fn stops(&self) -> &[Node] {
        self.tours.tours[SLOT].inner_stops()
    }

    /// Starts a route on a type of vehicle with the task of `leader`. Returns whether that is
    /// feasible.
    pub fn open(&mut self, vehicle: usize, leader: Node) -> bool {
        let task = self.tours.instance.task(leader);
        let alone = self.search.on_new_tour(&self.tours, (SLOT, vehicle), task, ANY_PRICE_ON_TIME);
        alone.is_some_and(|insertion| self.insert(&insertion))
    }

    /// The cheapest feasible insertion of a task into the open route, and the cost that it adds.
    pub fn cheapest(&mut self, leader: Node) -> Option<(f64, Insertion)> {
        let (task, mut best) =
            (self.tours.instance.task(leader), Insertion::below(ANY_PRICE_ON_TIME, leader));
        self.search.try_tour(&self.tours, SLOT, &task, &mut best);
        let value = |(_, node): (usize, Node)| self.tours.objective.values[node as usize];
        best.slot().map(|_| (best.price + best.addition.stops().map(value).sum::<f64>(), best))
    }

    /// Makes an insertion unless it turns out to be infeasible, and returns whether it did.
    pub fn insert(&mut self, insertion: &Insertion) -> bool {
        let is_feasible = self.tours.accept_if_feasible(insertion);
        self.keep_if(is_feasible)
    }

    /// Lets every stop take its earliest window, if that is feasible, which makes room at the end.
    pub fn time_eagerly(&mut self) {
        self.tours.time_eagerly(SLOT);
        self.tours.confirm_tour(SLOT);
        self.keep_if(self.tours.is_feasible(&self.tours.tours[SLOT]));
    }

    /// Ends the open route, and returns its stops.
    pub fn close(&mut self) -> Vec<Node> {
        let stops = self.stops().to_vec();
        self.tours.rewrite([SLOT], |_, _, _| ());
        self.keep_if(true);
        stops
    }

    fn keep_if(&mut self, keeps: bool) -> bool {
        match keeps {
            true => self.tours.commit(|_, _| ()),
            false => self.tours.roll_back(),
        }
        keeps
    }
}
