//! The main loop of the simulated annealing.
//!
//! A step is one ruin and recreate around a customer, its centre, followed by a few small moves.
//! Each of them is accepted or undone by itself. The penalties adapt after every
//! `ANNEALING.steps_per_update` steps.

use std::time::Instant;

use super::focus::Focus;
use super::move_mix::MoveMix;
use super::plan_tracker::PlanTracker;
use crate::problem::{Features, Node};
use crate::search::ejection::EjectionSearch;
use crate::search::insert::{InsertionSearch, Recreate, UnservedTasks, is_unserved};
use crate::search::moves::{
    exchange_trips, long_cross_exchange, or_opt_or_cross_exchange, reassign_vehicle,
    replace_forbidden_leg, sequential_three_opt, two_opt_or_two_opt_star,
};
use crate::search::ruin::{MOST_REMOVED, Ruin, remove_whole_tasks};
use crate::search::run::{AnnealingResult, AnnealingRun};
use crate::search::simd::{Legs, Tables};
use crate::search::state::{Model, PenaltyRule, SLOTS, Tours, bits};
#[cfg(test)]
use crate::search::tests::probe::{self, StepKind};
use crate::tuning::{ANNEALING, ELIMINATION, MOVES};

/// Anneals with one compiled copy of the search. It is inlined into its caller, so that it is
/// compiled for the caller's processor features.
///
/// The time to compile a function grows faster than its size, so whatever gains no speed from being
/// inlined here is marked `inline(never)`. The small moves are inlined except in the tests.
#[inline(always)]
pub fn run_steps<L: Legs, M: Model>(
    run: &AnnealingRun,
    tables: &Tables,
    legs: L,
) -> AnnealingResult {
    let instance = run.instance;
    let random = &mut run.seed.stream();
    let mut focus = Focus::new(run);
    let mut tours = Tours::<L, M>::new(instance, tables, legs);
    let mut unserved_tasks = UnservedTasks::default();
    if M::GENERAL {
        (unserved_tasks, tours.objective) = UnservedTasks::new(run);
    }
    tours.load(run.start, SLOTS);
    let mut tracker = PlanTracker::new(&tours);
    let (mut recreate, search) = (Recreate::new(&tours, run), &mut InsertionSearch::default());
    let penalty_rule = PenaltyRule::new(instance, run.start, run.penalties, run.budget);
    for slot in 0..SLOTS {
        tours.set_penalties(slot, run.penalties.get(slot).copied().unwrap_or(penalty_rule.usual));
        recreate.record(&tours, slot);
    }
    let route_size = run.route_size;
    let ruin = Ruin::new(route_size);
    let MoveMix {
        two_opts,
        three_opts,
        long_exchanges,
        short_exchanges,
        exchanges_if_infeasible,
        temperature_factor,
    } = MoveMix::new(run);
    let may_use_forbidden_legs = instance.has(Features::FORBIDDEN_LEGS)
        && !run.start.score().is_feasible()
        && !instance.has_fixed_edges();
    let leg_replacements = if may_use_forbidden_legs { MOVES.leg_replacements } else { 0 };
    let reloading = instance.has_reloads();
    let has_slow_steps = M::GENERAL && route_size >= ANNEALING.route_size_for_slow_steps;
    // With rests or rides, only a few departures may be feasible, which a quick timing can miss.
    let may_time_thoroughly = instance.has(Features::RESTS | Features::RIDE_TIMES)
        && instance.customers().len() <= ANNEALING.most_customers_timed_thoroughly;
    let mut removed = Vec::with_capacity(MOST_REMOVED);
    let first_centres = focus.centres(run, 0, random).len();
    let mut next_centre = random.below(first_centres);
    let mut ejection_search = EjectionSearch::default();

    let (mut steps, started) = (0, Instant::now());
    while steps < run.steps && (steps == 0 || !run.halt.is_due()) {
        if let Some(local_repair) = run.local_repair
            && local_repair.is_over(
                steps,
                ANNEALING.steps_per_update,
                tracker.best_score(),
                tracker.price(&tours),
            )
        {
            break;
        }
        if steps % (ANNEALING.updates_per_cost_estimate * ANNEALING.steps_per_update) == 0 {
            recreate.cost_floors.update(&tours, recreate.used);
        }
        if M::GENERAL {
            unserved_tasks.update(&mut tours);
            tours.labelling.allow(ANNEALING.labels_per_step * ANNEALING.steps_per_update as isize);
            if may_time_thoroughly && random.chance(ANNEALING.thorough_timing_chance) {
                tours.labelling.lift_limit();
            }
        }
        let centres = focus.centres(run, steps, random);
        let mut taken = ANNEALING.steps_per_update;
        for step in 0..ANNEALING.steps_per_update {
            if has_slow_steps
                && step > 0
                && run.halt.is_due()
                && started.elapsed() > ANNEALING.shortest_run
            {
                taken = step;
                break;
            }
            // The Metropolis rule: a move is accepted if its change in price is below
            // limit = temperature × −ln(u), with u uniform in (0, 1] and drawn once for each step.
            let noise = random.exponential();
            let limit_at = |centre: Node| noise * run.temperatures[centre as usize];
            // The centre is a stop of an infeasible tour, an unserved task, or any customer.
            let infeasible_stop = tracker
                .random_infeasible_stop(&tours.tours, random)
                .filter(|_| random.chance(ANNEALING.infeasible_step_chance));
            let unserved_stop = || {
                unserved_tasks
                    .draw_stop(instance, random)
                    .filter(|_| random.chance(ANNEALING.unserved_step_chance))
            };
            let centre =
                if M::GENERAL { infeasible_stop.or_else(unserved_stop) } else { infeasible_stop };
            let centre = centre.unwrap_or_else(|| centres[random.below(centres.len())]);
            let limit = limit_at(centre);
            removed.clear();
            let near = run.neighbours.of(centre);
            if tours.has_hard_limits()
                && instance.tasks.is_wanted(centre)
                && is_unserved(&tours, instance.task(centre))
                && random.chance(ELIMINATION.ejection_chance)
            {
                #[cfg(test)]
                probe::begins(StepKind::Ejection);
                let targets = (&mut *search, recreate.used);
                ejection_search.force_in(&mut tours, targets, centre, &mut removed, random);
            } else {
                #[cfg(test)]
                probe::begins(StepKind::RuinAndRecreate);
                ruin.apply(&mut tours, centre, near, &mut removed, random);
                if tours.has(Features::TASKS) {
                    remove_whole_tasks(&mut tours, &mut removed);
                }
                if tours.has_values() {
                    unserved_tasks.add_to_step(&tours, centre, near, &mut removed, random);
                }
            }
            let complete = recreate.apply(&mut tours, search, &mut removed, limit, random);
            tracker.accept_or_undo(&mut tours, &mut recreate, complete, limit);
            if !M::PLAIN
                && tours.vehicles.differ_in_extras
                && random.chance(MOVES.reassignment_chance)
            {
                #[cfg(test)]
                probe::begins(StepKind::ReassignVehicle);
                let moved = reassign_vehicle(&mut tours, centre, near, random);
                tracker.accept_or_undo(&mut tours, &mut recreate, moved, limit);
            }

            for _ in 0..if M::GENERAL { leg_replacements } else { 0 } {
                let Some(slot) = tracker.random_infeasible_tour(random) else { break };
                #[cfg(test)]
                probe::begins(StepKind::ReplaceForbiddenLeg);
                let moved = replace_forbidden_leg(&mut tours, slot, run.neighbours, random);
                tracker.accept_or_undo(&mut tours, &mut recreate, moved, limit);
            }

            for _ in 0..if M::GENERAL && reloading { MOVES.trip_exchanges } else { 0 } {
                #[cfg(test)]
                probe::begins(StepKind::TripExchange);
                let moved = exchange_trips(&mut tours, recreate.used, random);
                tracker.accept_or_undo(
                    &mut tours,
                    &mut recreate,
                    moved,
                    MOVES.temperature_factor * limit,
                );
            }

            // The small moves start from one customer after another, which keeps their data in the
            // cache. The repair exchanges start from an infeasible tour.
            let small_moves = two_opts + three_opts + long_exchanges + short_exchanges;
            for turn in 0..small_moves + exchanges_if_infeasible {
                let centre = if turn < small_moves {
                    next_centre = if next_centre + 1 < centres.len() { next_centre + 1 } else { 0 };
                    centres[next_centre]
                } else if let Some(centre) = tracker.random_infeasible_stop(&tours.tours, random) {
                    centre
                } else {
                    break;
                };
                let (near, limit) = (run.neighbours, temperature_factor * limit_at(centre));
                let moved = if turn < two_opts {
                    #[cfg(test)]
                    probe::begins(StepKind::TwoOpt);
                    two_opt_or_two_opt_star(&mut tours, centre, near, limit, random)
                } else if turn < two_opts + three_opts {
                    #[cfg(test)]
                    probe::begins(StepKind::ThreeOpt);
                    sequential_three_opt(&mut tours, centre, near, limit, random)
                } else if turn < two_opts + three_opts + long_exchanges {
                    #[cfg(test)]
                    probe::begins(StepKind::LongCrossExchange);
                    long_cross_exchange(&mut tours, centre, near, limit, random)
                } else {
                    #[cfg(test)]
                    probe::begins(StepKind::OrOpt);
                    or_opt_or_cross_exchange(&mut tours, centre, near, limit, random)
                };
                tracker.accept_or_undo(&mut tours, &mut recreate, moved, limit);
            }
        }
        steps += taken;
        // Under hard limits, no penalty adapts.
        for slot in bits(if tours.objective.hard { 0 } else { recreate.used }) {
            tours.set_penalties(
                slot,
                penalty_rule.adapt(tours.tours[slot].penalties, tracker.violated_limits(slot)),
            );
            recreate.record(&tours, slot);
        }
    }
    let elapsed = started.elapsed();
    AnnealingResult {
        urgencies: unserved_tasks.raised_urgencies(),
        elapsed,
        ..tracker.finish(instance, &tours.tours, steps)
    }
}
