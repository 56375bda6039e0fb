//! The subproblems that one group of ranks solves side by side.

use std::ops::Range;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use super::master::{Master, Preset};
use super::{Garbled, decode_all, encode};
use crate::ants::Colony;
use crate::decompose::Local;
use crate::model::{Node, Plan};
use crate::search::{Annealed, Annealing, anneal};
use crate::t;
use crate::workers::Halt;

/// The annealing steps for each customer with which the `paper` preset repairs an infeasible plan.
const REPAIR_STEPS: usize = 3_000;

/// One rank's part of a batch's work: a stretch of the interval from 0 to 1.
#[derive(Clone, Copy, Debug)]
pub struct Share {
    pub from: f64,
    pub to: f64,
}

impl Share {
    pub const ALL: Share = Share { from: 0.0, to: 1.0 };

    /// This share of `count` items.
    fn of(self, count: usize) -> Range<usize> {
        let border = |share: f64| ((share * count as f64).round() as usize).min(count);
        border(self.from)..border(self.to)
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Outcome {
    pub subproblem: usize,
    pub result: Annealed,
}

/// A plan that an ant built in one of the batch's colonies.
#[derive(Serialize, Deserialize)]
struct Find {
    colony: usize,
    ant: usize,
    plan: Plan,
}

/// For each of its iterations, every rank of the group calls [`Batch::forage`] on its share, and
/// then [`Batch::learn`] with what all of them found.
#[derive(Default)]
pub struct Batch {
 pub iterations: usize,
 /// This rank's annealing steps a second on each busy thread, once it has annealed.
 pub speed: Option<f64>,
 subproblems: Range<usize>,
    /// Empty if the subproblems are annealed.
    colonies: Vec<Colony>,
    locals: Vec<Local>,
    annealed: Vec<Outcome>,
}

impl Batch {
    /// One colony on the whole problem, with the master pheromone.
    pub fn whole(master: &Master) -> Self {
        let iterations = master.settings.master_iterations;
        let colony = || {
            let mut colony = Colony::new(
                master.instance.clone(),
                master.neighbours.clone(),
                master.pheromone.clone(),
                master.settings.colony,
                master.seed(0),
                &master.workers,
            );
            if master.round() > 0 || t!("KEEP0", 1) > 0.0 { colony.best = Some(master.best().clone()); }
            colony
        };
        let colonies = (iterations > 0).then(colony).into_iter().collect();
        Self { iterations, colonies, ..Self::default() }
    }

    /// A share of the round's subproblems.
    pub fn new(master: &Master, share: Share) -> Self {
        let subproblems = share.of(master.subproblems.len());
let (mut colonies, mut locals, mut iterations) = (Vec::new(), Vec::new(), 1);
        if master.heat.is_none() {
            iterations = master.settings.sub_iterations;
            for index in subproblems.clone() {
                let part = &master.subproblems[index].1;
                let local = part.localise(&master.instance);
                let mut colony = Colony::new(
                    local.instance.clone(),
                    master.neighbours.restrict(&local.nodes, |node| local.number(node)),
                    master.pheromone.restrict(&local.nodes, |node| local.number(node)),
                    master.settings.colony,
                    part.seed,
                    &master.workers,
                );
                if t!("KEEP", 0) > 0.0 { colony.best = Some(local.plan.clone()); }
                colonies.push(colony);
                locals.push(local);
            }
        }
        Self { iterations, subproblems, colonies, locals, ..Self::default() }
    }

    /// Does a share of one iteration's work on all threads. Given a `time`, annealing goes on for
    /// that long rather than for a number of steps.
    pub fn forage(&mut self, master: &Master, share: Share, time: Option<Duration>) -> Vec<u8> {
        let mut message = if self.colonies.is_empty() {
            let started = Instant::now();
            let outcomes = self.anneal(master, share, time);
            let steps: u64 = outcomes.iter().map(|outcome| outcome.result.steps).sum();
            let busy = outcomes.len().min(master.workers.threads()) as f64;
            self.speed = (steps > 0).then(|| steps as f64 / (busy * started.elapsed().as_secs_f64()));
            encode(&outcomes)
        } else {
            encode(&self.send_ants(master, share))
        };
        message.push(u8::from(master.workers.halt.is_due()));
        message
    }

    /// Returns whether to go on, which the group does until one of its ranks has halted.
    pub fn learn(&mut self, messages: &[Vec<u8>]) -> Result<bool, Garbled> {
        let go_on = messages.iter().all(|message| message.last() == Some(&0));
        if self.colonies.is_empty() {
            self.annealed = decode_all(messages)?;
            return Ok(go_on);
        }
        let mut finds = self.elite(decode_all(messages)?).into_iter().peekable();
        for (index, colony) in self.colonies.iter_mut().enumerate() {
            let own = std::iter::from_fn(|| finds.next_if(|find| find.colony == index));
            colony.learn(&own.map(|find| find.plan).collect::<Vec<_>>());
}
 Ok(go_on)
    }

    /// The message for [`Master::reassemble`].
    pub fn outcomes(mut self) -> Vec<u8> {
        let colonies = self.colonies.into_iter().zip(&self.locals);
        for ((colony, local), subproblem) in colonies.zip(self.subproblems) {
            let steps = colony.ants_sent();
            let better = colony.best.filter(|plan| plan.score().beats(&local.plan.score()));
            let best = local.restore(better.unwrap_or_else(|| local.plan.clone()));
            
            let result = Annealed { last: best.clone(), best, penalties: Vec::new(), steps };
            self.annealed.push(Outcome { subproblem, result });
        }
        encode(&self.annealed)
    }

    pub(super) fn into_colony(mut self) -> Option<(Colony, u64)> {
        self.colonies.pop().map(|colony| { let ants = colony.ants_sent(); (colony, ants) })
    }

    fn send_ants(&self, master: &Master, share: Share) -> Vec<Find> {
        let (workers, finds) = (&master.workers, Mutex::new(Vec::new()));
        let next: Vec<_> = self.colonies.iter().map(|c| AtomicUsize::new(share.of(c.ants()).start)).collect();
        workers.on_each_thread(|thread| {
            let mut own = Vec::new();
            // Threads start on different colonies, so that each mostly keeps one in its cache.
            for turn in 0..self.colonies.len() {
                let index = (thread + turn) % self.colonies.len();
                let (colony, mut forager) = (&self.colonies[index], None);
                while let ant = next[index].fetch_add(1, Ordering::Relaxed)
                    && ant < share.of(colony.ants()).end
                    && !workers.halt.is_due()
                {
                    let plan = forager.get_or_insert_with(|| colony.forager(workers))(ant);
                    own.push(Find { colony: index, ant, plan });
                    if own.len() >= 4 * colony.ranks() * self.colonies.len() {
                        own = self.elite(own);
                    }
                }
            }
            let own = self.elite(own);
            finds.lock().unwrap().extend(own);
        });
        self.elite(finds.into_inner().unwrap())
    }

    /// Each colony's best finds, by colony and merit. Ties go to the lower ant.
    fn elite(&self, finds: Vec<Find>) -> Vec<Find> {
        let mut finds: Vec<_> = finds.into_iter().map(|find| (find.plan.score(), find)).collect();
        finds.sort_unstable_by(|(x, a), (y, b)| a.colony.cmp(&b.colony).then(x.rank(y)).then(a.ant.cmp(&b.ant)));
        let mut places: Vec<_> = self.colonies.iter().map(|colony| 0..colony.ranks()).collect();
        let placed = |find: &Find| places.get_mut(find.colony).and_then(Iterator::next).is_some();
        finds.into_iter().map(|(_, find)| find).filter(placed).collect()
    }

    fn anneal(&self, master: &Master, share: Share, time: Option<Duration>) -> Vec<Outcome> {
        let size = |&index: &usize| master.subproblems[index].1.customers();
        let mut own: Vec<_> = share.of(self.subproblems.len()).map(|at| self.subproblems.start + at).collect();
own.sort_by_key(|index| std::cmp::Reverse(size(index)));
        let workers = &master.workers;
        let Some(time) = time else {
            let each = match master.settings.preset {
                Preset::Fast => master.settings.sub_iterations,
                Preset::Paper => REPAIR_STEPS,
            };
            let steps = |index| (each as u64).saturating_mul(size(index) as u64);
            return workers.map(own.len(), |at| solve(master, own[at], steps(&own[at]), workers.halt.clone()));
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
                solve(master, *index, u64::MAX, Halt { deadline, ..workers.halt.clone() })
            };
            lane.map(run).collect::<Vec<_>>()
        });
        lanes.into_iter().flatten().collect()
    }
}

fn solve(master: &Master, subproblem: usize, steps: u64, halt: Halt) -> Outcome {
    let (walker, part) = &master.subproblems[subproblem];
    let known = &master.state.walkers[*walker].penalties;
 let penalties: Vec<_> = part.routes.iter().filter_map(|&route| known.get(route).copied()).collect();
    if halt.is_due() {
        let result = Annealed { last: part.plan.clone(), best: part.plan.clone(), penalties, steps: 0 };
        return Outcome { subproblem, result };
    }
    let local = part.localise(&master.instance);
    let mut centres: Vec<Node> = local.instance.customers().collect();
    if t!("PHER", 0) != 0.0 {
        let full = 1.0 / ((1.0 - master.settings.colony.persistence) * master.state.walkers[0].plan.score().cost);
        for (a, b) in part.plan.links() {
            let agreement = master.pheromone.arc(a, b).map_or(0.0, |arc| master.pheromone.trail(arc) / full).min(1.0);
            let copies = (if t!("PHER", 0) > 0.0 { t!("PHER", 0) * (1.0 - agreement) } else { -t!("PHER", 0) * agreement }).round() as usize;
            for _ in 0..copies { centres.extend([a, b].map(|c| local.number(c).unwrap())); }
        }
    }
    let cyc = master.progress > t!("CYC", 2) && master.progress < t!("CYCEND", 0.96);
    let neighbours = master.neighbours.restrict(&local.nodes, |node| local.number(node));
    let mut start = local.plan.clone();
    let mut pens = penalties.clone();
    if cyc && t!("ANT", 0) > 0.0 {
        use crate::ants::*;
        let ph = master.pheromone.restrict(&local.nodes, |node| local.number(node));
        let sv = Savings::new(&local.instance, ph.arcs(), &master.workers);
        let at = Attraction::new(&sv, &ph, t!("ALPHA", 2), t!("BETA", 5));
        let mut ant = Ant::default();
        ant.construct(&local.instance, &sv, &at.weights, local.nodes.len() * 2, &mut part.seed.child(1).stream());
        let plan = dispatch(&local.instance, &neighbours, ant.routes().collect());
        if plan.routes.len() <= 60 { start = plan; pens = vec![penalties[0]; start.routes.len()];
          for (r, p) in start.routes.iter().zip(&mut pens) { *p = penalties[local.plan.routes.iter().position(|o| o.stops.contains(&r.stops[r.stops.len() / 2])).unwrap()]; } }
    }
    let mut result = anneal(&Annealing {
        instance: &local.instance,
        neighbours: &neighbours, start: &start,
        temperatures: &master.cooling.temperatures(&local.nodes, 1.0), heat: if cyc { [t!("CT0", 2), t!("CT1", 0.08)] } else { [master.heat.unwrap_or_default(); 2] },
        centres: &centres,
        penalties: &pens, rate: t!("RATE", 0.01) * t!("RATE1", 1).powf(master.progress), broken: t!("BROKEN", 1.2) * t!("BROKEN1", 1).powf(master.progress), steps, halt,
        seed: part.seed,
    });
    if cyc {
        let margin = t!("MARGIN", 0) * master.cooling.unit;
        if result.last.score().is_feasible() && result.last.score().cost < local.plan.score().cost + margin { } else {
            let mut plan = local.plan.clone();
            crate::decompose::recombine(&local.instance, &mut plan, &result.best);
            crate::decompose::recombine(&local.instance, &mut plan, &result.last);
            result.penalties = plan.routes.iter().map(|r| penalties[local.plan.routes.iter().position(|o| o.stops.contains(&r.stops[r.stops.len() / 2])).unwrap()]).collect();
            result.last = plan;
        }
        crate::decompose::recombine(&local.instance, &mut result.best, &result.last);
    }
    let (last, best) = (local.restore(result.last), local.restore(result.best));
    Outcome { subproblem, result: Annealed { last, best, ..result } }
}
