//! On random days with traffic, lateness, rests or ride times, the search times nearly every route
//! as well as the checker does, and what it holds between two confirmations is safe to act on.

use super::runs::{feasible_plan, neighbours};
use super::timetables::{take_out, without_labels};
use crate::checker::check;
use crate::fixtures::{Day, Precision, Verdict, for_each_day, stability_cost};
use crate::problem::{Features, Node, Route, Rule};
use crate::search::simd::Tables;

/// The checker's cost of one route with the price of stability, unless it breaks a rule on that
/// route.
fn checked_cost(day: &Day, vehicle: usize, stops: &[Node]) -> Option<f64> {
    let report = check(&day.problem, &[(vehicle, stops.to_vec())]);
    let is_of_plan = |rule| matches!(rule, Rule::Unserved | Rule::GroupUnserved);
    let cost = report.routes[0].cost + stability_cost(day, vehicle, stops);
    report.findings.iter().all(|found| is_of_plan(found.rule)).then_some(cost)
}

#[test]
fn the_search_nearly_always_finds_the_checkers_timetable() {
    let (mut feasible, mut missed) = (0, 0);
    for_each_day(600, |day, random| {
        if !day.instance.has(Features::CLOCK) {
            return;
        }
        let plans =
            [day.random_plan(random), feasible_plan(day, &neighbours(&day.instance), random)];
        for Route { vehicle, stops, score } in plans.into_iter().flat_map(|plan| plan.routes) {
            let Some(cost) = checked_cost(day, vehicle, &stops) else {
                assert!(!score.is_feasible(), "{stops:?} on {vehicle}");
                continue;
            };
            assert!(
                !score.is_feasible() || score.cost >= cost - 1e-6,
                "{stops:?}: {score:?}, {cost}"
            );
            feasible += 1;
            missed += usize::from(!score.is_feasible() || score.cost > cost + 1e-6);
        }
    });
    assert!(feasible > 1000 && 100 * missed < feasible, "{missed} of {feasible}");
}

#[test]
fn an_edited_route_that_a_step_confirms_is_no_better_than_the_checker_finds() {
    let mut feasible = 0;
    for_each_day(500, |day, random| {
        if !day.instance.has(Features::CLOCK) {
            return;
        }
        let plan = feasible_plan(day, &neighbours(&day.instance), random);
        let tables = &Tables::new(&day.instance);
        let mut tours = without_labels(day, tables, &plan);
        for slot in (0..plan.routes.len()).flat_map(|slot| [slot; 4]) {
            let Some((after, node)) = take_out(&mut tours, slot, random) else { continue };
            tours.labelling.allow(100 * random.below(2) as isize);
            tours.insert(slot, after, node);
            tours.confirm_tour(slot);
            let tour = &tours.tours[slot];
            let routes = [(tour.vehicle, tour.inner_stops().to_vec())];
            let violations = tours.violations(tour).map(|excess| excess > 0.0);
            let cost = tours.cost(tour);
            Verdict::new(day, &routes).routes[0].assert_agrees(violations, cost, Precision::Single);
            feasible += usize::from(violations == [false; 2]);
            tours.roll_back();
        }
    });
    assert!(feasible > 1000);
}
