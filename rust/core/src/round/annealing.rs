//! Annealing one rank's subproblems on its threads.

use std::cmp::Reverse;
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use super::master::Master;
use super::settings::Preset;
use crate::ants::familiar_first;
use crate::search::{Annealed, Annealing, anneal};
use crate::workers::Halt;

/// The annealing steps for each customer with which the `paper` preset repairs an infeasible plan.
const REPAIR_STEPS: usize = 3_000;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Outcome {
    pub subproblem: usize,
    pub result: Annealed,
}

/// Anneals the subproblems `own` for the round's steps, or else for `time` in all.
pub(super) fn anneal_all(
    master: &Master,
    mut own: Vec<usize>,
    time: Option<Duration>,
) -> Vec<Outcome> {
    let size = |&index: &usize| master.subproblems[index].1.customers();
    own.sort_by_key(|index| Reverse(size(index)));
    let workers = &master.workers;
    let Some(time) = time else {
        let each = match master.settings.preset {
            Preset::Fast => master.settings.sub_iterations,
            Preset::Paper => REPAIR_STEPS,
        };
        let ants = master.state.population.ants.len();
        let steps = |index| (each as u64).saturating_mul(size(index) as u64).div_ceil(ants as u64);
        return workers.map(own.len(), |at| {
            anneal_one(master, own[at], steps(&own[at]), workers.halt.clone())
        });
    };

    // Each thread divides the time among its subproblems, so all threads finish together.
    let started = Instant::now();
    let lanes = workers.map(workers.threads(), |thread| {
        let lane = own.iter().skip(thread).step_by(workers.threads());
        let (total, mut done) = (lane.clone().map(size).sum::<usize>(), 0);
        let run = |index: &usize| {
            done += size(index);
            let end = started + time.mul_f64(done as f64 / total as f64);
            let deadline = Some(workers.halt.deadline.map_or(end, |last| last.min(end)));
            anneal_one(master, *index, u64::MAX, Halt { deadline, ..workers.halt.clone() })
        };
        lane.map(run).collect::<Vec<_>>()
    });
    lanes.into_iter().flatten().collect()
}

fn anneal_one(master: &Master, subproblem: usize, steps: u64, halt: Halt) -> Outcome {
    let (ant, part) = &master.subproblems[subproblem];
    let known = &master.state.population.ants[*ant].penalties;
    let penalties: Vec<_> =
        part.routes.iter().filter_map(|&route| known.get(route).copied()).collect();
    if halt.is_due() {
        let result =
            Annealed { last: part.plan.clone(), best: part.plan.clone(), penalties, steps: 0 };
        return Outcome { subproblem, result };
    }
    let local = part.localise(&master.instance);
    let mut neighbours = master.neighbours.restrict(&local.nodes, |node| local.number(node));
    if master.settings.colony.alpha > 0.0 {
        let pheromone = master.pheromone.restrict(&local.nodes, |node| local.number(node));
        familiar_first(&mut neighbours, &local.instance, &pheromone, &master.settings.colony);
    }
    let heat = match part.plan.score().is_feasible() {
        true => master.cooling.heat(master.schedule),
        false => master.cooling.repair_heat(master.schedule, master.round()),
    };
    let result = anneal(&Annealing {
        instance: &local.instance,
        neighbours: &neighbours,
        start: &local.plan,
        temperatures: &master.cooling.temperatures(&local.nodes, heat),
        penalties: &penalties,
        budget: master.schedule.budget,
        steps,
        halt,
        seed: part.seed,
    });
    let (last, best) = (local.restore(result.last), local.restore(result.best));
    Outcome { subproblem, result: Annealed { last, best, ..result } }
}
