//! Seeded property tests of the moves, on random instances with one load and one window.

use proptest::prelude::*;

use crate::checker::check;
use crate::evaluate::{Addition, LegSum};
use crate::fixtures::{annealing, random_instance, random_plan, seeded};
use crate::problem::*;
use crate::random::Seed;
use crate::search::annealing::anneal;
use crate::search::insert::shortest_detour;
use crate::search::moves::{
    CrossExchange, Move, Segment, Swap, ThreeOpt, TwoOpt, TwoOptStar, long_cross_exchange,
};
use crate::search::run::AnnealingRun;
use crate::search::simd::{Legs, Lookup, Points, Portable, Tables};
use crate::search::state::{General, Penalties, Plain, Tours};
use crate::search::tsp::chained_lin_kernighan;

const PENALTIES: Penalties = Penalties { load: 7.0, time: 3.0 };

/// A plan's price worked out afresh: without and with the penalty on its time violation.
fn recomputed(instance: &Instance, plan: &Plan) -> (f64, f64) {
    let (mut untimed, mut time_violation) = (0.0, 0.0);
    for route in &plan.routes {
        let (vehicle, summary) = (&instance.fleet[route.vehicle], instance.summarise(&route.stops));
        let timing = instance.round_trip(vehicle, summary.ends, &summary.timing);
        untimed += instance.estimate(route.vehicle, &summary).cost
            + PENALTIES.load * vehicle.overload(summary.load);
        time_violation += PENALTIES.time * vehicle.time_violation(&timing);
    }
    (untimed, untimed + time_violation)
}

fn violations(instance: &Instance, plan: &Plan) -> Vec<Finding> {
    check(instance, &plan.vehicles_and_stops()).findings
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn every_move_changes_the_price_as_predicted(seed: u64) {
        let random = &mut Seed(seed).stream();
        let instance = &random_instance(random, false);
        let (plan, tables) = (random_plan(instance, random), &Tables::new(instance));
        let legs = Lookup::new(instance, tables);
        let mut tours = Tours::<Lookup, General>::new(instance, tables, legs);
        tours.load(&plan, 0);
        (0..plan.routes.len()).for_each(|slot| tours.set_penalties(slot, PENALTIES));
        for _ in 0..60 {
            let (a, b) = (random.below(plan.routes.len()), random.below(plan.routes.len()));
            let sizes = [a, b].map(|slot| tours.tours[slot].size());
            if sizes.contains(&0) {
                continue;
            }
            let [i, j] = sizes.map(|size| random.below(size + 1));
            let (before, kind) = (tours.plan(), random.below(4));
            let predicted;
            if a == b {
                if i == j {
                    continue;
                }
                let cuts = [i, j, random.below(sizes[0] + 1)];
                if ThreeOpt::are_in_order(cuts) {
                    let three_opt = ThreeOpt::new(a, cuts, instance.is_reversible() && kind < 2);
                    predicted = three_opt.predict(&tours);
                    three_opt.apply(&mut tours);
                } else {
                    let two_opt = TwoOpt { tour: a, i: i.min(j), j: i.max(j) };
                    predicted = two_opt.predict(&tours);
                    two_opt.apply(&mut tours);
                }
            } else if kind == 0 {
                let swap = Swap { a, i: i.max(1), b, j: j.max(1) };
                predicted = swap.predict(&tours);
                swap.apply(&mut tours);
            } else if kind == 1 {
                let crossed = instance.is_symmetric() && random.chance(0.5);
                let exchange = TwoOptStar { a, i, b, j, crossed };
                predicted = exchange.predict(&tours);
                exchange.apply(&mut tours);
            } else if kind == 2 {
                let mut segment =
                    |tour, last| Segment { tour, after: random.below(last + 1), last };
                let exchange = CrossExchange([segment(a, i), segment(b, j)]);
                predicted = exchange.predict(&tours);
                exchange.apply(&mut tours);
            } else {
                let mut removed = Vec::new();
                tours.remove(a, i.max(1), 1, &mut removed);
                let (from, to) = (&tours.tours[a], &tours.tours[b]);
                let (route, addition) = (tours.route_of(to), Addition::single(j, removed[0]));
                let longer = to.evaluation.with(&route, &addition, &mut Default::default());
                let detour = addition.on(route.nodes).sum(|from, to| instance.distance(from, to));
                let inserted = route.vehicle.distance_cost * detour + PENALTIES.price_of(&longer)
                    - PENALTIES.price_of(&to.violations);
                // With waiting, a duration is only estimated. `timing` says when it is exact.
                if instance.has(Features::TIMELINE) && instance.fleet[to.vehicle].counts_hours() {
                    tours.roll_back();
                    continue;
                }
                let total = tours.price(from) - tours.price(&tours.saved[a]) + inserted;
                tours.insert(b, j, removed[0]);
                let after = recomputed(instance, &tours.plan());
                predicted = total - (after.1 - after.0);
            }
            let (old, new) = (recomputed(instance, &before), recomputed(instance, &tours.plan()));
            // A prediction supposes that the tours that it edits end without a time violation.
            let edited = |slot| slot == a || slot == b;
            let elsewhere: f64 = (0..plan.routes.len())
                .filter(|&slot| (kind < 3 || a == b) && !edited(slot))
                .map(|slot| &tours.tours[slot])
                .filter(|tour| tour.size() > 0)
                .map(|tour| tours.avoidable_penalty(tour))
                .sum();
            prop_assert!((predicted - (new.0 + elsewhere - old.1)).abs() < 0.01);
            prop_assert!((tours.change() - (new.1 - old.1)).abs() < 0.01);
            if random.chance(0.5) {
                tours.commit(|_, _| ());
            } else {
                tours.roll_back();
                prop_assert_eq!(tours.plan(), before);
            }
        }
    }

    #[test]
    fn a_long_cross_exchange_untangles_two_full_routes(seed: u64) {
        // Two rows of ten stops, whose middles are served from the wrong row.
        let random = &mut Seed(seed).stream();
        let row = |y: f64| (1..=10).map(move |x| [10.0 * f64::from(x), y, 0.0]);
        let points = [[0.0; 3]].into_iter().chain(row(4.0)).chain(row(-4.0)).collect();
        let metric = Metric::from_points(points, Norm::Euclidean, Rounding::Exact);
        let demands = (0..=20).map(|node| f64::from(node > 0)).collect();
        let instance = &Instance::new(Problem::capacitated(metric, demands, 10.0)).unwrap();
        let plan = |middle: std::ops::Range<Node>| -> Plan {
            let stop = |x, row| x + 10 * (row ^ Node::from(middle.contains(&x)));
            let route = |row| Route::new(instance, 0, (1..=10).map(|x| stop(x, row)).collect());
            (0..2).map(route).collect()
        };
        let tables = &Tables::new(instance);
        let legs = Lookup::new(instance, tables);
        let mut tours = Tours::<Lookup, General>::new(instance, tables, legs);
        tours.load(&plan(3..7 + random.below(3) as Node), 0);
        (0..2).for_each(|slot| tours.set_penalties(slot, Penalties { load: 1e3, time: 0.0 }));
        let neighbours = annealing(instance, &tours.plan(), random, |run| run.neighbours.clone());
        for _ in 0..2_000 {
            let centre = 1 + random.below(20) as Node;
            if long_cross_exchange(&mut tours, centre, &neighbours, -1e-3, random) {
                prop_assert!(tours.change() < 0.0);
                tours.commit(|_, _| ());
            }
        }
        prop_assert!(tours.plan().score().is_feasible());
        prop_assert!(tours.plan().score().cost < plan(0..0).score().cost + 1e-3);
    }

    #[test]
    fn annealing_keeps_a_valid_plan_and_agrees_with_the_checker(seed: u64) {
        let random = &mut Seed(seed).stream();
        let instance = &random_instance(random, false);
        let start = random_plan(instance, random);
        let result = annealing(instance, &start, random, anneal);
        for plan in [&result.last, &result.best] {
            prop_assert!(plan.fits(instance));
            prop_assert_eq!(plan.score().is_feasible(), violations(instance, plan).is_empty());
        }
        prop_assert!(result.best.score().excess <= start.score().excess);
    }

    #[test]
    fn chained_lin_kernighan_untangles_a_circle(seed: u64) {
        let random = &mut Seed(seed).stream();
        let mut angles: Vec<_> = (0..40).map(|_| std::f64::consts::TAU * random.unit()).collect();
        let circle = |angles: &[f64]| {
            let points = angles.iter().map(|angle| [angle.cos(), angle.sin(), 0.0]).collect();
            let metric = Metric::from_points(points, Norm::Euclidean, Rounding::Exact);
            let instance = Instance::new(Problem::capacitated(metric, vec![0.0; 40], 1.0)).unwrap();
            let route = Route::new(&instance, 0, instance.customers().collect());
            (instance, Plan::from_iter([route]))
        };
        let (instance, start) = &circle(&angles);
        let cold = |run: &AnnealingRun| {
            let halt = run.halt.clone();
            chained_lin_kernighan(&AnnealingRun { temperatures: &[0.0; 40], halt, ..*run })
        };
        let result = annealing(instance, start, random, cold);
        angles.sort_by(f64::total_cmp);
        prop_assert!(result.last.fits(instance));
        prop_assert!((result.last.score().cost - circle(&angles).1.score().cost).abs() < 1e-3);
    }

    #[test]
    fn the_scan_finds_the_shortest_detour(seed: u64) {
        let random = &mut Seed(seed).stream();
        let instance = &random_instance(random, true);
        let (points, tables) = (Points::new(instance).unwrap(), &Tables::times_only(instance));
        let legs = points.legs::<Portable>();
        let mut tours = Tours::<_, Plain>::new(instance, tables, legs);
        tours.load(&random_plan(instance, random), 0);
        let (stops, node) = (&tours.tours[0].stops, instance.customers().end - 1);
        let detour = |leg: &[Node]| {
            legs.between(leg[0], node) + legs.between(node, leg[1]) - legs.between(leg[0], leg[1])
        };
        let detours: Vec<f32> = stops.nodes().windows(2).map(detour).collect();
        let least = detours.iter().copied().fold(f32::MAX, f32::min);
        prop_assert!(detours[shortest_detour(&legs, stops, node).1] <= least + 1e-4 * least.abs());
    }
}

#[test]
#[cfg(target_arch = "x86_64")]
fn the_portable_search_takes_the_same_steps_as_that_with_avx2() {
    use std::io::Write;

    use crate::search::annealing::anneal_with;
    use crate::search::simd::{Avx2, has_avx2};

    if !has_avx2() {
        // The harness cannot skip a test once it runs, and would hide what `eprintln!` says.
        return std::io::stderr().write_all(b"skipped: this processor has no AVX2\n").unwrap();
    }
    proptest!(seeded(), |(seed: u64)| {
        let random = &mut Seed(seed).stream();
        let plain = random.chance(0.3);
        let instance = &random_instance(random, plain);
        let both = |run: &AnnealingRun| (anneal_with::<Avx2>(run), anneal_with::<Portable>(run));
        let (fastest, portable) = annealing(instance, &random_plan(instance, random), random, both);
        prop_assert_eq!(fastest.last, portable.last);
    });
}
