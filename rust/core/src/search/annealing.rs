//! Simulated annealing over ruin and recreate, 2-opt, tail exchange and cross exchange.

use serde::{Deserialize, Serialize};

use super::legs::{Legs, Lookup, Points, Tables};
use super::link::{link, trade};
use super::penalties::{Penalties, PenaltyRule};
use super::recreate::Recreate;
use super::ruin::{MOST_REMOVED, Ruin};
use super::slots::{SLOTS, bits};
use super::tours::Tours;
use super::trace::Trace;
use crate::model::{Instance, Neighbours, Node, Plan};
use crate::random::{Random, Seed};
use crate::workers::Halt;

/// Steps between looks at the clock and at the penalties.
const STRIDE: u64 = 64;
/// Steps between estimates of what each customer costs to serve.
const SURVEY: u64 = 4 * STRIDE;

/// While a tour breaks a limit, this share of the steps starts from one of its customers. The walk
/// then gets back to feasible plans by cheap repairs, before rising penalties force a dear one.
const REPAIR: f64 = 0.7;
/// The mean number of customers that a step removes, and that such a repair does.
const MEAN_REMOVED: f64 = 10.0;
const MEAN_REMOVED_IN_REPAIR: f64 = 7.0;

/// Links tried in a step, for each customer of an average route: long routes need them most.
const LINKS_PER_STOP: f64 = 0.1;
const MOST_LINKS: f64 = 16.0;
/// Short routes need few links, and trades make up this number.
const FEWEST_SMALL_MOVES: usize = 6;
/// Further trades in a step, from tours that break a limit.
const REPAIR_TRADES: usize = 8;
/// Links and trades change few legs, so they run at this share of the temperature.
const LINK_HEAT: f64 = 0.3;

/// One run of the annealing.
pub struct Annealing<'a> {
    pub instance: &'a Instance,
    pub neighbours: &'a Neighbours,
    pub start: &'a Plan,
    /// The temperature of a step around each customer.
    pub temperatures: &'a [f64],
    /// The penalties of each route of `start`, or none to derive them from its cost.
    pub penalties: &'a [Penalties],
    pub steps: u64,
    pub halt: Halt,
    /// The steps for each customer in the whole run, of which this is one round.
    pub budget: f64,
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
        fn walk_avx2<L: Legs, const P: bool>(
            run: &Annealing,
            tables: &Tables,
            legs: L,
        ) -> Annealed {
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
    let customers = instance.customers().len();
    let mut tours = Tours::<L, P>::new(instance, tables, legs);
    tours.load(run.start, SLOTS);
    let mut trace = Trace::new(instance, &tours.tours);
    let mut recreate = Recreate::new(instance, run.neighbours, run.start);
    let penalty_rule = PenaltyRule::new(instance, run.start, run.penalties, run.budget);
    for slot in 0..SLOTS {
        tours.set_penalties(slot, run.penalties.get(slot).copied().unwrap_or(penalty_rule.usual));
        recreate.record(instance, slot, &tours.tours[slot]);
    }
    let route_size = customers as f64 / run.start.routes.len() as f64;
    let ruin = Ruin::new(route_size, MEAN_REMOVED);
    let repair_ruin = Ruin::new(route_size, MEAN_REMOVED_IN_REPAIR);
    let links = (route_size * LINKS_PER_STOP).clamp(1.0, MOST_LINKS) as usize;
    // These moves cannot predict lateness, so with time windows most are started in vain.
    let (links, trades, repair_trades) = match instance.has_windows() {
        true => (1, 0, 0),
        false => (links, FEWEST_SMALL_MOVES.saturating_sub(links), REPAIR_TRADES),
    };
    let mut removed = Vec::with_capacity(MOST_REMOVED);

    let mut steps = 0;
    while steps < run.steps && !run.halt.is_due() {
        if steps % SURVEY == 0 {
            recreate.survey(&tours);
        }
        for _ in 0..STRIDE {
            let noise = random.exponential();
            let limit_at = |centre: Node| noise * run.temperatures[centre as usize];
            let anywhere = |random: &mut Random| 1 + random.below(customers) as Node;
            let trouble = trace.trouble(&tours.tours, random).filter(|_| random.chance(REPAIR));
            let ruin = if trouble.is_some() { &repair_ruin } else { &ruin };
            let centre = trouble.unwrap_or_else(|| anywhere(random));
            let limit = limit_at(centre);
            removed.clear();
            ruin.apply(&mut tours, centre, run.neighbours.of(centre), &mut removed, random);
            if recreate.apply(&mut tours, &removed, limit, random) && tours.change() < limit {
                trace.commit(&mut tours, &mut recreate);
            } else {
                tours.roll_back();
            }

            for turn in 0..links + trades + repair_trades {
                let centre = if turn < links + trades {
                    anywhere(random)
                } else if let Some(centre) = trace.trouble(&tours.tours, random) {
                    centre
                } else {
                    break;
                };
                let (near, limit) = (run.neighbours.of(centre), LINK_HEAT * limit_at(centre));
                let started = match turn < links {
                    true => link(&mut tours, centre, near, limit, random),
                    false => trade(&mut tours, centre, near, limit, random),
                };
                if started && tours.change() < limit {
                    trace.commit(&mut tours, &mut recreate);
                } else {
                    tours.roll_back();
                }
            }
        }
        steps += STRIDE;
        for slot in bits(recreate.used) {
            tours.set_penalties(
                slot,
                penalty_rule.adapt(tours.tours[slot].penalties, trace.breaks(slot)),
            );
            recreate.record(instance, slot, &tours.tours[slot]);
        }
    }
    trace.finish(instance, &tours.tours, steps)
}
