//! Recreate in the full model: each task gets its cheapest insertion, or stays unserved.

use std::cmp::Reverse;

use super::recreate::Recreate;
use super::task_insertion::{InsertionSearch, TaskInsertion};
use super::unserved::is_unserved;
use crate::evaluate::Addition;
use crate::evaluate::constraints::{loads, skills};
use crate::problem::{Instance, Node, Task, entry, smaller};
use crate::random::Random;
use crate::search::ruin::MOST_REMOVED;
use crate::search::simd::Legs;
use crate::search::state::{Model, Tours, bits};
use crate::tuning::RUIN_RECREATE;
use crate::workers::Halt;

pub struct RecreateTasks {
    /// The leaders of the step's tasks.
    pub tasks: Vec<Node>,
    insertions: InsertionSearch,
    scatter: f64,
}

impl RecreateTasks {
    pub fn new(instance: &Instance, halt: &Halt) -> Self {
        let crowding =
            (instance.customers().len() as f64 / RUIN_RECREATE.random_insertion_customers).max(1.0);
        let scatter = RUIN_RECREATE.random_insertion_chance / (crowding * crowding * crowding);
        Self { tasks: Vec::new(), insertions: InsertionSearch::new(halt), scatter }
    }

    /// Turns what a ruin has `removed` into tasks: the other halves of shipments leave too, and so
    /// do the reloads of trips that are left empty.
    #[inline(never)]
    pub fn gather<L: Legs, M: Model>(
        &mut self,
        tours: &mut Tours<L, M>,
        removed: &mut Vec<Node>,
        random: &mut Random,
    ) {
        let instance = tours.instance;
        self.tasks.clear();
        for index in 0..removed.len() {
            let (node, task) = (removed[index], instance.task(removed[index]));
            if (node as usize) < instance.depots || self.tasks.contains(&task.leader()) {
                continue;
            }
            self.tasks.push(task.leader());
            if let (Task::Shipment(pair), Some(position)) = (task, tours.position(node)) {
                let slot = position.tour as usize;
                if let Some(at) =
                    tours.tours[slot].stops.nodes().iter().position(|n| pair.contains(n))
                {
                    tours.remove(slot, at, 1, removed);
                }
            }
        }
        for index in 0..tours.edited.len() {
            let slot = tours.edited[index];
            let vehicle = tours.tours[slot].vehicle;
            match instance.fleet[vehicle].extras.reloads.is_empty() {
                true => tours.reevaluate(slot),
                false => {
                    tours.rewrite([slot], |_, [before], after| after.extend_from_slice(before))
                }
            }
        }
        if tours.is_mixed()
            && !tours.edited.is_empty()
            && random.chance(RUIN_RECREATE.vehicle_change_chance_in_full_model)
        {
            self.change_vehicle_at_random(tours, random);
        }
    }

    /// Puts a ruined tour on a spare vehicle, which drops the tasks that it may not serve.
    fn change_vehicle_at_random<L: Legs, M: Model>(
        &mut self,
        tours: &mut Tours<L, M>,
        random: &mut Random,
    ) {
        let (instance, slot) = (tours.instance, tours.edited[random.below(tours.edited.len())]);
        let drawn = random.below(tours.spare.types().count());
        let Some(vehicle) = tours.spare.types().nth(drawn) else { return };
        let barred = |&node: &Node| {
            let serves = |&stop: &Node| skills::serves(instance, &instance.fleet[vehicle], stop);
            node as usize >= instance.depots && !instance.task(node).customers().iter().all(serves)
        };
        let stops = tours.tours[slot].inner_stops().iter().filter(|node| barred(node));
        let mut dropped: Vec<_> = stops.map(|&node| instance.task(node).leader()).collect();
        dropped.sort_unstable();
        dropped.dedup();
        if self.tasks.len() + dropped.len() <= MOST_REMOVED {
            self.tasks.append(&mut dropped);
            tours.rewrite([slot], |_, [before], after| {
                after.extend(before.iter().filter(|n| !barred(n)))
            });
            tours.set_vehicle(slot, vehicle);
        }
    }

    /// Inserts the tasks, unless the change in price passes `limit` on the way.
    #[inline(never)]
    pub fn apply<L: Legs, M: Model>(
        &mut self,
        tours: &mut Tours<L, M>,
        recreate: &Recreate,
        limit: f64,
        random: &mut Random,
    ) -> bool {
        let (instance, hard) = (tours.instance, tours.objective.hard);
        let mut order = recreate.order(&self.tasks, random);
        let order = &mut order[..self.tasks.len()];
        if hard && random.chance(RUIN_RECREATE.value_order_chance) {
            let (by_bulk, noise) = (
                random.unit() * RUIN_RECREATE.most_size_weight,
                random.unit() * RUIN_RECREATE.most_value_noise,
            );
            order.sort_by_cached_key(|&leader| {
                let room = 1.0 + by_bulk * loads::bulk(instance, leader);
                let value = tours.objective.values[leader as usize] * (1.0 + noise * random.unit());
                Reverse((value / room).to_bits())
            });
        }
        let (mut edited, mut used) = (0u64, recreate.used);
        for &slot in &tours.edited {
            edited |= 1 << slot;
            used = used & !(1 << slot) | u64::from(tours.tours[slot].size() > 0) << slot;
        }
        let may_stay_out = |leader: Node| hard || instance.tasks.weight(leader) == 0.0;
        if random.chance(self.scatter) {
            return order.iter().all(|&leader| {
                (may_stay_out(leader) && random.chance(RUIN_RECREATE.random_skip_chance))
                    || scatter(tours, instance.task(leader), &mut used, random)
                    || may_stay_out(leader)
            });
        }

        let mut least_changes = [0.0; MOST_REMOVED];
        for (least, &leader) in least_changes.iter_mut().zip(&*order) {
            *least = least_change(tours, recreate, instance.task(leader));
            *least = if may_stay_out(leader) { smaller(*least, 0.0) } else { *least };
        }
        let mut expected_rest: f64 = least_changes.iter().sum();
        let mut change = tours.change();
        let all_tours = random.chance(recreate.all_tours_chance);
        let (mut opening, mut venture) = (
            random.chance(RUIN_RECREATE.new_tour_chance),
            random.chance(RUIN_RECREATE.unprofitable_task_chance),
        );
        let insertions = &mut self.insertions;
        insertions.strictness = if random.chance(RUIN_RECREATE.strict_step_chance) {
            RUIN_RECREATE.strict_penalty_factor
        } else {
            1.0
        };
        insertions.blink = RUIN_RECREATE.blink_chance;
        for (&leader, least) in order.iter().zip(least_changes) {
            let task = instance.task(leader);
            expected_rest -= least;
            let ventured = !hard && is_unserved(tours, task) && std::mem::take(&mut venture);
            let allowed = limit - change - expected_rest;
            let must = !may_stay_out(leader) || ventured;
            insertions.open(if must { allowed } else { smaller(allowed, 0.0) });

            let free = Some(used.trailing_ones() as usize).filter(|&slot| slot < tours.tours.len());
            let drawn = random.below(instance.fleet.len());
            if let Some(slot) = free.filter(|_| std::mem::take(&mut opening)) {
                let vehicle = tours.spare.types().nth(drawn % tours.spare.types().count().max(1));
                vehicle
                    .into_iter()
                    .for_each(|vehicle| insertions.evaluate_new_tour(tours, slot, vehicle, task));
            }
            if insertions.best.tour.is_none() {
                let mut near = if all_tours { used } else { 0 };
                for &node in task.customers() {
                    let positions =
                        recreate.near[node as usize].iter().filter_map(|&n| tours.position(n));
                    positions.for_each(|position| near |= 1 << position.tour);
                }
                for slot in bits(edited & used).chain(bits(near & used & !edited)) {
                    insertions.evaluate_tour(tours, slot, task, random);
                }
                if hard && insertions.best.tour.is_none() {
                    bits(used & !near & !edited)
                        .for_each(|slot| insertions.evaluate_tour(tours, slot, task, random));
                }
                // Among equal insertions, a random vehicle type wins.
                let types = (drawn..instance.fleet.len()).chain(0..drawn);
                for vehicle in types.filter(|&vehicle| tours.spare.count(vehicle) > 0) {
                    free.into_iter()
                        .for_each(|slot| insertions.evaluate_new_tour(tours, slot, vehicle, task));
                }
            }
            match tours.accept(&insertions.best) {
                Some(slot) => {
                    change += insertions.best.price;
                    (edited, used) = (edited | 1 << slot, used | 1 << slot);
                }
                None if may_stay_out(leader) && allowed > 0.0 => {}
                None => return false,
            }
        }
        true
    }
}

/// The least that serving a task is expected to change the price by.
#[inline(always)]
fn least_change<L: Legs, M: Model>(tours: &Tours<L, M>, recreate: &Recreate, task: Task) -> f64 {
    let value = |node: Node| entry(&tours.objective.values, node);
    let served = task.customers().iter().filter(|&&node| tours.position(node).is_some());
    match task {
        _ if !is_unserved(tours, task) => {
            served.map(|&node| recreate.cost_floors[node as usize] - value(node)).sum()
        }
        Task::Shipment([pickup, delivery]) => -value(pickup) - value(delivery),
        _ => {
            -value(task.leader())
                * if tours.objective.hard { 1.0 } else { RUIN_RECREATE.expected_prize_share }
        }
    }
}

/// Serves a task at a random place of a random tour, if it finds a vehicle.
fn scatter<L: Legs, M: Model>(
    tours: &mut Tours<L, M>,
    task: Task,
    used: &mut u64,
    random: &mut Random,
) -> bool {
    let (count, free) = (used.count_ones() as usize, used.trailing_ones() as usize);
    let spare = tours.spare.types().nth(random.below(tours.spare.types().count()));
    let fresh = spare.filter(|_| free < tours.tours.len()).map(|vehicle| (free, Some(vehicle)));
    let drawn = bits(*used).nth(random.below(count + usize::from(fresh.is_some())));
    let Some((slot, vehicle)) = drawn.map(|slot| (slot, None)).or(fresh) else { return false };
    let (size, customers) = (tours.tours[slot].size(), task.customers());
    let (after, node) = (random.below(size + 1), customers[random.below(customers.len())]);
    let addition = match task {
        Task::Shipment([node, delivery]) => Addition {
            after,
            node,
            second: Some((after + random.below(size + 1 - after), delivery)),
        },
        _ => Addition::single(after, node),
    };
    tours.accept(&TaskInsertion { price: 0.0, tour: Some((slot, vehicle)), addition });
    let reloads = &tours.instance.fleet[tours.tours[slot].vehicle].extras.reloads;
    if let Some(&depot) =
        reloads.get(random.below(RUIN_RECREATE.random_tasks_per_reload * reloads.len()))
    {
        let at = random.below(tours.tours[slot].size());
        tours.rewrite([slot], |_, [before], after| {
            after.extend_from_slice(before);
            after.insert(at, depot);
        });
    }
    *used |= 1 << slot;
    true
}
