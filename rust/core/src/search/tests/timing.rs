//! Seeded property tests of the timing that the search keeps and predicts.

use proptest::prelude::*;

use crate::evaluate::{Addition, DurationSegment};
use crate::fixtures::{random_instance, seeded};
use crate::problem::*;
use crate::random::{Random, Seed};
use crate::search::insert::{Insertion, InsertionSearch};
use crate::search::moves::{CrossExchange, Move, Segment, ThreeOpt, TwoOpt, TwoOptStar};
use crate::search::simd::{Lookup, Tables};
use crate::search::state::{General, Penalties, Tours};

/// Two routes that meet their windows, and a last customer who is on neither.
fn punctual(random: &mut Random) -> (Instance, Plan) {
    let mut problem = Problem::clone(&random_instance(random, true));
    let nodes = problem.demands.len();
    let points = (0..nodes).map(|_| [50.0 * random.unit(), 50.0 * random.unit(), 0.0]).collect();
    problem.distances = Metric::from_points(points, Norm::Euclidean, Rounding::Exact);
    problem.times = random.chance(0.5).then(|| problem.distances.clone());
    problem.service_times[1..].fill(3.0);
    let served: Vec<Node> = (1..nodes as Node - 1).collect();
    let routes = served.chunks(served.len().div_ceil(2));
    for route in routes.clone().chain([&[nodes as Node - 1][..]]) {
        let (mut clock, mut from) = (0.0, DEPOT);
        for &stop in route {
            clock += 3.0 + problem.distances.between(from, stop) + 20.0 * random.unit();
            let window = [(clock - 150.0 * random.unit()).max(0.0), clock + 150.0 * random.unit()];
            (problem.windows[stop as usize], from) = (window, stop);
        }
    }
    let instance = Instance::new(problem).unwrap();
    let plan = routes.map(|stops| Route::new(&instance, 0, stops.to_vec())).collect();
    (instance, plan)
}

fn loaded<'a>(
    instance: &'a Instance,
    tables: &'a Tables,
    plan: &Plan,
) -> Tours<'a, Lookup<'a>, General> {
    let mut tours = Tours::new(instance, tables, Lookup::new(instance, tables));
    tours.load(plan, 0);
    (0..2).for_each(|slot| tours.set_penalties(slot, Penalties { load: 0.0, time: 1.0 }));
    tours
}

fn timing_of(instance: &Instance, stops: &[Node]) -> DurationSegment {
    let summary = instance.summarise(stops);
    instance.round_trip(&instance.fleet[0], summary.ends, &summary.timing)
}

/// The cheapest insertion of `node` into the first tour.
fn cheapest(tours: &Tours<Lookup, General>, node: Node) -> Insertion {
    let (mut search, mut best) =
        (InsertionSearch::default(), Insertion::below(f64::INFINITY, node));
    search.set_limits(&tours.objective, false);
    search.try_customer(tours, 0, node, &mut best);
    best
}

/// The difference between a move's predicted time warp and its true one.
fn error(candidate: impl Move, tours: &mut Tours<Lookup, General>) -> f64 {
    let predicted = candidate.time_warp_price(tours, f64::INFINITY);
    candidate.apply(tours);
    let routes = tours.plan().routes;
    let time_warp = |route: &Route| timing_of(tours.instance, &route.stops).time_warp;
    let error = (routes.iter().map(time_warp).sum::<f64>() - predicted).abs();
    tours.roll_back();
    error
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn an_insertion_is_timed_exactly_and_the_scan_finds_the_cheapest(seed: u64) {
        let (instance, plan) = &punctual(&mut Seed(seed).stream());
        let (tables, node) = (&Tables::new(instance), instance.customers().end - 1);
        let tours = loaded(instance, tables, plan);
        let (tour, mut least) = (&tours.tours[0], f64::INFINITY);
        for after in 0..=tour.size() {
            let mut stops = tour.inner_stops().to_vec();
            stops.insert(after, node);
            let (route, addition) = (tours.route_of(tour), Addition::single(after, node));
            let segment = tour.evaluation.timetable.with(&route, &addition, &mut Default::default());
            let truth = timing_of(instance, &stops);
            prop_assert!((segment.time_warp - truth.time_warp).abs() < 1e-6);
            let duration_error = (segment.duration() - truth.duration()).abs();
            prop_assert!(segment.time_warp > 0.0 || duration_error < 1e-6);
            let distance = Route::new(instance, 0, stops).score.cost;
            least = least.min(distance + segment.time_warp - tour.distance);
        }
        prop_assert!((cheapest(&tours, node).price - least).abs() < 0.01 + 2e-3 * least.abs());
    }

    #[test]
    fn edits_leave_the_timing_that_a_fresh_start_finds(seed: u64) {
        let random = &mut Seed(seed).stream();
        let (instance, plan) = &punctual(random);
        let tables = &Tables::new(instance);
        let (mut tours, mut removed) = (loaded(instance, tables, plan), Vec::new());
        let size = tours.tours[0].size();
        let at = 1 + random.below(size);
        tours.remove(0, at, 1 + random.below(size + 1 - at), &mut removed);
        for node in removed {
            let after = if tours.tours[0].size() == 0 { 0 } else { cheapest(&tours, node).addition.after };
            tours.insert(0, after, node);
            let tour = &tours.tours[0];
            let fresh = &loaded(instance, tables, &tours.plan()).tours[0];
            let close = |a: f64, b: f64| a == b || (a - b).abs() < 1e-6;
            let [held, fresh] = [tour, fresh].map(|tour| &tour.evaluation.timetable.timeline);
            prop_assert!(close(held.total().duration(), fresh.total().duration()));
            prop_assert!(close(held.total().time_warp, fresh.total().time_warp));
            for at in 0..tour.stops.len() {
                prop_assert!(close(held.leave(at), fresh.leave(at)));
                prop_assert!(close(held.due(at), fresh.due(at)));
            }
        }
    }

    #[test]
    fn small_moves_predict_their_time_warp(seed: u64) {
        let random = &mut Seed(seed).stream();
        let (instance, plan) = &punctual(random);
        let tables = &Tables::new(instance);
        let tours = &mut loaded(instance, tables, plan);
        for _ in 0..30 {
            let [i, j, k, l] = [0, 0, 0, 1].map(|slot| random.below(tours.tours[slot].size() + 1));
            let a = Segment { tour: 0, after: i.min(j), last: i.max(j) };
            let b = Segment { tour: 1, after: random.below(l + 1), last: l };
            let mut errors = vec![
                error(TwoOptStar { a: 0, i, b: 1, j: l, crossed: false }, tours),
                error(CrossExchange([a, b]), tours),
            ];
            errors.extend((i < j).then(|| error(TwoOpt { tour: 0, i, j }, tours)));
            if ThreeOpt::are_in_order([i, j, k]) {
                errors.push(error(ThreeOpt::new(0, [i, j, k], false), tours));
            }
            prop_assert!(errors.iter().all(|&error| error < 1e-6), "{errors:?}");
        }
    }
}
