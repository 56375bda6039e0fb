//! Simulated annealing over ruin and recreate, and over small moves between neighbours.

use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use super::move_mix;
use super::move_mix::Mix;
use super::plan_tracker::Trace;
use crate::evaluate::Pull;
use crate::problem::{Instance, Metric, Neighbours, Node, Plan};
use crate::random::{Random, Seed};
use crate::search::insert::{Backlog, Recreate, Reinsert};
use crate::search::local_repair::Mending;
use crate::search::moves::{bridge, chain, exchange_trips, link, reassign, trade, weave};
use crate::search::ruin::{MOST_REMOVED, Ruin};
#[cfg(target_arch = "x86_64")]
use crate::search::simd::{Avx2, has_avx2};
use crate::search::simd::{Legs, Lookup, Points, Portable, Tables};
use crate::search::state::Plain;
use crate::search::state::{Basic, Full, Model, Penalties, PenaltyRule, SLOTS, Tours, bits};
use crate::workers::Halt;
#[cfg(target_arch = "x86_64")]

/// Steps between looks at the clock and at the penalties.
const STRIDE: u64 = 64;
/// A walk whose steps are slow heeds its own halt after this long, even within its first stride.
const SHORTEST_WALK: Duration = Duration::from_millis(20);
/// Steps between estimates of what each customer costs to serve.
const SURVEY: u64 = 4 * STRIDE;

/// While a tour breaks a limit, this share of the steps starts from one of its customers. The walk
/// then gets back to feasible plans by cheap repairs, before rising penalties force a dear one.
const REPAIR: f64 = 0.7;
/// The mean number of customers that a step removes, and that such a repair does.
const MEAN_REMOVED: f64 = 10.0;
const MEAN_REMOVED_IN_REPAIR: f64 = 7.0;

/// Trip exchanges in a step, where vehicles reload.
const TRIP_EXCHANGES: usize = 2;
/// Bridges in a step, where legs are forbidden and no sound plan is known yet.
const BRIDGES: usize = 8;

/// While tasks that are wanted at any cost are left out, this share of the steps starts from one.
const RESCUE: f64 = 0.15;
/// The chance that a step of the full model also tries a tour on another vehicle.
const REASSIGN: f64 = 0.1;
/// Up to this many customers, a matrix gets the full model for the sake of its random steps.
const FEW_CUSTOMERS: usize = 15;

/// One run of the annealing.
pub struct Annealing<'a> {
    pub instance: &'a Instance,
    pub neighbours: &'a Neighbours,
    pub start: &'a Plan,
    /// The mean number of stops on its routes, with those that are folded away.
    pub route_size: f64,
    /// The temperature of a step around each customer.
    pub temperatures: &'a [f64],
    /// The penalties of each route of `start`, or none to derive them from its cost.
    pub penalties: &'a [Penalties],
    /// By node, how much more than its worth a task that is left out is charged. It rises while
    /// the task stays out. Without these, every task is charged its worth.
    pub urgencies: Option<&'a [f32]>,
    /// Confines the walk to some places, and may end it early.
    pub mending: Option<&'a Mending<'a>>,
    pub pull: Pull,
    /// The factor on prizes while limits are soft.
    pub lure: f64,
    /// The share of the whole run that is over.
    pub progress: f64,
    pub steps: u64,
    /// The end of this walk. It is heeded only after the first few steps, so that no set-up is in
    /// vain.
    pub halt: Halt,
    /// The end of the whole solve. In the full model, whose steps can be slow, it cuts a step short.
    pub solve_halt: &'a Halt,
    /// The steps for each customer in the whole run, of which this is one round.
    pub budget: f64,
    pub seed: Seed,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Annealed {
    /// Where the walk last was feasible, or where it ended if it never was.
    pub last: Plan,
    pub best: Plan,
    /// Those of each route of `last`.
    pub penalties: Vec<Penalties>,
    /// Those that rose.
    pub urgencies: Vec<(Node, f32)>,
    pub steps: u64,
    /// The time that the steps took.
    pub walked: Duration,
}

/// Picks the fastest form of the search that the instance and the processor allow.
pub fn anneal(run: &Annealing) -> Annealed {
    let instance = run.instance;
    let served: usize = run.start.routes.iter().map(|route| route.stops.len()).sum();
    let irregular = served <= FEW_CUSTOMERS && matches!(instance.distances, Metric::Matrix { .. });
    let full = instance.is_full()
        || served < instance.customers().len()
        || (irregular && !instance.has_ties());
    if full {
        let tables = &Tables::new(instance);
        return walk::<Lookup, Full>(run, tables, Lookup::new(instance, tables));
    }
    #[cfg(target_arch = "x86_64")]
    if has_avx2() {
        return anneal_with_avx2(run);
    }
    anneal_portably(run)
}

/// The tables and, if they can do without distances, the points.
fn prepare(instance: &Instance) -> (Tables, Option<Points>) {
    match Points::new(instance) {
        None => (Tables::new(instance), None),
        points => (Tables::times_only(instance), points),
    }
}

pub(crate) fn anneal_portably(run: &Annealing) -> Annealed {
    match &prepare(run.instance) {
        (tables, Some(points)) => walk::<_, Basic>(run, tables, points.legs::<Portable>()),
        (tables, None) => walk::<Lookup, Basic>(run, tables, Lookup::new(run.instance, tables)),
    }
}

#[cfg(target_arch = "x86_64")]
pub(crate) fn anneal_with_avx2(run: &Annealing) -> Annealed {
    #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt")]
    fn fast<L: Legs, M: Model>(run: &Annealing, tables: &Tables, legs: L) -> Annealed {
        walk::<L, M>(run, tables, legs)
    }
    let (instance, (tables, points)) = (run.instance, &prepare(run.instance));
    let plain = !instance.is_timed() && instance.fleet.len() == 1;
    let lookup = Lookup::<Avx2>::new(instance, tables);
    assert!(has_avx2());
    // SAFETY: the processor has these features.
    unsafe {
        match (points, plain) {
            (Some(points), true) => fast::<_, Plain>(run, tables, points.legs::<Avx2>()),
            (Some(points), false) => fast::<_, Basic>(run, tables, points.legs::<Avx2>()),
            (None, true) => fast::<_, Plain>(run, tables, lookup),
            (None, false) => fast::<_, Basic>(run, tables, lookup),
        }
    }
}

#[inline(always)]
fn walk<L: Legs, M: Model>(run: &Annealing, tables: &Tables, legs: L) -> Annealed {
    let instance = run.instance;
    let random = &mut run.seed.stream();
    let everywhere: Vec<Node> = instance.customers().collect();
    let centres = run.mending.map(|own| own.centres).filter(|own| !own.is_empty());
    let centres = centres.unwrap_or(&everywhere);
    let mut tours = Tours::<L, M>::new(instance, tables, legs);
    let mut backlog = Backlog::default();
    if M::FULL {
        (backlog, tours.pricing) = Backlog::new(run);
    }
    tours.load(run.start, SLOTS);
    let mut trace = Trace::new(&tours);
    let mut reinsert = M::FULL.then(|| Reinsert::new(instance, run.solve_halt));
    let mut recreate = Recreate::new(instance, run.neighbours, run.start);
    let penalty_rule = PenaltyRule::new(instance, run.start, run.penalties, run.budget);
    for slot in 0..SLOTS {
        tours.set_penalties(slot, run.penalties.get(slot).copied().unwrap_or(penalty_rule.usual));
        recreate.record(instance, slot, &tours.tours[slot]);
    }
    let route_size = run.route_size;
    let ruin = Ruin::new(route_size, MEAN_REMOVED);
    let repair_ruin = Ruin::new(route_size, MEAN_REMOVED_IN_REPAIR);
    let Mix { links, chains, weaves, trades, repairs, heat } = Mix::new(run, M::FULL);
    let stranded =
        instance.forbids_legs() && !run.start.score().is_feasible() && !instance.has_ties();
    let bridges = if stranded { BRIDGES } else { 0 };
    let reloading = instance.fleet.iter().any(|vehicle| !vehicle.terms.reloads.is_empty());
    let mut removed = Vec::with_capacity(MOST_REMOVED);

    let (mut steps, started) = (0, Instant::now());
    while steps < run.steps && (steps == 0 || !run.halt.is_due()) {
        if let Some(mending) = run.mending
            && mending.is_over(steps, STRIDE, trace.best_score(), trace.price(&tours))
        {
            break;
        }
        if steps % SURVEY == 0 {
            recreate.survey(&tours);
        }
        if M::FULL {
            backlog.review(&mut tours);
        }
        let mut taken = STRIDE;
        for step in 0..STRIDE {
            if M::FULL && step > 0 && run.halt.is_due() && started.elapsed() > SHORTEST_WALK {
                taken = step;
                break;
            }
            let noise = random.exponential();
            let limit_at = |centre: Node| noise * run.temperatures[centre as usize];
            let anywhere = |random: &mut Random| centres[random.below(centres.len())];
            let trouble = trace.trouble(&tours.tours, random).filter(|_| random.chance(REPAIR));
            let ruin = if trouble.is_some() { &repair_ruin } else { &ruin };
            let rescue = || backlog.draw(random).filter(|_| random.chance(RESCUE));
            let centre = if M::FULL { trouble.or_else(rescue) } else { trouble };
            let centre = centre.unwrap_or_else(|| anywhere(random));
            let limit = limit_at(centre);
            removed.clear();
            let near = run.neighbours.of(centre);
            ruin.apply(&mut tours, centre, near, &mut removed, random);
            let whole = if let Some(reinsert) = &mut reinsert {
                reinsert.gather(&mut tours, &mut removed, random);
                backlog.offer(&tours, centre, near, &mut reinsert.tasks, random);
                reinsert.apply(&mut tours, &recreate, limit, random)
            } else {
                recreate.apply(&mut tours, &removed, limit, random)
            };
            trace.settle(&mut tours, &mut recreate, whole, limit);
            if M::FULL && tours.is_mixed() && random.chance(REASSIGN) {
                let started = reassign(&mut tours, centre, near, random);
                trace.settle(&mut tours, &mut recreate, started, limit);
            }

            for _ in 0..if M::PLAIN { 0 } else { bridges } {
                let Some(slot) = trace.broken(random) else { break };
                let started = bridge(&mut tours, slot, run.neighbours, random);
                trace.settle(&mut tours, &mut recreate, started, limit);
            }

            for _ in 0..if M::FULL && reloading { TRIP_EXCHANGES } else { 0 } {
                let started = exchange_trips(&mut tours, recreate.used, random);
                trace.settle(&mut tours, &mut recreate, started, move_mix::HEAT * limit);
            }

            let small_moves = links + chains + weaves + trades;
            for turn in 0..small_moves + repairs {
                let centre = if turn < small_moves {
                    anywhere(random)
                } else if let Some(centre) = trace.trouble(&tours.tours, random) {
                    centre
                } else {
                    break;
                };
                let (near, limit) = (run.neighbours, heat * limit_at(centre));
                let started = if turn < links {
                    link(&mut tours, centre, near, limit, random)
                } else if turn < links + chains {
                    chain(&mut tours, centre, near, limit, random)
                } else if turn < links + chains + weaves {
                    weave(&mut tours, centre, near, limit, random)
                } else {
                    trade(&mut tours, centre, near, limit, random)
                };
                trace.settle(&mut tours, &mut recreate, started, limit);
                if M::FULL && started && run.solve_halt.is_due() {
                    break;
                }
            }
        }
        steps += taken;
        for slot in bits(if tours.pricing.hard { 0 } else { recreate.used }) {
            tours.set_penalties(
                slot,
                penalty_rule.adapt(tours.tours[slot].penalties, trace.breaks(slot)),
            );
            recreate.record(instance, slot, &tours.tours[slot]);
        }
    }
    let walked = started.elapsed();
    Annealed { urgencies: backlog.risen(), walked, ..trace.finish(instance, &tours.tours, steps) }
}
