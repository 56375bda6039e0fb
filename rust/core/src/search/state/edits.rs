//! The edits to a tour. Each keeps the tour's totals and its evaluation up to date.

use std::ops::Range;

use super::models::Model;
use super::tours::Tours;
use crate::evaluate::constraints::reloads;
use crate::evaluate::timetable::Placement;
use crate::evaluate::{Edit, RouteEvaluation};
use crate::problem::{Features, Node};
use crate::search::simd::{Legs, marked_fixed, unmarked};

impl<L: Legs, M: Model> Tours<'_, L, M> {
    /// Inserts `node` after position `after`. An empty tour takes its vehicle from the spare ones.
    #[inline(always)]
    pub fn insert(&mut self, slot: usize, after: usize, node: Node) {
        self.begin_edit(slot);
        let (tour, mut placement) = (&self.tours[slot], Placement::default());
        let (legs, was_empty) = (self.legs_of(tour.vehicle), tour.size() == 0);
        if was_empty {
            self.vehicles.spare.take(tour.vehicle);
        } else if self.has(Features::CHOICES) {
            placement = tour.evaluation.timetable.placement(&self.route_of(tour), after, node);
        }
        let tour = &mut self.tours[slot];
        let (nodes, old) = (tour.stops.nodes(), tour.stops.legs()[after]);
        let between = [nodes[after], nodes[after + 1]];
        let (there, onward) = (legs.between(between[0], node), legs.between(node, between[1]));
        tour.stops.insert(after + 1, node, self.legs.point(node), onward);
        tour.stops.set_leg(after, there);
        tour.distance += (f64::from(there) + f64::from(onward) - f64::from(old)) * self.legs.unit();
        tour.load += self.instance.demands[node as usize];
        if M::PLAIN {
            return;
        }
        self.add_preference_cost(slot, 1.0, &[node]);
        if was_empty {
            self.value_gained += self.value(node);
            self.reevaluate(slot, RouteEvaluation::evaluate);
            self.confirm_tour(slot);
        } else {
            self.follow(slot, &Edit { after, stops: &[node], inserts: true, between }, placement);
        }
    }

    /// Takes out `count` stops from position `at` on, and adds them to `removed`.
    #[inline(always)]
    pub fn remove(&mut self, slot: usize, at: usize, count: usize, removed: &mut Vec<Node>) {
        self.begin_edit(slot);
        let vehicle_legs = self.legs_of(self.tours[slot].vehicle);
        let tour = &mut self.tours[slot];
        let (nodes, legs) = (tour.stops.nodes(), tour.stops.legs());
        let between = [nodes[at - 1], nodes[at + count]];
        let shortcut = vehicle_legs.between(between[0], between[1]);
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
            (tour.distance, tour.load) = (f64::from(shortcut) * self.legs.unit(), 0.0);
            self.vehicles.spare.release(tour.vehicle);
        }
        if !M::PLAIN {
            let stops = &removed[removed.len() - count..];
            self.add_preference_cost(slot, -1.0, stops);
            self.follow(
                slot,
                &Edit { after: at - 1, stops, inserts: false, between },
                Placement::default(),
            );
        }
    }

    /// Reverses the stops after position `i` up to position `j`. Routes must be reversible.
    #[inline(never)]
    pub fn reverse(&mut self, slot: usize, i: usize, j: usize) {
        self.begin_edit(slot);
        let legs = self.legs_of(self.tours[slot].vehicle);
        let tour = &mut self.tours[slot];
        tour.stops.reverse(i + 1..j + 1);
        for at in [i, j] {
            let (nodes, old) = (tour.stops.nodes(), tour.stops.legs()[at]);
            let leg = legs.between(nodes[at], nodes[at + 1]);
            tour.stops.set_leg(at, leg);
            tour.distance += (f64::from(leg) - f64::from(old)) * self.legs.unit();
        }
        self.reevaluate(slot, |evaluation, route| evaluation.replace(route, i + 1..j + 1, j - i));
    }

    /// Puts a tour on a vehicle of the given type.
    #[inline(always)]
    pub fn set_vehicle(&mut self, slot: usize, vehicle: usize) {
        if self.tours[slot].vehicle != vehicle {
            self.change_vehicle(slot, vehicle);
        }
    }

    #[inline(never)]
    fn change_vehicle(&mut self, slot: usize, vehicle: usize) {
        self.begin_edit(slot);
        let (tour, fleet) = (&mut self.tours[slot], &self.instance.fleet);
        let (before, keeps_timing) =
            (tour.vehicle_in_use(), fleet[tour.vehicle].extras == fleet[vehicle].extras);
        tour.vehicle = vehicle;
        self.vehicles.spare.exchange(before, tour.vehicle_in_use());
        self.update_rates(slot);
        match keeps_timing {
            true => self.reevaluate(slot, RouteEvaluation::evaluate_sums),
            false => {
                let mut customers = std::mem::take(&mut self.scratch[0]);
                self.tours[slot].inner_stops().clone_into(&mut customers);
                self.set_customers(slot, &customers);
                self.scratch[0] = customers;
            }
        }
    }

    /// Moves stops within one or two tours. For each index into `slots`, `list` is given the old
    /// stops of all these tours, and writes the new stops of that one.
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
            if self.has(Features::TASKS) {
                reloads::tidy(self.instance, customers);
            }
            let before = self.tours[slot].vehicle_in_use();
            self.change_customers(slot, customers);
            if before != self.tours[slot].vehicle_in_use() {
                self.vehicles.spare.exchange(before, self.tours[slot].vehicle_in_use());
            }
        }
        self.scratch = lists;
    }

    /// Rebuilds a tour's stops, totals and evaluation from a list of customers.
    #[inline(never)]
    pub(super) fn set_customers(&mut self, slot: usize, customers: &[Node]) {
        let tour = &mut self.tours[slot];
        let ends = self.instance.ends(&self.instance.fleet[tour.vehicle]);
        tour.stops.resize_range(0..tour.stops.len(), 2);
        (0..2).for_each(|at| tour.stops.set(at, ends[at], self.legs.point(ends[at]), 0.0));
        (tour.distance, tour.load) = (0.0, 0.0);
        self.replace_stops(slot, 1..1, customers);
        self.reevaluate(slot, RouteEvaluation::evaluate);
    }

    /// As [`Self::set_customers`], but the stops that stay at either end are left as they are.
    #[inline(never)]
    fn change_customers(&mut self, slot: usize, customers: &[Node]) {
        let before = self.tours[slot].inner_stops();
        if before.is_empty() || customers.is_empty() {
            return self.set_customers(slot, customers);
        }
        let same = |(old, new): &(&Node, &Node)| old == new;
        let head = before.iter().zip(customers).take_while(same).count();
        let tail = before[head..]
            .iter()
            .rev()
            .zip(customers[head..].iter().rev())
            .take_while(same)
            .count();
        let (old, new) =
            (head + 1..before.len() + 1 - tail, &customers[head..customers.len() - tail]);
        self.replace_stops(slot, old.clone(), new);
        self.reevaluate(slot, |evaluation, route| evaluation.replace(route, old, new.len()));
    }

    /// Puts `customers` in place of the stops at some positions, and updates the tour's totals.
    #[inline(never)]
    fn replace_stops(&mut self, slot: usize, old: Range<usize>, customers: &[Node]) {
        let (instance, legs) = (self.instance, self.legs_of(self.tours[slot].vehicle));
        let tour = &mut self.tours[slot];
        let (nodes, before) = (tour.stops.nodes(), old.start - 1);
        let (mut from, end) = (nodes[before], nodes[old.end]);
        let mut length: f64 =
            tour.stops.legs()[before..old.end].iter().map(|&leg| -f64::from(unmarked(leg))).sum();
        tour.load -=
            nodes[old.clone()].iter().map(|&node| instance.demands[node as usize]).sum::<f64>();
        tour.stops.resize_range(old, customers.len());
        for index in 0..=customers.len() {
            let to = customers.get(index).copied().unwrap_or(end);
            let leg = match instance.fixed_length(from, to) {
                Some(length) => marked_fixed((length / legs.unit()) as f32),
                None => legs.between(from, to),
            };
            tour.stops.set(before + index, from, self.legs.point(from), leg);
            (length, from) = (length + f64::from(unmarked(leg)), to);
        }
        tour.load += customers.iter().map(|&node| instance.demands[node as usize]).sum::<f64>();
        tour.distance += length * legs.unit();
        self.sum_preference_cost(slot);
    }
}
