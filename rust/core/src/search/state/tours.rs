//! All routes under search, and the edits to them, which can be undone.
//!
//! A move edits some tours and then calls [`Tours::commit`] or [`Tours::roll_back`]. Position 0 of
//! a tour is its start depot, and leg i runs from position i to position i + 1.

use std::marker::PhantomData;

use super::models::Model;
use super::objective::Objective;
use super::penalties::Penalties;
use super::tour::{Prefix, Tour};
use crate::evaluate::DurationSegment;
use crate::evaluate::constraints::reloads;
use crate::problem::{DEPOT, Instance, Node, Plan, Route, SpareVehicles, entry};
use crate::search::simd::{Legs, Tables, marked_fixed, unmarked};

/// The slot of a customer's tour and its position on it, as of the last commit.
#[derive(Clone, Copy, Debug, Default)]
pub struct TourPosition {
    pub tour: u32,
    pub at: u32,
}

impl TourPosition {
    const UNSERVED: TourPosition = TourPosition { tour: u32::MAX, at: 0 };
}

/// The state of a search. `L` is the source of leg lengths, and `M` the model that is compiled in.
pub struct Tours<'a, L, M> {
    pub instance: &'a Instance,
    pub tables: &'a Tables,
    pub legs: L,
    /// [`Instance::visit`] by node; empty unless the instance is timed.
    pub visits: Vec<DurationSegment>,
    /// [`Instance::return_to_depot`].
    pub depot_return: DurationSegment,
    /// The travel time for one unit of leg length, where times follow from distances.
    pub time_per_length: f32,
    /// By slot.
    pub tours: Vec<Tour>,
    /// The vehicles that no tour uses.
    pub spare: SpareVehicles,
    /// By node.
    pub positions: Vec<TourPosition>,
    /// By node, the load and distance up to it at the last commit; the depot's stay zero. The full
    /// model keeps these in each tour instead, since a depot may occur on many.
    prefixes: Vec<Prefix>,
    /// The slots of the tours that were edited since the last commit.
    pub edited: Vec<usize>,
    /// By slot, each edited tour as it was at the last commit.
    pub saved: Vec<Tour>,
    is_edited: Vec<bool>,
    scratch: [Vec<Node>; 2],
    pub objective: Objective,
    mixed: bool,
    /// A copy of [`Instance::is_reversible`], which the small moves read often.
    pub reversible: bool,
    model: PhantomData<M>,
}

impl<'a, L: Legs, M: Model> Tours<'a, L, M> {
    #[inline(never)]
    pub fn new(instance: &'a Instance, tables: &'a Tables, legs: L) -> Self {
        let timed = if instance.is_timed() { 0..instance.nowhere() } else { 0..0 };
        Self {
            instance,
            tables,
            legs,
            visits: timed.map(|node| instance.visit(node)).collect(),
            depot_return: instance.return_to_depot(),
            time_per_length: (legs.unit() / instance.speed) as f32,
            tours: Vec::new(),
            spare: SpareVehicles::default(),
            positions: vec![TourPosition::UNSERVED; instance.demands.len()],
            prefixes: vec![Prefix::default(); instance.demands.len()],
            edited: Vec::new(),
            saved: Vec::new(),
            is_edited: Vec::new(),
            scratch: Default::default(),
            objective: Objective::default(),
            mixed: instance.fleet.len() > 1
                && !instance.customers().any(|at| instance.fixed_edge(at).is_pin()),
            reversible: instance.is_reversible(),
            model: PhantomData,
        }
    }

    /// Replaces all tours by the routes of `plan`, and adds empty tours up to a total of `slots`.
    #[inline(never)]
    pub fn load(&mut self, plan: &Plan, slots: usize) {
        let slots = slots.max(plan.routes.len()).max(self.tours.len());
        self.tours.resize_with(slots, Tour::default);
        self.saved.resize_with(slots, Tour::default);
        self.is_edited.resize(slots, false);
        self.spare = SpareVehicles::new(&self.instance.fleet, &plan.routes);
        for slot in 0..slots {
            let route = plan.routes.get(slot);
            self.tours[slot].vehicle = route.map_or(0, |route| route.vehicle);
            self.set_customers(slot, route.map_or(&[], |route| &route.stops));
            self.reindex(slot);
        }
    }

    pub fn add_slot(&mut self) {
        self.tours.push(Tour::default());
        self.saved.push(Tour::default());
        self.is_edited.push(false);
        self.set_customers(self.tours.len() - 1, &[]);
    }

    #[inline(always)]
    pub fn set_penalties(&mut self, slot: usize, penalties: Penalties) {
        (self.tours[slot].penalties, self.saved[slot].penalties) = (penalties, penalties);
    }

    pub fn plan(&self) -> Plan {
        let used = self.tours.iter().filter(|tour| tour.size() > 0);
        let route =
            |tour: &Tour| Route::new(self.instance, tour.vehicle, tour.inner_stops().to_vec());
        Plan::new(self.instance, used.map(route).collect())
    }

    /// Where a customer was served at the last commit, if it was.
    #[inline(always)]
    pub fn position(&self, customer: Node) -> Option<TourPosition> {
        Some(self.positions[customer as usize]).filter(|position| !M::FULL || position.at > 0)
    }

    /// The load and distance up to a position of a tour that has no uncommitted edits.
    #[inline(always)]
    pub fn prefix(&self, tour: &Tour, at: usize) -> Prefix {
        match M::FULL {
            true => tour.evaluated.prefixes[at],
            false => self.prefixes[tour.stops.nodes()[at] as usize],
        }
    }

    /// The leg lengths for a vehicle of the given type.
    #[inline(always)]
    pub fn legs_of(&self, vehicle: usize) -> L {
        match M::FULL {
            true => self.legs.of_profile(self.instance.fleet[vehicle].extras.profile),
            false => self.legs,
        }
    }

    #[inline(always)]
    pub fn is_timed(&self) -> bool {
        !M::PLAIN && self.instance.is_timed()
    }

    /// Whether tours may change their vehicle types. That takes a mixed fleet, and tours that are
    /// not pieces of a longer route.
    #[inline(always)]
    pub fn is_mixed(&self) -> bool {
        !M::PLAIN && self.mixed
    }

    #[inline(always)]
    pub fn travel(&self, from: Node, to: Node) -> f64 {
        self.tables.travel(self.instance, from, to)
    }

    /// Converts a sum of leg lengths to the instance's unit of distance.
    #[inline(always)]
    pub fn length(&self, legs: f32) -> f64 {
        f64::from(legs) * self.legs.unit()
    }

    /// Saves a tour before its first edit since the last commit.
    #[inline(always)]
    fn begin_edit(&mut self, slot: usize) {
        if !std::mem::replace(&mut self.is_edited[slot], true) {
            self.edited.push(slot);
            let (tour, saved) = (&mut self.tours[slot], &mut self.saved[slot]);
            saved.stops.copy_from(&tour.stops);
            (saved.vehicle, saved.distance, saved.load) = (tour.vehicle, tour.distance, tour.load);
            if M::FULL {
                // Every edit recomputes the evaluation, so it need not be copied.
                std::mem::swap(&mut tour.evaluated, &mut saved.evaluated);
            } else if !M::PLAIN {
                saved.timing = tour.timing;
                if !self.instance.has_plain_durations() {
                    saved.timeline.copy_from(&tour.timeline, tour.stops.len());
                }
            }
        }
    }

    /// Undoes all edits since the last commit.
    #[inline(always)]
    pub fn roll_back(&mut self) {
        while let Some(slot) = self.edited.pop() {
            self.is_edited[slot] = false;
            let (tour, saved) = (&mut self.tours[slot], &mut self.saved[slot]);
            if (!M::PLAIN && tour.vehicle != saved.vehicle)
                || (tour.size() == 0) != (saved.size() == 0)
            {
                self.spare.exchange(tour.vehicle_in_use(), saved.vehicle_in_use());
            }
            std::mem::swap(&mut tour.stops, &mut saved.stops);
            (tour.vehicle, tour.distance, tour.load) = (saved.vehicle, saved.distance, saved.load);
            if M::FULL {
                std::mem::swap(&mut tour.evaluated, &mut saved.evaluated);
            } else if !M::PLAIN {
                tour.timing = saved.timing;
                std::mem::swap(&mut tour.timeline, &mut saved.timeline);
            }
        }
    }

    /// Keeps the edits, and calls `changed` with the slot of each tour whose stops or vehicle
    /// differ from before.
    #[inline(always)]
    pub fn commit(&mut self, mut changed: impl FnMut(&Self, usize)) {
        if M::FULL {
            let gone = self.edited.iter().flat_map(|&slot| self.saved[slot].inner_stops());
            gone.for_each(|&node| self.positions[node as usize] = TourPosition::UNSERVED);
        }
        while let Some(slot) = self.edited.pop() {
            self.is_edited[slot] = false;
            let (tour, saved) = (&mut self.tours[slot], &self.saved[slot]);
            let same = tour.vehicle == saved.vehicle && tour.stops.nodes() == saved.stops.nodes();
            if same && !M::FULL {
                (tour.distance, tour.load) = (saved.distance, saved.load);
                tour.timing = saved.timing;
                continue;
            }
            self.reindex(slot);
            if !same {
                changed(self, slot);
            }
        }
    }

    /// Records a tour's positions and prefixes. Its load and distance are summed afresh, so that
    /// rounding errors cannot build up.
    #[inline(always)]
    fn reindex(&mut self, slot: usize) {
        let tour = &mut self.tours[slot];
        let (legs, unit) = (tour.stops.legs(), self.legs.unit());
        let mut sums = Prefix::default();
        if M::FULL {
            tour.evaluated.prefixes.clear();
            tour.evaluated.prefixes.push(sums);
        }
        let customers = &tour.stops.nodes()[1..legs.len() - 1];
        for (before, (&node, &leg)) in customers.iter().zip(legs).enumerate() {
            sums.load += self.instance.demands[node as usize];
            sums.distance += f64::from(unmarked(leg)) * unit;
            self.positions[node as usize] =
                TourPosition { tour: slot as u32, at: before as u32 + 1 };
            match M::FULL {
                true => tour.evaluated.prefixes.push(sums),
                false => self.prefixes[node as usize] = sums,
            }
        }
        (tour.load, tour.distance) =
            (sums.load, sums.distance + f64::from(unmarked(legs[tour.size()])) * unit);
    }

    /// Inserts `node` after position `after`. An empty tour takes its vehicle from the spare ones.
    ///
    /// In the full model, this and [`Self::remove`] must be followed by [`Self::reevaluate`].
    #[inline(always)]
    pub fn insert(&mut self, slot: usize, after: usize, node: Node) {
        self.begin_edit(slot);
        let legs = self.legs_of(self.tours[slot].vehicle);
        let tour = &mut self.tours[slot];
        if tour.size() == 0 {
            self.spare.take(tour.vehicle);
        }
        let (nodes, old) = (tour.stops.nodes(), tour.stops.legs()[after]);
        let there = legs.between(nodes[after], node);
        let onward = legs.between(node, nodes[after + 1]);
        tour.stops.insert(after + 1, node, self.legs.point(node), onward);
        tour.stops.set_leg(after, there);
        tour.distance += (f64::from(there) + f64::from(onward) - f64::from(old)) * self.legs.unit();
        tour.load += self.instance.demands[node as usize];
        let busy = self.extra_busy_time(&self.tours[slot].stops.nodes()[after..after + 3]);
        self.retime_edit(slot, after, [after + 1, after + 2], busy);
    }

    /// Takes out `count` customers from position `at` on, and adds them to `removed`.
    #[inline(always)]
    pub fn remove(&mut self, slot: usize, at: usize, count: usize, removed: &mut Vec<Node>) {
        self.begin_edit(slot);
        let vehicle_legs = self.legs_of(self.tours[slot].vehicle);
        let busy = self.extra_busy_time(&self.tours[slot].stops.nodes()[at - 1..=at + count]);
        let tour = &mut self.tours[slot];
        let (nodes, legs) = (tour.stops.nodes(), tour.stops.legs());
        let shortcut = vehicle_legs.between(nodes[at - 1], nodes[at + count]);
        let (mut saved, mut load) = (f64::from(legs[at - 1]) - f64::from(shortcut), 0.0);
        for (&node, &leg) in nodes[at..at + count].iter().zip(&legs[at..at + count]) {
            removed.push(node);
            saved += f64::from(leg);
            load += self.instance.demands[node as usize];
        }
        tour.stops.remove(at, count);
        tour.stops.set_leg(at - 1, shortcut);
        tour.distance -= saved * self.legs.unit();
        tour.load -= load;
        if tour.size() == 0 {
            // Between two depots, even an empty tour has a leg.
            let rest = if M::FULL { f64::from(shortcut) * self.legs.unit() } else { 0.0 };
            (tour.distance, tour.load) = (rest, 0.0);
            self.spare.release(tour.vehicle);
        }
        self.retime_edit(slot, at - 1, [at + count, at], -busy);
    }

    /// Reverses the stops after position `i` up to position `j`. Routes must be reversible, and the
    /// model must not be the full one.
    #[inline(never)]
    pub fn reverse(&mut self, slot: usize, i: usize, j: usize) {
        self.begin_edit(slot);
        let tour = &mut self.tours[slot];
        tour.stops.reverse(i + 1..j + 1);
        for at in [i, j] {
            let (nodes, old) = (tour.stops.nodes(), tour.stops.legs()[at]);
            let leg = self.legs.between(nodes[at], nodes[at + 1]);
            tour.stops.set_leg(at, leg);
            tour.distance += (f64::from(leg) - f64::from(old)) * self.legs.unit();
        }
        self.retime(slot);
    }

    #[inline(always)]
    pub fn set_vehicle(&mut self, slot: usize, vehicle: usize) {
        self.begin_edit(slot);
        let tour = &mut self.tours[slot];
        let before = tour.vehicle_in_use();
        tour.vehicle = vehicle;
        self.spare.exchange(before, tour.vehicle_in_use());
        if M::FULL {
            self.rewrite([slot], |_, [before], after| after.extend_from_slice(before));
        }
    }

    /// Replaces the customers of one or two tours. For each index into `slots`, `list` is given the
    /// old customers of all these tours, and writes the new customers of that one.
    #[inline(never)]
    pub fn rewrite<const N: usize>(
        &mut self,
        slots: [usize; N],
        list: impl Fn(usize, [&[Node]; N], &mut Vec<Node>),
    ) {
        slots.iter().for_each(|&slot| self.begin_edit(slot));
        let mut lists = std::mem::take(&mut self.scratch);
        for (index, customers) in lists[..N].iter_mut().enumerate() {
            customers.clear();
            list(index, slots.map(|slot| self.tours[slot].inner_stops()), customers);
        }
        for (slot, customers) in slots.into_iter().zip(&mut lists) {
            if M::FULL {
                reloads::tidy(self.instance, customers);
            }
            let before = self.tours[slot].vehicle_in_use();
            self.set_customers(slot, customers);
            if before != self.tours[slot].vehicle_in_use() {
                self.spare.exchange(before, self.tours[slot].vehicle_in_use());
            }
        }
        self.scratch = lists;
    }

    /// Rebuilds a tour's stops, totals and timing from a list of customers.
    #[inline(never)]
    fn set_customers(&mut self, slot: usize, customers: &[Node]) {
        let (instance, vehicle) = (self.instance, self.tours[slot].vehicle);
        let [mut from, end] =
            if M::FULL { instance.ends(&instance.fleet[vehicle]) } else { [DEPOT; 2] };
        let legs = self.legs_of(vehicle);
        let tour = &mut self.tours[slot];
        tour.stops.clear();
        let (mut distance, mut load) = (0.0, 0.0);
        for index in 0..=customers.len() {
            let to = customers.get(index).copied().unwrap_or(end);
            let leg = match instance.fixed_length(from, to) {
                Some(length) => marked_fixed((length / legs.unit()) as f32),
                None => legs.between(from, to),
            };
            tour.stops.push(from, self.legs.point(from), leg);
            distance += f64::from(unmarked(leg));
            load += entry(&instance.demands, to);
            from = to;
        }
        tour.stops.push(end, self.legs.point(end), 0.0);
        (tour.distance, tour.load) = (distance * self.legs.unit(), load);
        if M::FULL { self.reevaluate(slot) } else { self.retime(slot) }
    }
}
