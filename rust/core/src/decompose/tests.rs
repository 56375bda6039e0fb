//! Seeded property tests of the subproblems that leave parts of routes out.

use proptest::prelude::*;

use super::contracted::ContractedSubproblem;
use super::pieces;
use super::subproblem::Subproblem;
use crate::fixtures::{annealing, seeded};
use crate::problem::*;
use crate::random::{Random, Seed};
use crate::search::{AnnealingResult, AnnealingRun, anneal, chained_lin_kernighan};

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
        let contracted = ContractedSubproblem::new(instance, plan, &cell);
        prop_assert!(contracted.nodes.len() < instance.demands.len());
        let result = annealing(&contracted.instance, &contracted.plan, random, search);
        let expanded = contracted.expand(instance, plan, &result.last);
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
        for part in Subproblem::of_pieces(instance, plan, (&cut, &pieces), &groups, random) {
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
