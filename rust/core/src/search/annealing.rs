//! Simulated annealing over ruin and recreate, 2-opt and tail exchange.

use std::time::Instant;

use serde::{Deserialize, Serialize};

use super::legs::{Legs, Lookup, Points, Tables};
use super::recreate::{Recreate, bits};
use super::ruin::{MOST_REMOVED, Ruin};
use super::tail_exchange::TailExchange;
use super::tours::{Penalties, Tour, Tours};
use super::two_opt::TwoOpt;
use crate::model::{Instance, Neighbours, Node, Plan, Route, Score};
use crate::random::{Random, Seed};
use crate::t;
use crate::workers::Halt;

/// Sets of tours are the bits of one word, so a plan may have this many routes and still open more.
pub const MOST_ROUTES: usize = 56;
const SLOTS: usize = 64;

/// Steps between looks at the clock, the temperature and the penalties.
const STRIDE: u64 = 64;

/// One run of the annealing.
pub struct Annealing<'a> {
    pub instance: &'a Instance,
    pub neighbours: &'a Neighbours,
    pub start: &'a Plan,
    /// The temperature of a step around each customer.
    pub temperatures: &'a [f64],
    /// The customers around which steps are made; one that is listed twice gets twice the steps.
    pub centres: &'a [Node],
    /// The penalties of each route of `start`, or none to derive them from its cost.
 pub penalties: &'a [Penalties],
 pub heat: [f64; 2], pub rate: f64, pub broken: f64,
pub steps: u64,
    pub halt: Halt,
    pub seed: Seed,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Annealed {
    /// Where the walk last was feasible, or where it ended if it never was.
    pub last: Plan,
    pub best: Plan,
    /// Those of each route of `last`.
 pub penalties: Vec<Penalties>,
    pub steps: u64,
}

/// Picks the fastest form of the search that the instance and the processor allow.
pub fn anneal(run: &Annealing) -> Annealed {
    let instance = run.instance;
    let Some(points) = Points::new(instance) else {
        let tables = &Tables::new(instance);
        return walk::<_, false>(run, tables, Lookup { instance, tables });
    };
    let tables = &Tables::times_only(instance);
    let plain = !instance.is_timed() && instance.fleet.len() == 1;
    #[cfg(target_arch = "x86_64")]
    if let Some(legs) = points.avx2() {
        #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt")]
        fn walk_avx2<L: Legs, const P: bool>(run: &Annealing, tables: &Tables, legs: L) -> Annealed {
            walk::<L, P>(run, tables, legs)
        }
        // SAFETY: `Points::avx2` has tested the processor for these features.
        return unsafe {
            match plain {
                true => walk_avx2::<_, true>(run, tables, legs),
                false => walk_avx2::<_, false>(run, tables, legs),
            }
        };
    }
    match plain {
        true => walk::<_, true>(run, tables, points.portable()),
        false => walk::<_, false>(run, tables, points.portable()),
    }
}

#[inline(always)]
pub(super) fn walk<L: Legs, const P: bool>(run: &Annealing, tables: &Tables, legs: L) -> Annealed {
    let instance = run.instance;
    let random = &mut run.seed.stream();
    let worth = worth(instance, run.start);
    
    let mut tours = Tours::<L, P>::new(instance, tables, legs);
    tours.load(run.start, SLOTS);
    let mut recreate = Recreate::new(instance, run.neighbours);
    let mut trace = Trace::new(instance, &tours.tours);
    let usual = if run.penalties.is_empty() { Penalties { load: t!("S0", 3) * worth.load, time: 10.0 * worth.time } } else {
        let mean = |f: fn(&Penalties) -> f64| libm::exp(run.penalties.iter().map(|p| libm::log(f(p))).sum::<f64>() / run.penalties.len() as f64);
        Penalties { load: mean(|p| p.load), time: mean(|p| p.time) } };
    
    for slot in 0..SLOTS { let p = run.penalties.get(slot).copied().unwrap_or(usual); tours.set_penalties(slot, p); recreate.load_penalties[slot] = p.load; }
    let pull = t!("PULL", 1);
    let share = (run.broken / run.start.routes.len() as f64).min(0.5);
    tours.tours.iter().enumerate().for_each(|(slot, tour)| recreate.record(instance, slot, tour));
    let route_size = instance.customers().len() as f64 / run.start.routes.len() as f64;
    recreate.slack = t!("SLACK", 0.1) * run.start.score().cost / run.start.routes.len() as f64;
    let ruin = Ruin::new(route_size);
    let tries = (route_size * t!("TRIES", 0.15)).clamp(1.0, t!("MAXTRIES", 16)) as usize;
    let tries = if instance.has_windows() { t!("TWTRIES", 1) as usize } else { tries };
    let cool = t!("COOL", 0.3);
    let rate = run.rate; 
    let mut removed = Vec::with_capacity(MOST_REMOVED);

    let mut steps = 0;
    let mean_temperature = run.temperatures[1..].iter().sum::<f64>() / instance.customers().len() as f64;
 let started = Instant::now();
    while steps < run.steps && !run.halt.is_due() {
        let done = match run.halt.deadline {
            Some(end) if run.steps == u64::MAX => started.elapsed().div_duration_f64(end - started).min(1.0),
            _ => steps as f64 / run.steps as f64,
        };
        let heat = run.heat[0] * f64::from(libm::powf((run.heat[1] / run.heat[0]) as f32, done as f32));
        tours.toll = t!("MU", 0) * heat * mean_temperature;
 for _ in 0..STRIDE {
            let centre = run.centres[random.below(run.centres.len())];
            let noise = heat * random.exponential();
            let limit = noise * run.temperatures[centre as usize];
            removed.clear();
            ruin.apply(&mut tours, centre, run.neighbours.of(centre), &mut removed, random);
            let done = recreate.apply(&mut tours, &removed, limit, random);
            if done && tours.change() < limit {
                trace.commit(&mut tours, &mut recreate);
            } else {
                tours.roll_back();
            }

            for _ in 0..tries {
                let centre = run.centres[random.below(run.centres.len())];
                let limit = cool * noise * run.temperatures[centre as usize];
                if link(&mut tours, centre, run.neighbours.of(centre), limit, random) {
                    if tours.change() < limit {
                        trace.commit(&mut tours, &mut recreate);
                    } else {
                        tours.roll_back();
                    }
                }
            }
        }
        steps += STRIDE;
        let (up, down) = (rate, rate * share / (1.0 - share));
        for slot in bits(recreate.used) {
            let adapt = |penalty: f64, broken: u64, worth: f64, usual: f64| {
                let broken = broken >> slot & 1;
                let penalty = penalty + pull * down * (usual - penalty) / usual.max(penalty) * penalty;
                (penalty * if broken == 0 { 1.0 - down } else { 1.0 + up }).clamp(1e-2 * worth, 1e5 * worth)
            };
            let old = tours.tours[slot].penalties;
            let new = Penalties { load: adapt(old.load, trace.overloaded, worth.load, usual.load), time: adapt(old.time, trace.late, worth.time, usual.time) };
            tours.set_penalties(slot, new);
            recreate.load_penalties[slot] = new.load;
        }
    }
    if !trace.best.score.is_feasible()  { let score = trace.score(); trace.last.update(&tours.tours, score); }
    let penalties = (0..SLOTS).filter(|&slot| !trace.last.routes[slot].1.is_empty()).map(|slot| tours.tours[slot].penalties).collect();
    Annealed { last: trace.last.plan(instance), best: trace.best.plan(instance), penalties, steps }
}

/// What a unit of load and of time costs in a plan, on average.
fn worth(instance: &Instance, plan: &Plan) -> Penalties {
    let cost = plan.score().cost.max(1e-9 * instance.far());
    let load = instance.demands.iter().sum::<f64>().max(instance.load_unit());
    let time = instance.time_unit() * plan.routes.len() as f64;
    Penalties { load: cost / load, time: cost / time }
}

/// Starts the 2-opt or tail exchange that puts `centre` next to a random near neighbour, if its
/// predicted change is below `limit`.
#[inline(always)]
fn link<L: Legs, const P: bool>(
    tours: &mut Tours<L, P>,
    centre: Node,
    neighbours: &[Node],
    limit: f64,
    random: &mut Random,
) -> bool {
    let Some(&other) = neighbours.get(random.below(10)) else { return false };
    let (here, there) = (tours.places[centre as usize], tours.places[other as usize]);
    let (a, b) = (here.tour as usize, there.tour as usize);
    let choice = random.bits();
    // Either the legs that leave the two customers are cut, or those that arrive.
    let back = (choice & 1) as usize;
    let (i, j) = (here.at as usize - back, there.at as usize - back);
    if a == b {
        let reversal = TwoOpt { tour: a, i: i.min(j), j: i.max(j) };
        let promising = (i.abs_diff(j) > 1) & (reversal.predict(tours) < limit);
        if promising {
            reversal.apply(tours);
        }
        return promising;
    }
    let crossed = choice & 2 == 0 && (P || !tours.instance.is_directed());
    let j = if crossed { j } else { j + 2 * back - 1 };
    let exchange = TailExchange { a, i, b, j, crossed };
    let promising = exchange.predict(tours) < limit;
    if promising {
        exchange.apply(tours);
    }
    promising
}

/// Follows the walk: its score, its last feasible plan and its best.
struct Trace {
    scores: [Score; SLOTS],
    cost: f64,
    /// The tours that break a limit, as bits.
    overloaded: u64,
    late: u64,
    last: Snapshot,
    best: Snapshot,
}

impl Trace {
    fn new(instance: &Instance, tours: &[Tour]) -> Self {
        let empty = Snapshot { routes: vec![(0, Vec::new()); SLOTS], stale: 0, score: Score::default() };
        let scores = [Score::default(); SLOTS];
        let mut trace =
            Self { scores, cost: 0.0, overloaded: 0, late: 0, last: empty.clone(), best: empty };
        tours.iter().enumerate().for_each(|(slot, tour)| trace.record(instance, slot, tour));
        let score = trace.score();
        trace.last.update(tours, score);
        trace.best.update(tours, score);
        trace
    }

    #[inline(always)]
    fn record(&mut self, instance: &Instance, slot: usize, tour: &Tour) {
        let vehicle = &instance.fleet[tour.vehicle];
        let (used, span) = (tour.size() > 0, tour.span());
        let summary = crate::model::Summary { distance: tour.distance, load: tour.load, span };
        let score = if used { instance.score(tour.vehicle, &summary) } else { Score::default() };
        self.cost += score.cost - self.scores[slot].cost;
        self.scores[slot] = score;
        let mark = |set: u64, member: bool| set & !(1 << slot) | u64::from(member) << slot;
        self.overloaded = mark(self.overloaded, vehicle.overload(tour.load) > 0.0);
        self.late = mark(self.late, used && vehicle.overtime(&span) > 0.0);
        self.last.stale |= 1 << slot;
        self.best.stale |= 1 << slot;
    }

    #[inline(always)]
    fn score(&self) -> Score {
        let broken = bits(self.overloaded | self.late);
        Score { excess: broken.fold(0.0, |sum, slot| sum + self.scores[slot].excess), cost: self.cost }
    }

    #[inline(always)]
    fn commit<L: Legs, const P: bool>(&mut self, tours: &mut Tours<L, P>, recreate: &mut Recreate) {
        let instance = tours.instance;
        tours.commit(|slot, tour| {
            recreate.record(instance, slot, tour);
            self.record(instance, slot, tour);
        });
        let feasible = self.overloaded | self.late == 0;
        if feasible || !self.best.score.is_feasible() {
            let score = self.score();
            if feasible {
                self.last.update(&tours.tours, score);
            }
            if score.beats(&self.best.score) {
                self.best.update(&tours.tours, score);
            }
        }
    }
}

/// A copy of the tours that is brought up to date by copying only those that changed.
#[derive(Clone)]
struct Snapshot {
    routes: Vec<(usize, Vec<Node>)>,
    stale: u64,
    score: Score,
}

impl Snapshot {
    #[inline(always)]
    fn update(&mut self, tours: &[Tour], score: Score) {
        for slot in bits(std::mem::take(&mut self.stale)) {
            let (vehicle, stops) = &mut self.routes[slot];
            *vehicle = tours[slot].vehicle;
            stops.clear();
            stops.extend_from_slice(tours[slot].customers());
        }
        self.score = score;
    }

    fn plan(self, instance: &Instance) -> Plan {
        let used = self.routes.into_iter().filter(|(_, stops)| !stops.is_empty());
        used.map(|(vehicle, stops)| Route::new(instance, vehicle, stops)).collect()
    }
}
