//! Greedy insertion with blinks: the removed customers return one by one, each to its cheapest
//! position. `recreate_tasks` does the same for the tasks of the full model.

use super::insertion::Insertion;
use super::scan::shortest_detour;
use crate::problem::{DEPOT, Instance, Node, Plan, larger, smaller};
use crate::random::Random;
use crate::search::moves::{change_vehicle_at_random, choose_vehicles};
use crate::search::neighbours::Neighbours;
use crate::search::ruin::MOST_REMOVED;
use crate::search::simd::Legs;
use crate::search::state::{Model, SLOTS, Tour, Tours, bits};
use crate::tuning::RUIN_RECREATE;

/// What the recreate keeps from step to step about the tours and the customers.
pub struct Recreate {
    /// Bit k is set if tour k was in use at the last commit.
    pub used: u64,
    /// The capacity that each tour has left.
    spare_capacities: [f64; SLOTS],
    /// Each tour's penalty on a unit of overload.
    load_penalties: [f64; SLOTS],
    /// Sort keys by node, for three orders: largest demand first, farthest from the depot first,
    /// and nearest first.
    orders: [Vec<u32>; 3],
    /// By node, its nearest customers. A short list is padded with the node itself.
    pub near: Vec<[Node; RUIN_RECREATE.insertion_neighbours]>,
    /// By node, the least cost of a tour that serves it alone.
    single_tour_costs: Vec<f64>,
    /// By node, the least that inserting it is expected to cost.
    pub cost_floors: Vec<f64>,
    /// The probability that a step tries its customers on all tours. Short routes need that most.
    pub all_tours_chance: f64,
    /// The cost that the choice of vehicles at the end of a step may still save.
    vehicle_change_allowance: f64,
}

impl Recreate {
    #[inline(never)]
    pub fn new(instance: &Instance, neighbours: &Neighbours, start: &Plan) -> Self {
        let nodes = 0..instance.demands.len() as Node;
        let trip = |node| instance.distance(DEPOT, node) + instance.distance(node, DEPOT);
        let key = |share: f64| (share.clamp(0.0, 1.0) * f64::from(1 << 24)) as u32;
        let heavy = |node: Node| key(1.0 - instance.demands[node as usize] / instance.load_unit());
        let close = |node| key(trip(node) / (2.0 * instance.twice_longest_leg()));
        let near = |node| {
            let list = neighbours.of(node);
            std::array::from_fn(|rank| list.get(rank).copied().unwrap_or(node))
        };
        let single_tour_costs =
            |node| instance.fleet.iter().map(|v| v.cost(trip(node))).fold(f64::MAX, smaller);
        Self {
            used: 0,
            spare_capacities: [0.0; SLOTS],
            load_penalties: [0.0; SLOTS],
            orders: [
                nodes.clone().map(heavy).collect(),
                nodes.clone().map(|node| key(1.0) - close(node)).collect(),
                nodes.clone().map(close).collect(),
            ],
            near: nodes.clone().map(near).collect(),
            single_tour_costs: nodes.clone().map(single_tour_costs).collect(),
            cost_floors: vec![0.0; instance.demands.len()],
            all_tours_chance: (start.routes.len() as f64 / nodes.len() as f64)
                .min(RUIN_RECREATE.most_all_tours_chance),
            vehicle_change_allowance: RUIN_RECREATE.vehicle_change_allowance * start.score().cost
                / start.routes.len().max(1) as f64,
        }
    }

    /// Records a tour's use, spare capacity and load penalty, after a commit or a change of
    /// penalties.
    #[inline(always)]
    pub fn record(&mut self, instance: &Instance, slot: usize, tour: &Tour) {
        self.used = self.used & !(1 << slot) | u64::from(tour.size() > 0) << slot;
        self.spare_capacities[slot] =
            larger(instance.fleet[tour.vehicle].most_load() - tour.load, 0.0);
        self.load_penalties[slot] = tour.penalties.load;
    }

    /// Estimates each customer's cost floor from its current legs.
    #[inline(never)]
    pub fn update_cost_floors<L: Legs, M: Model>(&mut self, tours: &Tours<L, M>) {
        for slot in bits(self.used) {
            let tour = &tours.tours[slot];
            let (nodes, legs) = (tour.stops.nodes(), tour.stops.legs());
            let rate =
                RUIN_RECREATE.cost_floor_share * tours.instance.fleet[tour.vehicle].distance_cost;
            for at in 1..=tour.size() {
                let shortcut = tours.legs_of(tour.vehicle).between(nodes[at - 1], nodes[at + 1]);
                let detour = legs[at - 1] + legs[at] - shortcut;
                self.cost_floors[nodes[at] as usize] =
                    rate * tours.length(detour.min(legs[at - 1]).min(legs[at]));
            }
        }
    }

    /// Reinserts `removed`. Returns false, with the work half done, as soon as the change in price
    /// is expected to reach `limit`.
    #[inline(always)]
    pub fn apply<L: Legs, M: Model>(
        &self,
        tours: &mut Tours<L, M>,
        removed: &[Node],
        limit: f64,
        random: &mut Random,
    ) -> bool {
        if removed.is_empty() {
            return false;
        }
        let order = self.order(removed, random);
        let mut order = &order[..removed.len()];
        let all_tours = random.chance(self.all_tours_chance);
        let mut limit = limit;
        if tours.is_mixed() {
            if random.chance(RUIN_RECREATE.vehicle_change_chance)
                && change_vehicle_at_random(tours, self.used, order[0], random)
            {
                order = &order[1..];
            }
            limit += self.vehicle_change_allowance;
        }
        let mut change = tours.change();
        let (mut edited, mut used) = (0u64, self.used);
        for &slot in &tours.edited {
            edited |= 1 << slot;
            used = used & !(1 << slot) | u64::from(tours.tours[slot].size() > 0) << slot;
        }

        let strictness = if random.chance(RUIN_RECREATE.strict_step_chance) {
            RUIN_RECREATE.strict_penalty_factor
        } else {
            1.0
        };
        let mut expected_rest: f64 = order.iter().map(|&n| self.cost_floors[n as usize]).sum();
        for &node in order {
            expected_rest -= self.cost_floors[node as usize];
            let mut best =
                self.cheapest(tours, node, edited & used, used & !edited, all_tours, strictness);
            if random.chance(RUIN_RECREATE.blink_chance) && best.price.is_finite() {
                // A blink skips the best position, by making its detour seem huge.
                let (slot, after) = (best.slot as usize, best.after as usize);
                let leg = tours.tours[slot].stops.legs()[after];
                tours.tours[slot].stops.set_leg(after, -1e12);
                best = self.cheapest(
                    tours,
                    node,
                    edited & used,
                    used & !edited,
                    all_tours,
                    strictness,
                );
                tours.tours[slot].stops.set_leg(after, leg);
            }
            let mut vehicle = None;
            if tours.is_mixed() {
                vehicle = self.try_other_vehicles(tours, node, edited & used, &mut best);
            }
            let slot = used.trailing_ones();
            if self.single_tour_costs[node as usize] < best.price
                && (slot as usize) < tours.tours.len()
            {
                for fresh in tours.spare.types() {
                    let price = tours.price_with(&tours.tours[slot as usize], fresh, 0, node);
                    if price < best.price {
                        (best, vehicle) = (Insertion { price, slot, after: 0 }, Some(fresh));
                    }
                }
            }
            change += best.price;
            if change + expected_rest >= limit {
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
            choose_vehicles(tours);
        }
        true
    }

    /// Sorts `removed` by a rule drawn from `RUIN_RECREATE.insertion_orders`.
    #[inline(always)]
    pub fn order(&self, removed: &[Node], random: &mut Random) -> [Node; MOST_REMOVED] {
        let rules = RUIN_RECREATE.insertion_orders;
        let rule = rules[random.below(rules.len())] as usize;
        let mut keys = [i32::MAX; MOST_REMOVED];
        for (index, (key, &node)) in keys.iter_mut().zip(removed).enumerate() {
            let rank = match self.orders.get(rule) {
                Some(ranks) => ranks[node as usize],
                None => (random.bits() >> 40) as u32,
            };
            *key = (rank << 5 | index as u32) as i32;
        }
        // A key's rank is the number of smaller keys. Counting them vectorises, and has no branch.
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

    /// The cheapest position on the `edited` tours and on some of the `others`, both given as bit
    /// masks. One of the others is tried if its overload alone would not cost more than the best so
    /// far, and if it serves a neighbour of `node` or `all_tours` is set.
    #[inline(always)]
    fn cheapest<L: Legs, M: Model>(
        &self,
        tours: &Tours<L, M>,
        node: Node,
        edited: u64,
        others: u64,
        all_tours: bool,
        strictness: f64,
    ) -> Insertion {
        let mut best = Insertion { price: f64::INFINITY, slot: 0, after: 0 };
        for slot in bits(edited) {
            tours.try_insertion(slot, node, strictness, &mut best);
        }
        let (demand, bound) = (tours.instance.demands[node as usize], best.price / strictness);
        let competes = |slot: usize| {
            u64::from((demand - self.spare_capacities[slot]) * self.load_penalties[slot] < bound)
                << slot
        };
        let mut candidates = 0;
        if all_tours {
            for slot in 0..SLOTS - others.leading_zeros() as usize {
                candidates |= competes(slot);
            }
        } else {
            for &other in &self.near[node as usize] {
                candidates |= competes(tours.positions[other as usize].tour as usize % SLOTS);
            }
        }
        for slot in bits(candidates & others) {
            tours.try_insertion(slot, node, strictness, &mut best);
        }
        best
    }

    /// Replaces `best` if `node` is cheaper on one of the `edited` tours that it would overload,
    /// with a spare vehicle of another type. Returns that type.
    #[inline(always)]
    fn try_other_vehicles<L: Legs, M: Model>(
        &self,
        tours: &Tours<L, M>,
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
            let (detour, after) = shortest_detour(&tours.legs, &tour.stops, node);
            let (distance, before) = (tour.distance + tours.length(detour), tours.price(tour));
            for vehicle in tours.spare.types() {
                if vehicle != tour.vehicle
                    && tours.untimed_price(tour, vehicle, distance, load) - before < best.price
                {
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
