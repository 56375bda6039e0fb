//! Greedy insertion: the removed tasks return one by one, each to its cheapest position. A task
//! that may stay unserved returns only if that pays.

use super::cost_floors::CostFloors;
use super::insertion::{Insertion, InsertionSearch};
use super::order::{InsertionOrders, sort_by_value};
use super::random_insertion::{self, insert_at_random};
use super::unserved::is_unserved;
use crate::evaluate::preferences;
use crate::problem::{Features, Node, Task, larger, smaller};
use crate::random::Random;
use crate::search::moves::{change_vehicles_at_random, choose_vehicles};
use crate::search::run::AnnealingRun;
use crate::search::simd::Legs;
use crate::search::state::{Model, SLOTS, Tours, bits};
use crate::tuning::RUIN_RECREATE;

/// What the recreate keeps from step to step about the tours and the customers.
pub struct Recreate {
    /// Bit k is set if tour k was in use at the last commit.
    pub used: u64,
    /// The room that each tour has left for deliveries of the first kind of load.
    spare_capacities: [f64; SLOTS],
    /// Each tour's penalty on a unit of overload.
    load_penalties: [f64; SLOTS],
    orders: InsertionOrders,
    pub cost_floors: CostFloors,
    /// By node, its nearest customers. A short list is padded with the node itself.
    near: Vec<[Node; RUIN_RECREATE.insertion_neighbours]>,
    /// By leader, a lower bound on the cost of a tour that serves its task alone.
    single_tour_costs: Vec<f64>,
    /// The probability that a step tries its tasks on all tours. Short routes need that most.
    all_tours_chance: f64,
    random_insertion_chance: f64,
    /// The cost that the choice of vehicles at the end of a step may still save.
    vehicle_change_allowance: f64,
}

/// The tours on which a step tries a task, as bit masks.
#[derive(Clone, Copy)]
struct Candidates {
    /// The tours that are in use.
    used: u64,
    /// The tours that the step has edited, which are always tried.
    edited: u64,
    /// Whether the other tours are all tried, and not only those of the task's neighbours.
    all: bool,
}

impl Candidates {
    /// The slot of an empty tour, if one is left and the fleet allows a new tour.
    #[inline(always)]
    fn free_slot<L: Legs, M: Model>(self, tours: &Tours<L, M>) -> Option<usize> {
        let slot = self.used.trailing_ones() as usize;
        (slot < SLOTS && tours.vehicles.allow_new_tour()).then_some(slot)
    }
}

impl Recreate {
    #[inline(never)]
    pub fn new<L: Legs, M: Model>(tours: &Tours<L, M>, run: &AnnealingRun) -> Self {
        let (instance, start) = (run.instance, run.start);
        let nodes = 0..instance.nowhere();
        let fleet = || tours.vehicles.types.iter().map(|&vehicle| &instance.fleet[vehicle]);
        let mut bases: Vec<_> = fleet().map(|v| (instance.ends(v), v.extras.profile)).collect();
        bases.sort_unstable();
        bases.dedup();
        let trip = |node| {
            let from = |&([start, end], profile): &([Node; 2], usize)| {
                instance.direct_distance(profile, start, node)
                    + instance.direct_distance(profile, node, end)
            };
            bases.iter().map(from).fold(f64::MAX, smaller)
        };
        let trips: Vec<_> = nodes.clone().map(trip).collect();
        let fixed_cost = fleet().map(|v| v.fixed_cost).fold(f64::MAX, smaller);
        let distance_cost = fleet().map(|v| v.distance_cost).fold(f64::MAX, smaller);
        let single_tour_cost = |node: Node| match instance.task(node) {
            Task::Single(_) => fixed_cost + distance_cost * trips[node as usize],
            _ => fixed_cost,
        };
        let near = |node| {
            let list = run.neighbours.of(node);
            std::array::from_fn(|rank| list.get(rank).copied().unwrap_or(node))
        };
        Self {
            used: 0,
            spare_capacities: [0.0; SLOTS],
            load_penalties: [0.0; SLOTS],
            orders: InsertionOrders::new(instance, &trips),
            cost_floors: CostFloors::new(instance),
            near: nodes.clone().map(near).collect(),
            single_tour_costs: nodes.clone().map(single_tour_cost).collect(),
            all_tours_chance: (start.routes.len() as f64 / nodes.len() as f64)
                .min(RUIN_RECREATE.most_all_tours_chance),
            random_insertion_chance: random_insertion::chance(instance),
            vehicle_change_allowance: RUIN_RECREATE.vehicle_change_allowance
                * start.route_score().cost
                / start.routes.len().max(1) as f64,
        }
    }

    /// Records a tour's use, spare capacity and load penalty, after a commit or a change of
    /// penalties.
    #[inline(always)]
    pub fn record<L: Legs, M: Model>(&mut self, tours: &Tours<L, M>, slot: usize) {
        let tour = &tours.tours[slot];
        self.used = self.used & !(1 << slot) | u64::from(tour.size() > 0) << slot;
        self.spare_capacities[slot] = larger(tour.rates.most_load - tour.load, 0.0);
        self.load_penalties[slot] = tour.penalties.load;
    }

    /// Inserts the tasks of `leaders`. Returns false, with the work half done, as soon as the
    /// change in price is expected to reach `limit`.
    #[inline(always)]
    pub fn apply<L: Legs, M: Model>(
        &self,
        tours: &mut Tours<L, M>,
        search: &mut InsertionSearch,
        leaders: &mut Vec<Node>,
        mut limit: f64,
        random: &mut Random,
    ) -> bool {
        if leaders.is_empty() {
            return !tours.edited.is_empty();
        }
        let (instance, hard) = (tours.instance, tours.has_hard_limits());
        let is_mixed = !M::PLAIN && tours.vehicles.differ_in_size;
        // The vehicle of a new tour that the first task is to open, whatever that costs.
        let mut opening = None;
        if !M::PLAIN {
            tours.vehicles.shuffle(random);
            opening = change_vehicles_at_random(tours, leaders, random);
            limit += if is_mixed { self.vehicle_change_allowance } else { 0.0 };
        }
        let mut order = self.orders.sorted(leaders, random);
        let order = &mut order[..leaders.len()];
        if hard && random.chance(RUIN_RECREATE.value_order_chance) {
            sort_by_value(instance, &tours.objective.values, order, random);
        }
        let mut candidates = self.candidates(tours, random.chance(self.all_tours_chance));
        if M::GENERAL
            && self.random_insertion_chance > 0.0
            && random.chance(self.random_insertion_chance)
        {
            return insert_at_random(tours, order, candidates.used, random);
        }

        search.set_limits(&tours.objective, random.chance(RUIN_RECREATE.strict_step_chance));
        let has_values = tours.has_values();
        let mut at_a_loss =
            has_values && !hard && random.chance(RUIN_RECREATE.unprofitable_task_chance);
        let (floors, mut change) = (self.cost_floors.of(tours, order), tours.change());
        let mut expected_rest: f64 = floors[..order.len()].iter().sum();
        for (&leader, floor) in order.iter().zip(floors) {
            let task = &if tours.has(Features::TASKS) {
                instance.task(leader)
            } else {
                Task::Single(leader)
            };
            expected_rest -= floor;
            let allowed = limit - change - expected_rest;
            let may_stay_out = has_values && tours.objective.may_stay_out(instance, leader);
            let must_pay = may_stay_out
                && !(at_a_loss && is_unserved(tours, *task) && std::mem::take(&mut at_a_loss));
            let none =
                Insertion::below(if must_pay { smaller(allowed, 0.0) } else { allowed }, leader);
            let opened = candidates
                .free_slot(tours)
                .zip(opening.take())
                .and_then(|tour| search.on_new_tour(tours, tour, *task, none.price));
            let best = match opened {
                Some(opened) => opened,
                None => {
                    let best = self.cheapest(tours, search, task, candidates, none);
                    self.or_on_spare_vehicle(tours, search, task, candidates, best)
                }
            };
            match tours.accept(&best) {
                Some(slot) => {
                    change += best.price;
                    candidates.edited |= 1 << slot;
                    candidates.used |= 1 << slot;
                }
                None if may_stay_out && allowed > 0.0 => {}
                None => return false,
            }
        }
        if is_mixed {
            choose_vehicles(tours);
        }
        true
    }

    #[inline(always)]
    fn candidates<L: Legs, M: Model>(&self, tours: &Tours<L, M>, all: bool) -> Candidates {
        let (mut edited, mut used) = (0u64, self.used);
        for &slot in &tours.edited {
            edited |= 1 << slot;
            used = used & !(1 << slot) | u64::from(tours.tours[slot].size() > 0) << slot;
        }
        Candidates { used, edited, all }
    }

    /// The cheaper of `best` and an insertion that takes a spare vehicle: a larger one for an edited
    /// tour, or one for a new tour.
    #[inline(always)]
    fn or_on_spare_vehicle<L: Legs, M: Model>(
        &self,
        tours: &Tours<L, M>,
        search: &mut InsertionSearch,
        task: &Task,
        candidates: Candidates,
        mut best: Insertion,
    ) -> Insertion {
        if !M::PLAIN
            && tours.vehicles.differ_in_size
            && let Task::Single(node) = *task
        {
            for slot in bits(candidates.edited & candidates.used) {
                search.try_other_vehicles(tours, slot, node, &mut best);
            }
        }
        if let Some(slot) = candidates.free_slot(tours)
            && self.may_open_tour(tours, task, best.price)
        {
            for vehicle in tours.vehicles.sample() {
                best =
                    search.on_new_tour(tours, (slot, vehicle), *task, best.price).unwrap_or(best);
            }
        }
        best
    }

    /// Whether a tour of its own might serve a task for less than `price`.
    #[inline(always)]
    fn may_open_tour<L: Legs, M: Model>(
        &self,
        tours: &Tours<L, M>,
        task: &Task,
        price: f64,
    ) -> bool {
        let mut least = self.single_tour_costs[task.leader() as usize];
        if M::GENERAL {
            let values = task.customers().iter().map(|&node| tours.value(node));
            least += tours.objective.balance_penalty.least() - values.sum::<f64>();
        }
        least < price
    }

    /// The cheapest insertion of a task into the `candidates`, if any beats `best`. Under hard
    /// limits, a task that fits none of them is tried on all other tours. Any other task is also
    /// tried on the tours where it has a lower preference cost.
    #[inline(always)]
    fn cheapest<L: Legs, M: Model>(
        &self,
        tours: &Tours<L, M>,
        search: &mut InsertionSearch,
        task: &Task,
        Candidates { used, edited, all }: Candidates,
        mut best: Insertion,
    ) -> Insertion {
        let (mut slots, mut untried) = (edited & used, used & !edited);
        if M::PLAIN {
            // The plain scan is small enough to be compiled twice, which predicts branches better.
            for slot in bits(std::mem::take(&mut slots)) {
                search.try_tour(tours, slot, task, &mut best);
            }
        }
        // Pass 0 tries the edited tours, pass 1 those of the neighbours, and pass 2 all others.
        // They share one loop, so that the general scan is compiled only once.
        for pass in usize::from(M::PLAIN).. {
            if pass > 0 {
                let with_room = self.with_room(
                    tours,
                    task,
                    all || pass > 1,
                    best.price,
                    search.load_strictness(),
                );
                (slots, untried) = (untried & with_room, untried & !with_room);
            }
            for slot in bits(slots) {
                search.try_tour(tours, slot, task, &mut best);
            }
            if pass > 0 && (pass > 1 || !tours.has_hard_limits() || best.slot().is_some()) {
                if pass > 1 || !tours.has(Features::PREFERENCES) {
                    break;
                }
                untried = preferred_tours(tours, task, best.slot(), untried);
                if untried == 0 {
                    break;
                }
            }
        }
        best
    }

    /// The tours on which a task's overload alone would cost less than `price`: `all` such tours,
    /// or those that serve its neighbours.
    #[inline(always)]
    fn with_room<L: Legs, M: Model>(
        &self,
        tours: &Tours<L, M>,
        task: &Task,
        all: bool,
        price: f64,
        strictness: f64,
    ) -> u64 {
        let mut slots = 0;
        for &node in task.customers() {
            let demand = tours.instance.demands[node as usize];
            let bound = match task {
                Task::Shipment(_) => f64::INFINITY,
                _ => (price + tours.value(node)) / strictness,
            };
            // A detour may be negative, so a tour with room is tried at any price.
            let bound = larger(bound, f64::MIN_POSITIVE);
            let competes = |slot: usize| {
                let overload = demand - self.spare_capacities[slot];
                u64::from(overload * self.load_penalties[slot] < bound) << slot
            };
            if all {
                for slot in 0..SLOTS - self.used.leading_zeros() as usize {
                    slots |= competes(slot);
                }
            } else {
                for &other in &self.near[node as usize] {
                    slots |= competes(tours.positions[other as usize].tour as usize % SLOTS);
                }
            }
        }
        slots
    }
}

/// Those of the tours in the bit mask `slots` on which a task has a lower preference cost than on
/// the `best` tour so far, or, without one, than it could have.
#[inline(never)]
fn preferred_tours<L: Legs, M: Model>(
    tours: &Tours<L, M>,
    task: &Task,
    best: Option<usize>,
    slots: u64,
) -> u64 {
    let customers = task.customers();
    let cost_on = |slot: usize| tours.preference_cost(tours.tours[slot].vehicle, customers);
    let most = || customers.iter().map(|&node| preferences::most_at(tours.instance, node)).sum();
    let cost = best.map_or_else(most, cost_on);
    let slots = bits(if cost > 0.0 { slots } else { 0 });
    slots.filter(|&slot| cost_on(slot) < cost).fold(0, |found, slot| found | 1 << slot)
}
