//! On random days, what a route's evaluation says between two confirmations is safe to act on.

use super::runs::{feasible_plan, neighbours};
use crate::evaluate::timetable::{Labelling, has_choices};
use crate::evaluate::{Addition, RouteEvaluation, Violations};
use crate::fixtures::{Day, for_each_day};
use crate::problem::{Features, Node, Plan, Task};
use crate::random::{Random, Seed};
use crate::search::simd::{Lookup, Tables};
use crate::search::state::{General, Tours};

/// The tours of a plan, which may spend no label on better choices.
pub fn without_labels<'a>(
    day: &'a Day,
    tables: &'a Tables,
    plan: &Plan,
) -> Tours<'a, Lookup<'a>, General> {
    let mut tours = Tours::new(&day.instance, tables, Lookup::new(&day.instance, tables));
    tours.load(plan, 0);
    tours.labelling.allow(0);
    tours
}

/// Takes a random single customer off a tour that keeps another, and draws a new leg for it.
pub fn take_out(
    tours: &mut Tours<Lookup, General>,
    slot: usize,
    random: &mut Random,
) -> Option<(usize, Node)> {
    let stops = tours.tours[slot].inner_stops();
    let index = random.below(stops.len());
    let (node, size) = (stops[index], stops.len());
    let is_single =
        tours.instance.is_customer(node) && tours.instance.task(node) == Task::Single(node);
    (is_single && size > 1).then(|| {
        tours.remove(slot, index + 1, 1, &mut Vec::new());
        // A leg near the old one often keeps the route feasible.
        ((index + random.below(3)).saturating_sub(1).min(size - 1), node)
    })
}

fn exact(tours: &Tours<Lookup, General>, slot: usize) -> Violations {
    let route = &tours.route_of(&tours.tours[slot]);
    RouteEvaluation::of(route).violations(route)
}

#[test]
fn a_route_that_is_on_time_with_its_choices_is_no_worse_with_the_best() {
    let (mut shorter, mut mended) = (0, 0);
    for_each_day(400, |day, random| {
        // `clock` has the tests of such days.
        if day.instance.has(Features::CLOCK) {
            return;
        }
        let plan = feasible_plan(day, &neighbours(&day.instance), random);
        let tables = &Tables::new(&day.instance);
        let mut tours = without_labels(day, tables, &plan);
        for slot in (0..plan.routes.len()).flat_map(|slot| [slot; 4]) {
            let Some((after, node)) = take_out(&mut tours, slot, random) else { continue };
            match random.chance(0.5) {
                true => tours.insert(slot, after, node),
                false => tours.rewrite([slot], |_, [before], stops| {
                    stops.extend_from_slice(before);
                    stops.insert(after, node);
                }),
            }
            tours.confirm_tour(slot);
            let (held, best) = (tours.tours[slot].violations, exact(&tours, slot));
            assert!((held.overload - best.overload).abs() < 1e-6);
            if held.time_violation == 0.0 {
                assert_eq!(best.time_violation, 0.0);
                let pays_hours = tours.route_of(&tours.tours[slot]).duration_has_price();
                assert!(!pays_hours || best.duration <= held.duration + 1e-6);
                shorter += usize::from(best.duration < held.duration - 1e-6);
            } else {
                mended += usize::from(best.time_violation == 0.0);
            }
            tours.roll_back();
        }
    });
    assert!(shorter > 0 && mended > 0, "the held choices were always the best");
}

/// For each break of a tour, the nodes at the ends of its leg.
fn legs_of_breaks(tours: &Tours<Lookup, General>, slot: usize) -> Vec<[Option<Node>; 2]> {
    let tour = &tours.tours[slot];
    let node = |at: usize| tours.route_of(tour).nodes.get(at).copied();
    let breaks = tour.evaluation.timetable.choices.breaks.iter();
    breaks.map(|pause| [node(pause.position.wrapping_sub(1)), node(pause.position)]).collect()
}

#[test]
fn an_insertion_leaves_the_violations_that_were_predicted() {
    let mut with_choices = 0;
    for_each_day(400, |day, random| {
        if day.instance.has(Features::CLOCK) {
            return;
        }
        let plan = feasible_plan(day, &neighbours(&day.instance), random);
        let tables = &Tables::new(&day.instance);
        let mut tours = without_labels(day, tables, &plan);
        for slot in (0..plan.routes.len()).flat_map(|slot| [slot; 4]) {
            let Some((after, node)) = take_out(&mut tours, slot, random) else { continue };
            let (tour, addition) = (&tours.tours[slot], Addition::single(after, node));
            let route = tours.route_of(tour);
            with_choices += usize::from(has_choices(&route));
            // A duration is only estimated where a detour saves time, so its limit is left out.
            let timetable = &tour.evaluation.timetable;
            let is_timed = route.has(Features::TIMED);
            let time_warp = is_timed
                .then(|| timetable.with(&route, &addition, &mut Default::default()).time_warp);
            let overload =
                tour.evaluation.with(&route, &addition, &mut Default::default()).overload;
            let held = legs_of_breaks(&tours, slot);
            tours.insert(slot, after, node);
            let tour = &tours.tours[slot];
            assert!((overload - tour.violations.overload).abs() < 1e-6);
            let found = tour.evaluation.timetable.total(&tours.route_of(tour)).time_warp;
            // A break that has too much on board may have moved to another leg.
            let may_differ =
                tours.vehicle_of(tour).limits_break_loads() && held != legs_of_breaks(&tours, slot);
            let is_as_predicted = (time_warp.unwrap_or(0.0) - found).abs() < 1e-6;
            assert!(is_as_predicted || may_differ, "{time_warp:?} for {found}");
            tours.roll_back();
        }
    });
    assert!(with_choices > 100);
}

#[test]
fn a_labelling_that_has_spent_its_budget_rests_until_it_is_repaid() {
    let has_breaks =
        |day: &Day| day.features.contains(&"breaks") && day.features.contains(&"windows");
    let day = (0..).map(Day::numbered).find(has_breaks).unwrap();
    let (plan, tables) = (day.random_plan(&mut Seed(0).stream()), &Tables::new(&day.instance));
    let tours = without_labels(&day, tables, &plan);
    let tour = tours.tours.iter().find(|tour| has_choices(&tours.route_of(tour))).unwrap();
    let (timetable, mut labelling) = (&tour.evaluation.timetable, Labelling::default());
    labelling.allow(1);
    assert!(labelling.is_affordable());
    labelling.finds_better(&tours.route_of(tour), &timetable.choices, &timetable.timeline);
    labelling.allow(1);
    assert!(!labelling.is_affordable());
    labelling.allow(1_000_000);
    assert!(labelling.is_affordable());
}
