//! Short annealing runs on random days: where they start, and how they are set.

use crate::evaluate::BalancePenalty;
use crate::evaluate::constraints::reloads;
use crate::fixtures::{Day, annealing};
use crate::problem::{Instance, Plan, Route};
use crate::random::Random;
use crate::search::{AnnealingResult, AnnealingRun, Neighbours, anneal, make_feasible};
use crate::workers::{Halt, Workers};

pub fn neighbours(instance: &Instance) -> Neighbours {
    Neighbours::new(instance, 12, &Workers::new(1, Halt::default()).unwrap())
}

pub fn feasible_plan(day: &Day, neighbours: &Neighbours, random: &mut Random) -> Plan {
    make_feasible(&day.instance, neighbours, &day.random_plan(random), &Halt::default())
}

/// Leaves a tenth of the tasks out. Limits are hard in a run from such a plan if it is feasible.
pub fn with_fewer_tasks(day: &Day, plan: &Plan, random: &mut Random) -> Plan {
    let instance = &day.instance;
    let gone: Vec<_> = instance.leaders().filter(|_| random.chance(0.1)).collect();
    let shorter = |route: &Route| {
        let mut stops = route.stops.clone();
        stops.retain(|&stop| !gone.contains(&instance.task(stop).leader()));
        reloads::tidy(instance, &mut stops);
        (!stops.is_empty()).then(|| Route::new(instance, route.vehicle, stops))
    };
    Plan::new(instance, plan.routes.iter().filter_map(shorter).collect())
}

/// A plan that may break limits, a feasible one, or a feasible one that leaves tasks out.
pub fn any_start(day: &Day, neighbours: &Neighbours, random: &mut Random) -> Plan {
    match random.below(3) {
        0 => day.random_plan(random),
        1 => feasible_plan(day, neighbours, random),
        _ => with_fewer_tasks(day, &feasible_plan(day, neighbours, random), random),
    }
}

/// As in a subproblem, or as in a run that sees all routes.
pub fn balance_penalty(day: &Day, start: &Plan, random: &mut Random) -> BalancePenalty {
    let penalty = BalancePenalty::of(&day.instance, &start.routes);
    match day.instance.balance > 0.0 && random.chance(0.5) {
        true => penalty.as_guide(random.chance(0.5)),
        false => penalty,
    }
}

/// The temperature is random. A cold run undoes most steps, and a hot one keeps most.
pub fn short_run(
    instance: &Instance,
    start: &Plan,
    balance_penalty: BalancePenalty,
    steps: u64,
    random: &mut Random,
) -> AnnealingResult {
    let nodes = instance.demands.len();
    let temperatures = &vec![[2.0, 20.0, 500.0][random.below(3)]; nodes];
    let urgencies = random.chance(0.5).then(|| vec![0.0; nodes]);
    let prize_factor = [1.0, 1.5][random.below(2)];
    annealing(instance, start, random, |run| {
        let (urgencies, halt) = (urgencies.as_deref(), Halt::default());
        anneal(&AnnealingRun {
            temperatures,
            urgencies,
            prize_factor,
            balance_penalty,
            steps,
            halt,
            ..*run
        })
    })
}
