//! Sequential insertion (after Solomon's I1, 1987): one vehicle after another starts with the
//! hardest task that is left, and takes the cheapest further task until none fits.
//!
//! Ants know only one load and one window. Insertion knows every limit of the vehicle that will
//! drive the route, so it fills each vehicle, and needs fewer of them.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use super::next_fit::hilbert_order;
use super::vehicle_choice::VehicleChoice;
use crate::evaluate::constraints::skills;
use crate::problem::{Instance, Node, Plan, Route, SpareVehicles, Task, entry};
use crate::search::{Insertion, Neighbours, RouteBuilder, Tables};
use crate::tuning::CONSTRUCTION;
use crate::workers::Halt;

/// What all plans of one instance share.
pub struct SequentialInsertion<'a> {
    instance: &'a Instance,
    neighbours: &'a Neighbours,
    tables: Tables,
    vehicles: VehicleChoice<'a>,
    /// The leaders of the wanted tasks, along a Hilbert curve. A task's index here is its rank.
    curve: Vec<Node>,
    /// By customer, the rank of its task if that is wanted.
    ranks: Vec<Option<u32>>,
    /// By rank, the distance from the nearest start of a vehicle.
    remoteness: Vec<f64>,
    /// By rank, the task's tier. Tiers go by importance, and then by how few vehicles may serve
    /// their tasks. A route takes tasks of its first task's tier before any others.
    tiers: Vec<u32>,
    /// The ranks in the order in which tasks start routes: by tier, and the most remote first.
    seeds: Vec<u32>,
}

impl<'a> SequentialInsertion<'a> {
    pub fn new(instance: &'a Instance, neighbours: &'a Neighbours, layout: &[[f64; 2]]) -> Self {
        let wanted = instance.leaders().filter(|&leader| instance.tasks.is_wanted(leader));
        let curve = Vec::from(hilbert_order(wanted.collect(), layout));
        let mut ranks = vec![None; instance.demands.len()];
        for (&leader, rank) in curve.iter().zip(0..) {
            instance.task(leader).customers().iter().for_each(|&c| ranks[c as usize] = Some(rank));
        }
        let starts: BTreeSet<_> = instance.fleet.iter().map(|v| instance.ends(v)[0]).collect();
        let remoteness = |&leader: &Node| {
            starts.iter().map(|&start| instance.distance(start, leader)).fold(f64::MAX, f64::min)
        };
        let remoteness: Vec<_> = curve.iter().map(remoteness).collect();
        let vehicles = VehicleChoice::new(instance, neighbours, &curve);
        let tiers = tiers(instance, &curve);
        let mut seeds = Vec::from_iter(0..curve.len() as u32);
        seeds.sort_by_key(|&rank| {
            (tiers[rank as usize], Reverse(remoteness[rank as usize].to_bits()))
        });
        let tables = Tables::new(instance);
        Self { instance, neighbours, tables, vehicles, curve, ranks, remoteness, tiers, seeds }
    }

    /// A plan of feasible routes. Each takes the task with the least key next: the cost that it
    /// adds − `remoteness_weight` × the cost of its distance from the depot. None if a route gets
    /// so long that insertion is slow. A halt leaves tasks out.
    pub fn plan(&self, remoteness_weight: f64, halt: &Halt) -> Option<Plan> {
        let (instance, all) = (self.instance, 0..self.curve.len() as u32);
        let mut filling = Filling {
            shared: self,
            halt,
            route: RouteBuilder::new(instance, &self.tables),
            waiting: all.clone().collect(),
            waiting_by_tier: all.map(|rank| (self.tiers[rank as usize], rank)).collect(),
            keys: vec![Some(0); self.curve.len()],
            candidates: BinaryHeap::new(),
            remoteness_rate: 0.0,
        };
        let (mut spare, mut routes) = (SpareVehicles::new(instance, []), Vec::new());
        for &seed in &self.seeds {
            if filling.keys[seed as usize].is_none() {
                continue;
            }
            if halt.is_due() || spare.types().next().is_none() {
                break;
            }
            let leader = self.curve[seed as usize];
            let mut vehicles = self.vehicles.best_for(leader, filling.waiting.len(), &spare);
            let Some(vehicle) = vehicles.find(|&vehicle| filling.route.open(vehicle, leader))
            else {
                continue;
            };
            filling.remoteness_rate = remoteness_weight * instance.fleet[vehicle].distance_cost;
            filling.mark_served(seed);
            if self.tiers[seed as usize] != self.tiers[*self.seeds.last()? as usize] {
                filling.fill(seed, Some(self.tiers[seed as usize]))?;
            }
            filling.fill(seed, None)?;
            spare.take(vehicle);
            routes.push(Route::new(instance, vehicle, filling.route.close()));
        }
        Some(Plan::new(instance, routes))
    }
}

/// The tier of each of the `leaders`' tasks, counted from 0.
fn tiers(instance: &Instance, leaders: &[Node]) -> Vec<u32> {
    let needs = &instance.extras.needs;
    let mut vehicles_by_need = vec![None; 1 + needs.iter().max().map_or(0, |&most| most as usize)];
    let mut vehicles_for = |&customer: &Node| {
        *vehicles_by_need[entry(needs, customer) as usize].get_or_insert_with(|| {
            let able = instance.fleet.iter().filter(|v| skills::serves(instance, v, customer));
            able.map(|vehicle| vehicle.count.unwrap_or(leaders.len()))
                .fold(0, usize::saturating_add)
        })
    };
    let key = |&leader: &Node| {
        let task = instance.task(leader);
        let counts = task.customers().iter().map(&mut vehicles_for);
        let vehicles = if matches!(task, Task::Group(_)) { counts.max() } else { counts.min() };
        let tasks = &instance.tasks;
        (tasks.is_optional(leader), Reverse(tasks.weight(leader).to_bits()), vehicles)
    };
    let keys: Vec<_> = leaders.iter().map(key).collect();
    let distinct = Vec::from_iter(BTreeSet::from_iter(&keys));
    keys.iter().map(|key| distinct.partition_point(|&other| other < key) as u32).collect()
}

/// The state of one plan's construction. Tasks are given by their ranks.
struct Filling<'a> {
    shared: &'a SequentialInsertion<'a>,
    halt: &'a Halt,
    route: RouteBuilder<'a>,
    waiting: BTreeSet<u32>,
    waiting_by_tier: BTreeSet<(u32, u32)>,
    /// The latest key of each waiting task. A candidate with another key is out of date.
    keys: Vec<Option<i64>>,
    /// Tasks that fitted the open route when they were last priced, the least key first.
    candidates: BinaryHeap<Reverse<(i64, u32)>>,
    /// What a unit of remoteness takes off a key.
    remoteness_rate: f64,
}

impl Filling<'_> {
    /// Adds tasks, of one `tier` if given, until none near the `seed` fits. None if the route gets
    /// too long.
    fn fill(&mut self, seed: u32, tier: Option<u32>) -> Option<()> {
        loop {
            let size = self.route.stops().len();
            if size > CONSTRUCTION.most_stops_by_insertion {
                return None;
            }
            self.route.time_eagerly();
            self.candidates.clear();
            for rank in self.waiting_near(seed, tier) {
                self.offer(rank);
            }
            // A longer route passes other tasks, so the candidates are renewed as it doubles.
            while self.route.stops().len() < 2 * size + 2 && self.insert_cheapest(tier) {}
            if self.route.stops().len() == size || self.halt.is_due() {
                return Some(());
            }
        }
    }

    /// The waiting tasks on either side of `seed` along the curve: the more, the longer the route.
    fn waiting_near(&self, seed: u32, tier: Option<u32>) -> Vec<u32> {
        let count = CONSTRUCTION.fewest_insertion_candidates
            + CONSTRUCTION.insertion_candidates_per_stop * self.route.stops().len();
        match tier {
            None => {
                let before = self.waiting.range(..seed).rev().take(count);
                before.chain(self.waiting.range(seed..).take(count)).copied().collect()
            }
            Some(tier) => {
                let before = self.waiting_by_tier.range((tier, 0)..(tier, seed)).rev().take(count);
                let after = self.waiting_by_tier.range((tier, seed)..(tier + 1, 0)).take(count);
                before.chain(after).map(|&(_, rank)| rank).collect()
            }
        }
    }

    /// Inserts the candidate with the least key, and makes candidates of its neighbours. Returns
    /// whether any candidate fitted.
    fn insert_cheapest(&mut self, tier: Option<u32>) -> bool {
        while let Some(Reverse((known, rank))) = self.candidates.pop() {
            if self.keys[rank as usize] != Some(known) {
                continue;
            }
            let Some((key, insertion)) = self.price(rank) else { continue };
            if self.candidates.peek().is_some_and(|&Reverse((next, _))| next < key) {
                self.push(key, rank);
            } else if self.route.insert(&insertion) {
                self.mark_served(rank);
                self.offer_neighbours(insertion.addition.node, tier);
                return true;
            }
        }
        false
    }

    fn offer_neighbours(&mut self, customer: Node, tier: Option<u32>) {
        let (shared, mut left) = (self.shared, CONSTRUCTION.repriced_neighbours);
        let near = shared.neighbours.of(customer).iter();
        for rank in near.filter_map(|&other| shared.ranks[other as usize]) {
            let is_in_tier = tier.is_none_or(|tier| shared.tiers[rank as usize] == tier);
            if left > 0 && is_in_tier && self.keys[rank as usize].is_some() {
                self.offer(rank);
                left -= 1;
            }
        }
    }

    fn offer(&mut self, rank: u32) {
        if let Some((key, _)) = self.price(rank) {
            self.push(key, rank);
        }
    }

    fn push(&mut self, key: i64, rank: u32) {
        self.keys[rank as usize] = Some(key);
        self.candidates.push(Reverse((key, rank)));
    }

    /// A task's cheapest insertion, with its key as an integer that sorts as the key does.
    fn price(&mut self, rank: u32) -> Option<(i64, Insertion)> {
        let (cost, insertion) = self.route.cheapest(self.shared.curve[rank as usize])?;
        let key = cost - self.remoteness_rate * self.shared.remoteness[rank as usize];
        let magnitude = key.abs().to_bits() as i64;
        Some((if key < 0.0 { -magnitude } else { magnitude }, insertion))
    }

    fn mark_served(&mut self, rank: u32) {
        self.keys[rank as usize] = None;
        self.waiting.remove(&rank);
        self.waiting_by_tier.remove(&(self.shared.tiers[rank as usize], rank));
    }
}
