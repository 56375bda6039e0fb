//! Recreate: removed customers return one by one, each to its cheapest place.

use std::hint::select_unpredictable;

use super::legs::Legs;
use super::ruin::MOST_REMOVED;
use super::tours::{Tour, Tours};
use crate::model::{DEPOT, Instance, Neighbours, Node, Span, larger, smaller};
use crate::random::Random;
use crate::t;

/// A customer is offered to the tours of this many of its neighbours.
const NEAR: usize = 12;

#[derive(Clone, Copy, Debug)]
struct Insertion {
    /// The rise in price.
    price: f64,
    slot: u32,
    after: u32,
}

pub struct Recreate {
    /// Bit k is set if tour k was in use at the last commit.
    pub used: u64,
    /// The capacity that each tour has left.
    room: [f64; 64],
    /// Each tour's penalty on a unit of overload.
    pub load_penalties: [f64; 64],
    /// Sorting keys by customer: heaviest first, farthest first, nearest first.
    orders: [Vec<u32>; 3],
    near: Vec<[Node; NEAR]>,
    /// The least that a tour for each customer alone costs.
    alone: Vec<f64>,
    blink: f64,
    wide: f64,
    hard: f64,  hardf: f64,
    pub slack: f64,
    refit: f64,
}

impl Recreate {
    pub fn new(instance: &Instance, neighbours: &Neighbours) -> Self {
        let nodes = 0..instance.demands.len() as Node;
        let trip = |node| instance.distance(DEPOT, node) + instance.distance(node, DEPOT);
        let key = |share: f64| (share.clamp(0.0, 1.0) * f64::from(1 << 24)) as u32;
        let heavy = |node: Node| key(1.0 - instance.demands[node as usize] / instance.load_unit());
        let close = |node| key(trip(node) / (2.0 * instance.far()));
        let near = |node| {
            let list = neighbours.of(node);
            std::array::from_fn(|rank| list.get(rank).copied().unwrap_or(node))
        };
        let alone = |node| instance.fleet.iter().map(|v| v.cost(trip(node))).fold(f64::MAX, smaller);
        Self {
            used: 0,
            room: [0.0; 64], load_penalties: [0.0; 64],
            orders: [
                nodes.clone().map(heavy).collect(),
                nodes.clone().map(|node| key(1.0) - close(node)).collect(),
                nodes.clone().map(close).collect(),
            ],
            near: nodes.clone().map(near).collect(),
            alone: nodes.map(alone).collect(),
            blink: t!("BLINK", 0.01),
            wide: t!("WIDE", 0.1),
            hard: t!("HARD", 0.2),
            slack: 0.0,  hardf: t!("HARDF", 100),
            refit: t!("REFIT", 0.1),
        }
    }

    /// Takes note of a tour after a commit.
    #[inline(always)]
    pub fn record(&mut self, instance: &Instance, slot: usize, tour: &Tour) {
        self.used = self.used & !(1 << slot) | u64::from(tour.size() > 0) << slot;
        self.room[slot] = larger(instance.fleet[tour.vehicle].most_load() - tour.load, 0.0);
    }

    /// Reinserts `removed`, unless the change in price passes `limit` on the way.
    #[inline(always)]
    pub fn apply<L: Legs, const P: bool>(
        &self,
        tours: &mut Tours<L, P>,
        removed: &[Node],
        limit: f64,
        random: &mut Random,
    ) -> bool {
        let order = self.order(removed, random);
        let mut order = &order[..removed.len()];
        let wide = random.chance(self.wide);
        let mut limit = limit;
        if tours.is_mixed() {
            if random.chance(self.refit) && super::refit::shake(tours, self.used, order[0], random) {
                order = &order[1..];
            }
            limit += self.slack;
        }
        let mut change = tours.change();
        let (mut edited, mut used) = (0u64, self.used);
        for &slot in &tours.edited {
            edited |= 1 << slot;
            used = used & !(1 << slot) | u64::from(tours.tours[slot].size() > 0) << slot;
        }
        let strict = if random.chance(self.hard) { self.hardf } else { 1.0 };
for &node in order {
            let mut best = self.cheapest(tours, node, edited & used, used & !edited, wide, strict);
            if random.chance(self.blink) && best.price.is_finite() {
                // A blink overlooks the best place, by making its leg seem absurd to break.
                let (slot, after) = (best.slot as usize, best.after as usize);
                let leg = tours.tours[slot].stops.legs()[after];
                tours.tours[slot].stops.set_leg(after, -1e12);
                best = self.cheapest(tours, node, edited & used, used & !edited, wide, strict);
                tours.tours[slot].stops.set_leg(after, leg);
            }
            let mut vehicle = None;
            if tours.is_mixed() {
                vehicle = self.upgrade(tours, node, edited & used, &mut best);
            }
            let slot = used.trailing_ones();
            if self.alone[node as usize] + tours.toll < best.price && (slot as usize) < tours.tours.len() {
                for fresh in tours.spare.types() {
                    let price = tours.price_with(&tours.tours[slot as usize], fresh, 0, node);
                    if price < best.price {
                        (best, vehicle) = (Insertion { price, slot, after: 0 }, Some(fresh));
                    }
                }
            }
            change += best.price;
            if change >= limit {
                
                return false;
            }
            if let Some(vehicle) = vehicle {
                tours.set_vehicle(best.slot as usize, vehicle);
            }
            tours.insert(best.slot as usize, best.after as usize, node);
            edited |= 1 << best.slot;
            used |= 1 << best.slot;
        }
        
        if tours.is_mixed() {
            super::refit::settle(tours);
        }
        true
    }

    /// Random, heaviest first, farthest first or nearest first, in the ratio 4:4:2:1.
    #[inline(always)]
    fn order(&self, removed: &[Node], random: &mut Random) -> [Node; MOST_REMOVED] {
        let rule = [3, 3, 3, 3, 0, 0, 0, 0, 1, 1, 2][random.below(11)];
        let mut keys = [i32::MAX; MOST_REMOVED];
        for (index, (key, &node)) in keys.iter_mut().zip(removed).enumerate() {
            let rank = match self.orders.get(rule) {
                Some(ranks) => ranks[node as usize],
                None => (random.bits() >> 40) as u32,
            };
            *key = (rank << 5 | index as u32) as i32;
        }
        // Counting the smaller keys vectorises, and has no branch to mispredict.
        let mut ranks = [0i32; MOST_REMOVED];
        for &key in &keys[..removed.len()] {
            for (rank, &other) in ranks.iter_mut().zip(&keys) {
                *rank += i32::from(key < other);
            }
        }
        let mut order = [DEPOT; MOST_REMOVED];
        for (&rank, &node) in ranks.iter().zip(removed) {
            order[rank as usize % MOST_REMOVED] = node;
        }
        order
    }

    /// The cheapest place in the `edited` tours, and in those of the `others` that have enough
    /// room to compete and, unless the search is `wide`, pass near the customer.
    #[inline(always)]
    fn cheapest<L: Legs, const P: bool>(
        &self,
        tours: &Tours<L, P>,
        node: Node,
        edited: u64,
        others: u64,
        wide: bool, strict: f64,
    ) -> Insertion {
        let mut best = Insertion { price: f64::INFINITY, slot: 0, after: 0 };
        for slot in bits(edited) {
            tours.offer(slot, node, strict, &mut best);
        }
        let (demand, bound) = (tours.instance.demands[node as usize], best.price / strict);
 let competes = |slot: usize| u64::from((demand - self.room[slot]) * self.load_penalties[slot] < bound) << slot;
let mut candidates = 0;
        if wide {
            for slot in 0..64 - others.leading_zeros() as usize {
                candidates |= competes(slot);
            }
        } else {
            for &other in &self.near[node as usize] {
                candidates |= competes(tours.places[other as usize].tour as usize % 64);
            }
        }
        for slot in bits(candidates & others) {
            tours.offer(slot, node, strict, &mut best);
        }
        best
    }

    /// Looks for a cheaper insertion in which one of the `edited` tours changes its vehicle.
    #[inline(always)]
    fn upgrade<L: Legs, const P: bool>(
        &self,
        tours: &Tours<L, P>,
        node: Node,
        edited: u64,
        best: &mut Insertion,
    ) -> Option<usize> {
        let mut chosen = None;
        for slot in bits(edited) {
            let tour = &tours.tours[slot];
            let load = tour.load + tours.instance.demands[node as usize];
            if tours.instance.fleet[tour.vehicle].overload(load) == 0.0 {
                continue;
            }
            let (detour, after) = tours.legs.shortest_detour(&tour.stops, node);
            let (distance, before) = (tour.distance + tours.length(detour), tours.price(tour));
            for vehicle in tours.spare.types() {
                if vehicle != tour.vehicle && tours.untimed_price(tour, vehicle, distance, load) - before < best.price {
                    let price = tours.price_with(tour, vehicle, after, node) - before;
                    if price < best.price {
                        *best = Insertion { price, slot: slot as u32, after: after as u32 };
                        chosen = Some(vehicle);
                    }
                }
            }
        }
        chosen
    }
}

impl<L: Legs, const P: bool> Tours<'_, L, P> {
    /// Replaces `best` if `node` has a cheaper place in the tour in `slot`.
    #[inline(always)]
    fn offer(&self, slot: usize, node: Node, strict: f64, best: &mut Insertion) {
        let tour = &self.tours[slot];
        let vehicle = &self.instance.fleet[if P { 0 } else { tour.vehicle }];
        let load = tour.load + self.instance.demands[node as usize];
        let loading = strict * tour.penalties.load * (vehicle.overload(load) - vehicle.overload(tour.load));
        let rate = vehicle.distance_cost * self.legs.unit();
        let (detour, after) = self.legs.shortest_detour(&tour.stops, node);
        let least = loading + rate * f64::from(detour);
        let found = |price, after: usize| Insertion { price, slot: slot as u32, after: after as u32 };
        if !self.is_timed() {
            best.price = {
                let better = least < best.price;
                best.slot = select_unpredictable(better, slot as u32, best.slot);
                best.after = select_unpredictable(better, after as u32, best.after);
                smaller(least, best.price)
            };
            return;
        }

        // A further stop is taken not to cure overtime, except where it replaces a forbidden leg.
        let late = self.time_price(tour, tour.vehicle, &tour.span());
        if least - if self.instance.forbids_legs() { late } else { 0.0 } >= best.price {
            return;
        }
        let delay = |after| self.time_price(tour, tour.vehicle, &self.span_with(tour, after, node)) - late;
        let first_delay = delay(after);
        if least + first_delay < best.price {
            *best = found(least + first_delay, after);
        }
        if first_delay <= 0.0 && late == 0.0 || !self.instance.has_windows() && self.instance.times.is_none() && !self.instance.forbids_legs() {
            return;
        }
        let (visit, size) = (self.instance.visit(node), tour.size());
        for after in 0..=size {
            let too_late = tour.ahead[after].finish() - visit.latest;
            let too_early = visit.finish() - tour.behind[size - after].latest;
            let bound = least + tour.penalties.time * (larger(too_late, 0.0) + larger(too_early, 0.0));
            if bound - late >= best.price {
                if too_late > 0.0 && too_early <= 0.0 {
                    break;
                }
                continue;
            }
            let price = loading + rate * f64::from(self.detour(tour, after, node));
            if price - late < best.price && price + delay(after) < best.price {
                *best = found(price + delay(after), after);
            }
        }
    }

    #[inline(always)]
    fn detour(&self, tour: &Tour, after: usize, node: Node) -> f32 {
        let nodes = tour.stops.nodes();
        self.legs.between(nodes[after], node) + self.legs.between(node, nodes[after + 1])
            - tour.stops.legs()[after]
    }

    /// The timing of `tour` with `node` after position `after`.
    #[inline(always)]
    fn span_with(&self, tour: &Tour, after: usize, node: Node) -> Span {
        let nodes = tour.stops.nodes();
        tour.ahead[after]
            .then(self.travel(nodes[after], node), &self.instance.visit(node))
            .then(self.travel(node, nodes[after + 1]), &tour.behind[tour.size() - after])
    }

    /// The price of `tour` on a `vehicle` of some type, with `node` after position `after`.
    #[inline(always)]
    pub fn price_with(&self, tour: &Tour, vehicle: usize, after: usize, node: Node) -> f64 {
        let distance = tour.distance + self.length(self.detour(tour, after, node));
        let load = tour.load + self.instance.demands[node as usize];
        let span = if self.is_timed() { self.span_with(tour, after, node) } else { Span::default() };
        self.untimed_price(tour, vehicle, distance, load) + self.time_price(tour, vehicle, &span)
    }
}

/// The positions of the set bits.
#[inline(always)]
pub fn bits(mut mask: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (mask != 0).then(|| mask.trailing_zeros() as usize);
        mask &= mask.wrapping_sub(1);
        lowest
    })
}
