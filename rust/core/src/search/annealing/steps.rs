//! Simulated annealing over ruin and recreate, and over small moves between neighbours.

use std::time::{Duration, Instant};

use super::move_mix;
use super::move_mix::Mix;
use super::plan_tracker::Trace;
use crate::problem::Node;
use crate::random::Random;
use crate::search::insert::{Backlog, Recreate, Reinsert};
use crate::search::moves::{bridge, chain, exchange_trips, link, reassign, trade, weave};
use crate::search::ruin::{MOST_REMOVED, Ruin};
use crate::search::run::{Annealed, Annealing};
use crate::search::simd::{Legs, Tables};
use crate::search::state::{Model, PenaltyRule, SLOTS, Tours, bits};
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

#[inline(always)]
pub fn walk<L: Legs, M: Model>(run: &Annealing, tables: &Tables, legs: L) -> Annealed {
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
