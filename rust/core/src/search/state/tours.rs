//! All routes under search, and the commit or roll-back of the edits to them.
//!
//! A move edits some tours and then calls [`Tours::commit`] or [`Tours::roll_back`]. Position 0 of
//! a tour is its start, and leg i runs from position i to position i + 1.

use std::marker::PhantomData;

use super::models::Model;
use super::objective::Objective;
use super::penalties::Penalties;
use super::rates::Rates;
use super::tour::{Prefix, Tour};
use super::vehicles::Vehicles;
use crate::evaluate::RouteView;
use crate::evaluate::timetable::Labelling;
use crate::problem::{Features, Instance, Node, Plan, Route, SpareVehicles, VehicleType, entry};
use crate::search::simd::{Legs, Tables, unmarked};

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
    features: Features,
    pub legs: L,
    /// By vehicle type, the view of a route that lacks only its nodes.
    pub(super) views: Vec<RouteView<'a>>,
    /// By slot.
    pub tours: Vec<Tour>,
    pub vehicles: Vehicles,
    /// By node.
    pub positions: Vec<TourPosition>,
    /// The slots of the tours that were edited since the last commit.
    pub edited: Vec<usize>,
    /// By slot, each edited tour as it was at the last commit.
    pub saved: Vec<Tour>,
    is_edited: Vec<bool>,
    pub(super) scratch: [Vec<Node>; 2],
    pub objective: Objective,
    /// The values of the customers inserted since the last commit, less those of the removed.
    pub(super) value_gained: f64,
    pub labelling: Labelling,
    /// The mean travel time for one unit of distance, from which wages are predicted.
    time_per_distance: f64,
    /// A copy of [`Instance::is_reversible`], which the small moves read often.
    pub reversible: bool,
    model: PhantomData<M>,
}

impl<'a, L: Legs, M: Model> Tours<'a, L, M> {
    #[inline(never)]
    pub fn new(instance: &'a Instance, tables: &'a Tables, legs: L) -> Self {
        let view = |vehicle: &'a VehicleType| {
            let Tables { times, traffic, .. } = tables.of_profile(vehicle.extras.profile);
            RouteView {
                times: &times.values,
                width: times.width,
                traffic: Some(traffic),
                ..RouteView::new(instance, vehicle, &[])
            }
        };
        Self {
            features: instance.features(),
            views: instance.fleet.iter().map(view).collect(),
            instance,
            tables,
            legs,
            tours: Vec::new(),
            vehicles: Vehicles::new(instance),
            positions: vec![TourPosition::UNSERVED; instance.demands.len()],
            edited: Vec::new(),
            saved: Vec::new(),
            is_edited: Vec::new(),
            scratch: Default::default(),
            objective: Objective::default(),
            value_gained: 0.0,
            labelling: Labelling::default(),
            time_per_distance: 0.0,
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
        self.vehicles.spare = SpareVehicles::new(self.instance, &plan.routes);
        for slot in 0..slots {
            let route = plan.routes.get(slot);
            self.tours[slot].vehicle = route.map_or(0, |route| route.vehicle);
            self.set_customers(slot, route.map_or(&[], |route| &route.stops));
            self.confirm_tour(slot);
            self.reindex(slot);
        }
        self.time_per_distance = self.mean_time_per_distance();
        for slot in 0..slots {
            self.update_rates(slot);
            self.saved[slot].rates = self.tours[slot].rates;
        }
    }

    #[inline(always)]
    pub(super) fn update_rates(&mut self, slot: usize) {
        let tour = &mut self.tours[slot];
        tour.rates = Rates::new(&self.instance.fleet[tour.vehicle], self.time_per_distance);
    }

    /// Over the legs of the tours that pay wages; 0 if there are none.
    fn mean_time_per_distance(&self) -> f64 {
        let (mut time, mut distance) = (0.0, 0.0);
        for tour in
            self.tours.iter().filter(|tour| self.vehicle_of(tour).extras.duration_cost > 0.0)
        {
            let route = self.route_of(tour);
            for (ends, &leg) in route.nodes.windows(2).zip(tour.stops.legs()) {
                let travel = route.travel(ends[0], ends[1]);
                if travel > 0.0 && leg > 0.0 {
                    (time, distance) = (time + travel, distance + self.length(leg));
                }
            }
        }
        if distance > 0.0 { time / distance } else { 0.0 }
    }

    pub fn add_slot(&mut self) {
        self.tours.push(Tour::default());
        self.saved.push(Tour::default());
        self.is_edited.push(false);
        self.set_customers(self.tours.len() - 1, &[]);
        self.update_rates(self.tours.len() - 1);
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

    /// The instance's features. The compiler knows that there are none beyond the model's.
    #[inline(always)]
    pub fn features(&self) -> Features {
        self.features & M::FEATURES
    }

    /// Whether the instance has any of these features.
    #[inline(always)]
    pub fn has(&self, features: Features) -> bool {
        self.features().intersects(features)
    }

    #[inline(always)]
    pub fn has_hard_limits(&self) -> bool {
        M::GENERAL && self.objective.hard
    }

    /// Whether tasks have values, and so may stay unserved.
    #[inline(always)]
    pub fn has_values(&self) -> bool {
        M::GENERAL && !self.objective.values.is_empty()
    }

    /// The amount by which serving a node lowers the price.
    #[inline(always)]
    pub fn value(&self, node: Node) -> f64 {
        if M::GENERAL { entry(&self.objective.values, node) } else { 0.0 }
    }

    /// Where a customer was served at the last commit, if it was.
    #[inline(always)]
    pub fn position(&self, customer: Node) -> Option<TourPosition> {
        Some(self.positions[customer as usize]).filter(|position| !M::GENERAL || position.at > 0)
    }

    #[inline(always)]
    pub fn vehicle_of(&self, tour: &Tour) -> &'a VehicleType {
        &self.instance.fleet[if M::PLAIN { 0 } else { tour.vehicle }]
    }

    /// The leg lengths for a vehicle of the given type.
    #[inline(always)]
    pub fn legs_of(&self, vehicle: usize) -> L {
        match !(L::HAS_PROFILES && self.has(Features::OWN_LEGS)) {
            true => self.legs,
            false => self.legs.of_profile(self.instance.fleet[vehicle].extras.profile),
        }
    }

    /// Converts a sum of leg lengths to the instance's unit of distance.
    #[inline(always)]
    pub fn length(&self, legs: f32) -> f64 {
        f64::from(legs) * self.legs.unit()
    }

    /// Saves a tour before its first edit since the last commit.
    #[inline(always)]
    pub(super) fn begin_edit(&mut self, slot: usize) {
        if !std::mem::replace(&mut self.is_edited[slot], true) {
            self.edited.push(slot);
            let (tour, saved) = (&mut self.tours[slot], &mut self.saved[slot]);
            saved.stops.copy_from(&tour.stops);
            (saved.vehicle, saved.distance, saved.load) = (tour.vehicle, tour.distance, tour.load);
            if !M::PLAIN {
                (saved.rates, saved.hours_cost, saved.violations) =
                    (tour.rates, tour.hours_cost, tour.violations);
                tour.evaluation.save_to(&mut saved.evaluation, self.features & M::FEATURES);
            }
            if M::GENERAL {
                saved.preference_cost = tour.preference_cost;
            }
        }
    }

    /// Puts back all of a saved tour but its stops and its vehicle.
    #[inline(always)]
    fn restore_totals(&mut self, slot: usize) {
        let (tour, saved) = (&mut self.tours[slot], &mut self.saved[slot]);
        (tour.distance, tour.load, self.is_edited[slot]) = (saved.distance, saved.load, false);
        if !M::PLAIN {
            (tour.rates, tour.hours_cost, tour.violations) =
                (saved.rates, saved.hours_cost, saved.violations);
            std::mem::swap(&mut tour.evaluation, &mut saved.evaluation);
        }
        if M::GENERAL {
            tour.preference_cost = saved.preference_cost;
        }
    }

    /// Undoes all edits since the last commit.
    #[inline(always)]
    pub fn roll_back(&mut self) {
        while let Some(slot) = self.edited.pop() {
            let (tour, saved) = (&mut self.tours[slot], &mut self.saved[slot]);
            if tour.vehicle_in_use() != saved.vehicle_in_use() {
                self.vehicles.spare.exchange(tour.vehicle_in_use(), saved.vehicle_in_use());
            }
            std::mem::swap(&mut tour.stops, &mut saved.stops);
            tour.vehicle = saved.vehicle;
            self.restore_totals(slot);
        }
        self.value_gained = 0.0;
    }

    /// Takes the tours whose stops and vehicle are as before off the list of edited tours.
    #[inline(always)]
    pub(super) fn drop_void_edits(&mut self) {
        for index in (0..self.edited.len()).rev() {
            let slot = self.edited[index];
            let (tour, saved) = (&self.tours[slot], &self.saved[slot]);
            if tour.vehicle == saved.vehicle && tour.stops.nodes() == saved.stops.nodes() {
                self.edited.swap_remove(index);
                self.restore_totals(slot);
            }
        }
    }

    /// Keeps the edits, and calls `changed` with the slot of each tour whose stops or vehicle
    /// differ from before. Unless the model is plain, the edits must have been confirmed.
    #[inline(always)]
    pub fn commit(&mut self, mut changed: impl FnMut(&Self, usize)) {
        if M::PLAIN {
            self.drop_void_edits();
        } else if self.has_hard_limits() || self.has(Features::TASKS) {
            let gone = self.edited.iter().flat_map(|&slot| self.saved[slot].inner_stops());
            gone.for_each(|&node| self.positions[node as usize] = TourPosition::UNSERVED);
        }
        while let Some(slot) = self.edited.pop() {
            self.is_edited[slot] = false;
            self.reindex(slot);
            changed(self, slot);
        }
        self.value_gained = 0.0;
    }

    /// Records a tour's positions and prefixes. Its load, distance and preference cost are summed
    /// afresh, so that rounding errors cannot build up.
    #[inline(always)]
    fn reindex(&mut self, slot: usize) {
        self.sum_preference_cost(slot);
        let tour = &mut self.tours[slot];
        let (legs, unit) = (tour.stops.legs(), self.legs.unit());
        let (customers, mut sums) = (&tour.stops.nodes()[1..legs.len() - 1], Prefix::default());
        tour.prefixes.resize(tour.prefixes.len().max(legs.len()), sums);
        let stops = customers.iter().zip(legs).zip(&mut tour.prefixes[1..]);
        for (before, ((&node, &leg), prefix)) in stops.enumerate() {
            sums.load += self.instance.demands[node as usize];
            sums.distance += f64::from(unmarked(leg)) * unit;
            *prefix = sums;
            self.positions[node as usize] =
                TourPosition { tour: slot as u32, at: before as u32 + 1 };
        }
        (tour.load, tour.distance) =
            (sums.load, sums.distance + f64::from(unmarked(legs[tour.size()])) * unit);
    }
}
