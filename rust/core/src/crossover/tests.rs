use proptest::prelude::*;

use super::candidate::Candidate;
use super::context::Crossover;
use super::edge_frequencies::EdgeFrequencies;
use super::offspring::Offspring;
use super::parent::Parent;
use super::route_changes::RouteChanges;
use super::{edge_assembly, repair, route_exchange};
use crate::ants::dispatch;
use crate::fixtures::{annealing, random_instance, seeded};
use crate::problem::{Instance, Metric, Node, Norm, Plan, Problem, Rounding, Route};
use crate::random::{Random, Seed};
use crate::search::{Neighbours, Penalties, anneal};
use crate::workers::{Halt, Workers};

fn with_crossover<T>(
    instance: &Instance,
    plans: &[Plan; 2],
    run: impl FnOnce(&Crossover) -> T,
) -> T {
    let nodes = instance.demands.len();
    run(&Crossover {
        instance,
        neighbours: &neighbours(instance),
        typical_leg: 10.0,
        scales: &vec![1.0; nodes],
        penalties: &vec![Penalties { load: 20.0, time: 5.0 }; nodes],
        frequencies: &frequencies(instance, plans),
        entropy_rate: 1.0,
        halt: &Halt::default(),
    })
}

fn neighbours(instance: &Instance) -> Neighbours {
    Neighbours::new(instance, 12, &Workers::new(1, Halt::default()).unwrap())
}

fn frequencies(instance: &Instance, plans: &[Plan]) -> EdgeFrequencies {
    let mut frequencies = EdgeFrequencies::default();
    plans.iter().for_each(|plan| frequencies.add(instance, plan));
    frequencies
}

/// Two plans from separate short annealing runs, if both are complete.
fn two_ants(instance: &Instance, random: &mut Random) -> Option<[Plan; 2]> {
    let alone = instance.customers().map(|customer| vec![customer]).collect();
    let start = dispatch(instance, &neighbours(instance), alone, &Halt::default());
    let short = |run: &crate::search::AnnealingRun| {
        anneal(&crate::search::AnnealingRun { steps: 128, halt: Halt::default(), ..*run }).best
    };
    let plans = [(); 2].map(|()| annealing(instance, &start, random, short));
    plans.iter().all(|plan| plan.score().is_complete()).then_some(plans)
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn route_changes_leave_a_feasible_plan_and_the_edge_frequencies_follow(seed: u64, plain: bool) {
        let random = &mut Seed(seed).stream();
        let instance = &random_instance(random, plain);
        let plans = two_ants(instance, random);
        prop_assume!(plans.is_some());
        let plans = plans.unwrap();
        let [receiver, donor] = plans.clone().map(|plan| Parent::new(instance, plan));
        for _ in 0..10 {
            let cross = |crossover: &Crossover| crossover.cross(&receiver, &donor, random).1;
            let Some(changes) = with_crossover(instance, &plans, cross) else { continue };
            let plan = receiver.plan_after(instance, &changes).unwrap();
            prop_assert!(plan.fits(instance) && plan.score().is_complete());
            let cost_change = plan.score().cost - receiver.plan.score().cost;
            prop_assert!((cost_change - changes.cost_change(instance)).abs() < 1e-6);

            let mut followed = frequencies(instance, &plans);
            followed.apply(&changes);
            let afresh = frequencies(instance, &[plan.clone(), donor.plan.clone()]);
            prop_assert_eq!(followed.diversity(), afresh.diversity());
            prop_assert!(Parent::new(instance, plan).plan_after(instance, &changes).is_none());
        }
    }

    #[test]
    fn a_cycle_keeps_every_customer_and_brings_the_donors_legs(seed: u64, plain: bool) {
        let random = &mut Seed(seed).stream();
        let instance = &random_instance(random, plain);
        let plans = two_ants(instance, random);
        prop_assume!(plans.is_some());
        let plans = plans.unwrap();
        let [receiver, donor] = plans.clone().map(|plan| Parent::new(instance, plan));
        let candidate = with_crossover(instance, &plans, |crossover| {
            let start = crossover.differing_customer(&receiver, &donor, random)?;
            edge_assembly::candidate(crossover, &receiver, &donor, start, random)
        });
        prop_assume!(candidate.is_some());
        let Candidate { removed, routes, entropy_cost, .. } = candidate.unwrap();
        let old: Vec<_> =
            removed.iter().map(|&index| receiver.plan.routes[index].clone()).collect();
        let customers = |routes: &[Route]| {
            let mut all: Vec<_> = routes.iter().flat_map(|route| route.stops.clone()).collect();
            all.sort_unstable();
            all
        };
        prop_assert_eq!(customers(&old), customers(&routes));
        prop_assert!(entropy_cost > 0.0);
    }
}

/// Two squares of customers, far apart, which take a vehicle each.
fn two_squares() -> Instance {
    let square = |x: f64| [[x, 0.0, 0.0], [x, 9.0, 0.0], [x + 9.0, 9.0, 0.0], [x + 9.0, 0.0, 0.0]];
    let points = [&[[0.0; 3]][..], &square(50.0), &square(-90.0)].concat();
    let metric = Metric::from_points(points, Norm::Euclidean, Rounding::Exact);
    let demands = [&[0.0][..], &[1.0; 8]].concat();
    Instance::new(Problem::capacitated(metric, demands, 4.0)).unwrap()
}

fn plan(instance: &Instance, routes: [[Node; 4]; 2]) -> Plan {
    Plan::new(instance, routes.map(|stops| Route::new(instance, 0, stops.to_vec())).to_vec())
}

#[test]
fn a_crossover_takes_a_better_route_without_a_step() {
    let instance = &two_squares();
    let plans = [[[1, 3, 2, 4], [8, 7, 6, 5]], [[1, 2, 3, 4], [8, 7, 6, 5]]];
    let plans = plans.map(|routes| plan(instance, routes));
    let [receiver, donor] = plans.clone().map(|plan| Parent::new(instance, plan));
    let (steps, changes) = with_crossover(instance, &plans, |crossover| {
        let random = &mut Seed(1).stream();
        let candidate = route_exchange::candidate(crossover, &receiver, &donor, 2, random).unwrap();
        repair::repair(
            crossover,
            Offspring::new(crossover, &receiver, candidate).unwrap(),
            0.0,
            random,
        )
    });
    let RouteChanges { old, new, .. } = changes.unwrap();
    assert_eq!((steps, &old[..], &new[..]), (0, &plans[0].routes[..1], &plans[1].routes[..1]));
}

#[test]
fn copying_another_ant_takes_entropy_and_turning_a_route_round_takes_none() {
    let instance = &two_squares();
    let plans = [[[1, 3, 2, 4], [8, 7, 6, 5]], [[1, 2, 3, 4], [8, 7, 6, 5]]];
    let plans = plans.map(|routes| plan(instance, routes));
    let mut frequencies = frequencies(instance, &plans);
    let to = |stops: [Node; 4]| {
        let new = vec![Route::new(instance, 0, stops.to_vec())];
        RouteChanges::new(instance, plans[0].routes[..1].to_vec(), new)
    };
    assert!((frequencies.diversity() - 0.2).abs() < 1e-12);
    assert_eq!(frequencies.entropy_loss(&to([4, 2, 3, 1])), 0.0);
    assert!((frequencies.entropy_loss(&to([1, 2, 3, 4])) - 4.0 * 2f64.ln()).abs() < 1e-12);
    frequencies.apply(&to([1, 2, 3, 4]));
    assert_eq!(frequencies.diversity(), 0.0);
}

#[test]
fn routes_to_one_customer_hide_no_diversity() {
    let instance = &two_squares();
    let with = |first: [Node; 4]| {
        let routes = (5..9).map(|only| vec![only]).chain([first.to_vec()]);
        Plan::new(instance, routes.map(|stops| Route::new(instance, 0, stops)).collect())
    };
    let diversity = frequencies(instance, &[with([1, 3, 2, 4]), with([1, 2, 3, 4])]).diversity();
    assert!((diversity - 2.0 / 13.0).abs() < 1e-12);
}
