//! Seeded property tests of the subproblems that leave parts of routes out.

use proptest::prelude::*;
use rustc_hash::FxHashSet;

use super::contracted::{ContractedSubproblem, can_be_contracted};
use super::pieces;
use super::subproblem::Subproblem;
use super::timed_plan::TimedPlan;
use crate::fixtures::{CLOCK_FEATURES, Day, FEATURES, annealing, for_each_day, seeded};
use crate::problem::*;
use crate::random::{Random, Seed};
use crate::search::{
    AnnealingResult, AnnealingRun, Neighbours, anneal, chained_lin_kernighan, make_feasible,
};
use crate::workers::{Halt, Workers};

/// A random instance with a few long routes, which are feasible with little to spare.
fn long_routes(random: &mut Random) -> (Instance, Plan) {
    let (size, count) = (45 + random.below(40), 1 + random.below(3));
    let nodes = 1 + size * count;
    let matrix = |random: &mut Random| {
        Metric::from_matrix(
            (0..nodes * nodes).map(|_| 1.0 + 99.0 * random.unit()).collect::<Vec<_>>(),
        )
    };
    let points = (0..nodes).map(|_| [100.0 * random.unit(), 100.0 * random.unit(), 0.0]).collect();
    let plane = Metric::from_points(points, Norm::Euclidean, Rounding::Nearest);
    let metric = if random.chance(0.5) { plane } else { matrix(random) };
    let demands = (0..nodes).map(|node| (node.min(1) * (1 + random.below(9))) as f64).collect();
    let mut problem = Problem::capacitated(metric, demands, 0.0);
    problem.times = random.chance(0.3).then(|| matrix(random));
    problem.open_routes = random.chance(0.2);
    problem.service_times[1..].fill(4.0);

    let customers: Vec<Node> = problem.customers().collect();
    let (timing, mut longest, mut most) = (random.below(4), 0.0f64, 0.0f64);
    for route in customers.chunks(size) {
        let (mut clock, mut from) = (0.0, DEPOT);
        for &stop in route {
            clock += problem.leg(0, from, stop).1;
            if timing == 3 {
                let early = (clock - 500.0 * random.unit()).max(0.0);
                problem.windows[stop as usize] = [early, clock + 500.0 * random.unit()];
            }
            (clock, from) = (clock + 4.0, stop);
        }
        longest = longest.max(clock + problem.leg(0, from, DEPOT).1);
        most = most.max(route.iter().map(|&stop| problem.demands[stop as usize]).sum());
    }
    problem.fleet[0].capacity = most + 10.0;
    problem.fleet[0].max_duration = if timing == 1 { longest + 30.0 } else { f64::INFINITY };
    problem.windows[0][1] = if timing >= 2 { longest + 30.0 } else { f64::INFINITY };
    let instance = Instance::new(problem).unwrap();
    let plan =
        customers.chunks(size).map(|stops| Route::new(&instance, 0, stops.to_vec())).collect();
    (instance, plan)
}

fn neighbours(instance: &Instance) -> Neighbours {
    Neighbours::new(instance, 12, &Workers::new(1, Halt::default()).unwrap())
}

fn search(run: &AnnealingRun) -> AnnealingResult {
    if run.instance.is_reversible() && run.seed.0.is_multiple_of(2) {
        chained_lin_kernighan(run)
    } else {
        anneal(run)
    }
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn a_contracted_subproblem_is_scored_as_the_plan_that_it_stands_for(seed: u64) {
        let random = &mut Seed(seed).stream();
        let (instance, plan) = &long_routes(random);
        let cell: Vec<Node> = instance.customers().filter(|_| random.chance(0.2)).collect();
        let timed = TimedPlan::new(instance, plan.clone());
        let contracted = ContractedSubproblem::new(instance, &timed, &cell);
        prop_assert!(contracted.nodes.len() < instance.demands.len());
        let result = annealing(&contracted.instance, &contracted.plan, random, search);
        let expanded = contracted.expand(&result.last).plan;
        prop_assert!(expanded.fits(instance) && expanded.score().is_feasible());
        prop_assert!(Plan::new(instance, expanded.routes.clone()).score().is_complete());
        prop_assert!((expanded.score().cost - result.last.score().cost).abs() < 1e-6);
    }

    #[test]
    fn feasible_pieces_join_into_feasible_routes(seed: u64) {
        let random = &mut Seed(seed).stream();
        let (instance, plan) = &long_routes(random);
        let (cut, pieces) = pieces::cut(instance, plan, 20, random);
        let groups = [0, 1].map(|first| (first..pieces.len()).step_by(2).collect::<Vec<_>>());
        prop_assume!(pieces.len() > plan.routes.len());
        let (mut routes, mut cuts, mut gain) = (Vec::new(), Vec::new(), 0.0);
        let near = &neighbours(instance);
        for part in Subproblem::of_pieces(instance, near, plan, (&cut, &pieces), &groups, random) {
            let local = part.localise(instance);
            prop_assert!(local.plan.score().is_feasible());
            let result = annealing(&local.instance, &local.plan, random, search);
            gain += local.plan.score().cost - result.last.score().cost;
            routes.extend(local.to_whole_problem(result.last).routes);
            cuts.extend(part.cuts);
        }
        let joined = pieces::join(instance, routes, &cuts).into_iter().map(|(_, route)| route);
        let joined = Plan::new(instance, joined.collect());
        prop_assert!(joined.fits(instance) && joined.score().is_complete());
        prop_assert!((plan.score().cost - gain - joined.score().cost).abs() < 1e-6);
    }
}

#[test]
fn the_leg_from_a_depot_to_the_last_stop_of_a_piece_takes_its_time() {
    let points = vec![[0.0; 3], [30.0, 40.0, 0.0]];
    let plane = Metric::from_points(points, Norm::Euclidean, Rounding::Exact);
    let mut problem = Problem::capacitated(plane, vec![0.0, 1.0], 1.0);
    problem.windows[1] = [10.0, 40.0];
    let whole = Instance::new(problem).unwrap();
    let pin = ContractedStop {
        fixed_edge: FixedEdge::End(0.0),
        ..ContractedStop::of(&whole, &whole.fleet[0], 1)
    };
    let contraction = Contraction { stops: vec![pin], links: Vec::new() };
    let piece = whole.restrict(&[0, 1], whole.fleet.clone(), &contraction);
    assert!(!Route::new(&piece, 0, vec![1]).score.is_feasible());
}

/// A feasible plan, which may leave tasks out. It has been annealed, so its limits often bind.
fn good_plan(day: &Day, random: &mut Random) -> Plan {
    let (instance, any) = (&day.instance, day.random_plan(random));
    let feasible = make_feasible(instance, &neighbours(instance), &any, &Halt::default());
    short_search(instance, &feasible, random, anneal)
}

/// The last plan of a short run at a random temperature.
fn short_search(
    instance: &Instance,
    start: &Plan,
    random: &mut Random,
    search: fn(&AnnealingRun) -> AnnealingResult,
) -> Plan {
    let temperatures = &vec![[2.0, 20.0, 500.0][random.below(3)]; instance.demands.len()];
    annealing(instance, start, random, |run| {
        search(&AnnealingRun { temperatures, steps: 250, halt: Halt::default(), ..*run }).last
    })
}

fn assert_all_features_but(exceptions: &[&str], seen: &FxHashSet<&str>) {
    for name in FEATURES.iter().map(|feature| feature.name) {
        assert_ne!(seen.contains(name), exceptions.contains(&name), "{name}");
    }
}

#[test]
fn a_cell_is_feasible_and_as_cheap_when_it_is_expanded_on_any_day() {
    let mut seen = FxHashSet::default();
    for_each_day(240, |day, random| {
        let instance = &day.instance;
        let mut timed = TimedPlan::new(instance, good_plan(day, random));
        if !can_be_contracted(instance, &timed.plan) {
            return;
        }
        for share in [0.1, 0.3] {
            let cell: Vec<Node> = instance.customers().filter(|_| random.chance(share)).collect();
            let contracted = ContractedSubproblem::new(instance, &timed, &cell);
            let (local, start) = (&contracted.instance, &contracted.plan);
            assert!(start.fits(local) && start.score().is_feasible(), "{start:?}");
            for (route, whole) in start.routes.iter().zip(&timed.plan.routes) {
                assert!((route.score.cost - whole.score.cost).abs() < 1e-6, "{route:?} {whole:?}");
            }

            let last = short_search(local, start, random, search);
            let expanded = contracted.expand(&last);
            day.assert_checker_agrees(&expanded.plan);
            let (score, before) = (expanded.plan.score(), timed.plan.score());
            assert!(score.is_feasible(), "{:?}", expanded.plan);
            let (change, local_change) = (score - before, last.score() - start.score());
            assert_eq!(change.shortfall(), local_change.shortfall());
            if instance.balance == 0.0 {
                assert!(
                    score.cost < last.score().cost + contracted.prizes_forgone_outside() + 1e-6
                );
            }
            if local.has_fixed_edges() && last != *start {
                seen.extend(&day.features);
            }
            timed = expanded;
        }
    });
    assert_all_features_but(&CLOCK_FEATURES, &seen);
}

#[test]
fn feasible_pieces_join_into_feasible_routes_on_any_day() {
    let mut seen = FxHashSet::default();
    for_each_day(320, |day, random| {
        let (instance, mut plan) = (&day.instance, good_plan(day, random));
        // A subproblem that has all the tasks it wants keeps them, as one of a complete plan does.
        let is_cut = pieces::can_be_cut(instance, &plan.routes.iter().cloned().collect());
        for size in [2, 4].into_iter().filter(|_| is_cut) {
            let (cut, pieces) = pieces::cut(instance, &plan, size, random);
            if pieces.len() == plan.routes.len() {
                continue;
            }
            let mut groups = [vec![0], vec![1]];
            (2..pieces.len()).for_each(|piece| groups[random.below(2)].push(piece));
            let near = &neighbours(instance);
            let (mut routes, mut cuts) = (Vec::new(), Vec::new());
            for mut part in
                Subproblem::of_pieces(instance, near, &plan, (&cut, &pieces), &groups, random)
            {
                part.unserved.retain(|&leader| !instance.tasks.is_wanted(leader));
                let local = part.localise(instance);
                assert!(local.plan.fits(&local.instance), "{:?}", local.plan);
                assert!(local.plan.score().is_complete(), "{:?}", local.plan);
                let search = if instance.is_reversible() { search } else { anneal };
                let last = short_search(&local.instance, &local.plan, random, search);
                routes.extend(local.to_whole_problem(last).routes);
                cuts.extend(part.cuts);
            }
            let joined = pieces::join(instance, routes, &cuts).into_iter().map(|(_, route)| route);
            let joined = Plan::new(instance, joined.collect());
            day.assert_checker_agrees(&joined);
            assert!(joined.score().is_feasible(), "{joined:?}");
            assert_eq!(joined.score().shortfall(), plan.score().shortfall());
            if joined != plan {
                seen.extend(&day.features);
            }
            plan = joined;
        }
    });
    let whole_routes =
        [&["balance", "eager_breaks", "overtime", "break_loads"][..], &CLOCK_FEATURES].concat();
    assert_all_features_but(&whole_routes, &seen);
}
