//! The routes under search: edits that can be taken back, and what they do to the price.
//!
//! A move edits some tours and then calls [`Tours::commit`] or [`Tours::roll_back`]. Limits are
//! soft: the price of a tour is its cost plus a penalty on its overload and its overtime.

use super::legs::{Legs, Tables};
use super::penalties::Penalties;
use super::stops::Stops;
use crate::model::{DEPOT, Instance, Node, Plan, Route, Span, Spare};

/// A slot for a route. An empty one holds no vehicle and costs nothing.
#[derive(Clone, Debug, Default)]
pub struct Tour {
    pub stops: Stops,
    pub vehicle: usize,
    pub distance: f64,
    pub load: f64,
    /// Each tour has its own, since room is worth more on some than on others.
    pub penalties: Penalties,
    /// `ahead[k]` is the timing of the first k + 1 stops, `behind[k]` that of the last k + 1
    /// (never all). Both are empty unless the instance is timed. If it is additive, `ahead` holds
    /// the whole tour's timing alone.
    pub ahead: Vec<Span>,
    pub behind: Vec<Span>,
}

impl Tour {
    /// The number of customers.
    #[inline(always)]
    pub fn size(&self) -> usize {
        self.stops.len() - 2
    }

    #[inline(always)]
    pub fn customers(&self) -> &[Node] {
        &self.stops.nodes()[1..self.stops.len() - 1]
    }

    #[inline(always)]
    pub fn span(&self) -> Span {
        self.ahead.last().copied().unwrap_or_default()
    }
}

/// Where a customer is served, as of the last commit. Position 0 is the depot.
#[derive(Clone, Copy, Debug, Default)]
pub struct Place {
    pub tour: u32,
    pub at: u32,
}

/// Sums from the depot up to a stop, as of the last commit.
#[derive(Clone, Copy, Debug, Default)]
pub struct Prefix {
    pub load: f64,
    pub distance: f64,
}

/// `PLAIN` promises one vehicle type and no timing, and compiles the rest away.
pub struct Tours<'a, L, const PLAIN: bool> {
    pub instance: &'a Instance,
    pub tables: &'a Tables,
    pub legs: L,
    pub tours: Vec<Tour>,
    pub spare: Spare,
    pub places: Vec<Place>,
    /// By customer; the depot's stays zero.
    pub prefixes: Vec<Prefix>,
    /// The tours edited since the last commit; `saved` holds them as they were.
    pub edited: Vec<usize>,
    pub saved: Vec<Tour>,
    is_edited: Vec<bool>,
    scratch: [Vec<Node>; 2],
}

impl<'a, L: Legs, const PLAIN: bool> Tours<'a, L, PLAIN> {
    pub fn new(instance: &'a Instance, tables: &'a Tables, legs: L) -> Self {
        Self {
            instance,
            tables,
            legs,
            tours: Vec::new(),
            spare: Spare::default(),
            places: vec![Place::default(); instance.demands.len()],
            prefixes: vec![Prefix::default(); instance.demands.len()],
            edited: Vec::new(),
            saved: Vec::new(),
            is_edited: Vec::new(),
            scratch: Default::default(),
        }
    }

    /// Starts over from `plan`, with at least `slots` tours.
    pub fn load(&mut self, plan: &Plan, slots: usize) {
        let slots = slots.max(plan.routes.len()).max(self.tours.len());
        self.tours.resize_with(slots, Tour::default);
        self.saved.resize_with(slots, Tour::default);
        self.is_edited.resize(slots, false);
        self.spare = Spare::new(&self.instance.fleet, &plan.routes);
        for slot in 0..slots {
            let route = plan.routes.get(slot);
            self.tours[slot].vehicle = route.map_or(0, |route| route.vehicle);
            self.fill(slot, route.map_or(&[], |route| &route.stops));
            self.index(slot);
        }
    }

    #[inline(always)]
    pub fn set_penalties(&mut self, slot: usize, penalties: Penalties) {
        (self.tours[slot].penalties, self.saved[slot].penalties) = (penalties, penalties);
    }

    pub fn plan(&self) -> Plan {
        let used = self.tours.iter().filter(|tour| tour.size() > 0);
        used.map(|tour| Route::new(self.instance, tour.vehicle, tour.customers().to_vec()))
            .collect()
    }

    #[inline(always)]
    pub fn is_timed(&self) -> bool {
        !PLAIN && self.instance.is_timed()
    }

    #[inline(always)]
    pub fn is_mixed(&self) -> bool {
        !PLAIN && self.instance.fleet.len() > 1
    }

    #[inline(always)]
    pub fn travel(&self, from: Node, to: Node) -> f64 {
        self.tables.travel(self.instance, from, to)
    }

    /// The instance's distance for a sum of legs.
    #[inline(always)]
    pub fn length(&self, legs: f32) -> f64 {
        f64::from(legs) * self.legs.unit()
    }

    /// The price of `tour` with another vehicle, distance and load, but without its overtime.
    #[inline(always)]
    pub fn untimed_price(&self, tour: &Tour, vehicle: usize, distance: f64, load: f64) -> f64 {
        let vehicle = &self.instance.fleet[if PLAIN { 0 } else { vehicle }];
        vehicle.cost(distance) + tour.penalties.load * vehicle.overload(load)
    }

    #[inline(always)]
    pub fn time_price(&self, tour: &Tour, vehicle: usize, span: &Span) -> f64 {
        match self.is_timed() {
            true => tour.penalties.time * self.instance.fleet[vehicle].overtime(span),
            false => 0.0,
        }
    }

    #[inline(always)]
    pub fn price_on(&self, vehicle: usize, tour: &Tour) -> f64 {
        let price = self.untimed_price(tour, vehicle, tour.distance, tour.load)
            + self.time_price(tour, vehicle, &tour.span());
        if tour.size() == 0 { 0.0 } else { price }
    }

    #[inline(always)]
    pub fn price(&self, tour: &Tour) -> f64 {
        self.price_on(tour.vehicle, tour)
    }

    pub fn keeps_limits(&self, tour: &Tour) -> bool {
        let overload = self.instance.fleet[tour.vehicle].overload(tour.load);
        overload + self.time_price(tour, tour.vehicle, &tour.span()) == 0.0
    }

    /// The change in price since the last commit.
    #[inline(always)]
    pub fn change(&self) -> f64 {
        let mut change = 0.0;
        for &slot in &self.edited {
            change += self.price(&self.tours[slot]) - self.price(&self.saved[slot]);
        }
        change
    }

    #[inline(always)]
    fn begin_edit(&mut self, slot: usize) {
        if !std::mem::replace(&mut self.is_edited[slot], true) {
            self.edited.push(slot);
            let (tour, saved) = (&self.tours[slot], &mut self.saved[slot]);
            saved.stops.copy_from(&tour.stops);
            (saved.vehicle, saved.distance, saved.load) = (tour.vehicle, tour.distance, tour.load);
            if !PLAIN {
                saved.ahead.clone_from(&tour.ahead);
                saved.behind.clone_from(&tour.behind);
            }
        }
    }

    #[inline(always)]
    pub fn roll_back(&mut self) {
        while let Some(slot) = self.edited.pop() {
            self.is_edited[slot] = false;
            let (tour, saved) = (&mut self.tours[slot], &mut self.saved[slot]);
            if (!PLAIN && tour.vehicle != saved.vehicle)
                || (tour.size() == 0) != (saved.size() == 0)
            {
                self.spare.exchange(tour.held(), saved.held());
            }
            std::mem::swap(&mut tour.stops, &mut saved.stops);
            (tour.vehicle, tour.distance, tour.load) = (saved.vehicle, saved.distance, saved.load);
            if !PLAIN {
                std::mem::swap(&mut tour.ahead, &mut saved.ahead);
                std::mem::swap(&mut tour.behind, &mut saved.behind);
            }
        }
    }

    /// Keeps the edits, and tells `changed` of each tour that differs, with its slot.
    #[inline(always)]
    pub fn commit(&mut self, mut changed: impl FnMut(usize, &Tour)) {
        while let Some(slot) = self.edited.pop() {
            self.is_edited[slot] = false;
            let (tour, saved) = (&mut self.tours[slot], &self.saved[slot]);
            if tour.vehicle == saved.vehicle && tour.stops.nodes() == saved.stops.nodes() {
                (tour.distance, tour.load) = (saved.distance, saved.load);
            } else {
                self.index(slot);
                changed(slot, &self.tours[slot]);
            }
        }
    }

    /// Records places and prefixes, and adds up the tour's sums afresh so that they cannot drift.
    #[inline(always)]
    fn index(&mut self, slot: usize) {
        let tour = &mut self.tours[slot];
        let (legs, unit) = (tour.stops.legs(), self.legs.unit());
        let mut sums = Prefix::default();
        for (before, (&node, &leg)) in tour.customers().iter().zip(legs).enumerate() {
            sums.load += self.instance.demands[node as usize];
            sums.distance += f64::from(leg) * unit;
            self.places[node as usize] = Place { tour: slot as u32, at: before as u32 + 1 };
            self.prefixes[node as usize] = sums;
        }
        (tour.load, tour.distance) =
            (sums.load, sums.distance + f64::from(legs[tour.size()]) * unit);
    }

    /// Serves `node` after the stop at position `after`. An empty tour takes its `vehicle`.
    #[inline(always)]
    pub fn insert(&mut self, slot: usize, after: usize, node: Node) {
        self.begin_edit(slot);
        let tour = &mut self.tours[slot];
        if tour.size() == 0 {
            self.spare.take(tour.vehicle);
        }
        let (nodes, old) = (tour.stops.nodes(), tour.stops.legs()[after]);
        let there = self.legs.between(nodes[after], node);
        let onward = self.legs.between(node, nodes[after + 1]);
        tour.stops.insert(after + 1, node, self.legs.point(node), onward);
        tour.stops.set_leg(after, there);
        tour.distance += (f64::from(there) + f64::from(onward) - f64::from(old)) * self.legs.unit();
        tour.load += self.instance.demands[node as usize];
        let unchanged_behind = tour.stops.len() - after - 2;
        self.retime(slot, after + 1, unchanged_behind);
    }

    /// Takes out `count` customers from position `at` on, and adds them to `removed`.
    #[inline(always)]
    pub fn remove(&mut self, slot: usize, at: usize, count: usize, removed: &mut Vec<Node>) {
        self.begin_edit(slot);
        let tour = &mut self.tours[slot];
        let (nodes, legs) = (tour.stops.nodes(), tour.stops.legs());
        let bridge = self.legs.between(nodes[at - 1], nodes[at + count]);
        let (mut saved, mut load) = (f64::from(legs[at - 1]) - f64::from(bridge), 0.0);
        for (&node, &leg) in nodes[at..at + count].iter().zip(&legs[at..at + count]) {
            removed.push(node);
            saved += f64::from(leg);
            load += self.instance.demands[node as usize];
        }
        tour.stops.remove(at, count);
        tour.stops.set_leg(at - 1, bridge);
        tour.distance -= saved * self.legs.unit();
        tour.load -= load;
        if tour.size() == 0 {
            (tour.distance, tour.load) = (0.0, 0.0);
            self.spare.release(tour.vehicle);
        }
        let unchanged_behind = tour.stops.len() - at;
        self.retime(slot, at, unchanged_behind);
    }

    #[inline(always)]
    pub fn set_vehicle(&mut self, slot: usize, vehicle: usize) {
        self.begin_edit(slot);
        let tour = &mut self.tours[slot];
        let before = tour.held();
        tour.vehicle = vehicle;
        self.spare.exchange(before, tour.held());
    }

    /// Gives a tour in use other customers, or none. `list` writes them, and finds every tour in
    /// `slots` as it was before the move.
    #[inline(always)]
    pub fn rewrite<const N: usize>(
        &mut self,
        slots: [usize; N],
        list: impl Fn(usize, [&[Node]; N], &mut Vec<Node>),
    ) {
        slots.iter().for_each(|&slot| self.begin_edit(slot));
        let mut lists = std::mem::take(&mut self.scratch);
        for (index, customers) in lists[..N].iter_mut().enumerate() {
            customers.clear();
            list(index, slots.map(|slot| self.tours[slot].customers()), customers);
        }
        for (slot, customers) in slots.into_iter().zip(&lists) {
            self.fill(slot, customers);
            if customers.is_empty() {
                self.spare.release(self.tours[slot].vehicle);
            }
        }
        self.scratch = lists;
    }

    #[inline(always)]
    fn fill(&mut self, slot: usize, customers: &[Node]) {
        let tour = &mut self.tours[slot];
        tour.stops.clear();
        let (mut from, mut distance, mut load) = (DEPOT, 0.0, 0.0);
        for index in 0..=customers.len() {
            let to = customers.get(index).copied().unwrap_or(DEPOT);
            let leg = self.legs.between(from, to);
            tour.stops.push(from, self.legs.point(from), leg);
            distance += f64::from(leg);
            load += self.instance.demands[to as usize];
            from = to;
        }
        tour.stops.push(DEPOT, self.legs.point(DEPOT), 0.0);
        (tour.distance, tour.load) = (distance * self.legs.unit(), load);
        self.retime(slot, 0, 0);
    }

    /// Updates a tour's timing, but for the given numbers of stops at its front and back.
    #[inline(always)]
    fn retime(&mut self, slot: usize, front: usize, back: usize) {
        if !self.is_timed() {
            return;
        }
        let (instance, tables) = (self.instance, self.tables);
        let Tour { stops, ahead, behind, .. } = &mut self.tours[slot];
        let (nodes, last) = (stops.nodes(), stops.len() - 1);
        let visit = |at| if at == last { instance.homecoming() } else { instance.visit(nodes[at]) };
        let travel = |at: usize| tables.travel(instance, nodes[at], nodes[at + 1]);
        if instance.is_additive() {
            let mut duration = instance.homecoming().duration;
            for leg in nodes.windows(2) {
                let service = instance.service_times[leg[0] as usize];
                duration += service + tables.travel(instance, leg[0], leg[1]);
            }
            ahead.clear();
            ahead.push(Span::lasting(duration));
            return;
        }
        ahead.truncate(front);
        let mut span = ahead.pop().unwrap_or_else(|| visit(0));
        ahead.push(span);
        for at in ahead.len()..=last {
            span = span.then(travel(at - 1), &visit(at));
            ahead.push(span);
        }
        behind.truncate(back);
        let mut span = behind.pop().unwrap_or_else(|| visit(last));
        behind.push(span);
        for at in (1..=last - behind.len()).rev() {
            span = visit(at).then(travel(at), &span);
            behind.push(span);
        }
    }
}

impl Tour {
    /// The type of the vehicle that the tour takes from the fleet, if it takes one.
    #[inline(always)]
    fn held(&self) -> Option<usize> {
        (self.size() > 0).then_some(self.vehicle)
    }
}
