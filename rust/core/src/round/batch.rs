//! The subproblems that one group of ranks solves side by side.

use std::ops::Range;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use super::annealing::{Outcome, anneal_all};
use super::master::Master;
use super::{Garbled, decode_all, encode};
use crate::ants::Colony;
use crate::decompose::Local;
use crate::model::Plan;
use crate::search::Annealed;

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

/// A plan that an ant built in one of the batch's colonies.
#[derive(Serialize, Deserialize)]
struct AntPlan {
    colony: usize,
    ant: usize,
    plan: Plan,
}

/// For each of its iterations, every rank of the group calls [`Batch::work`] on its share, and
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
            colony.best = Some(master.best().clone());
            colony
        };
        let colonies = (iterations > 0).then(colony).into_iter().collect();
        Self { iterations, colonies, ..Self::default() }
    }

    /// A share of the round's subproblems.
    pub fn new(master: &Master, share: Share) -> Self {
        let subproblems = share.of(master.subproblems.len());
        let (mut colonies, mut locals, mut iterations) = (Vec::new(), Vec::new(), 1);
        if !master.anneals {
            iterations = master.settings.sub_iterations;
            for index in subproblems.clone() {
                let part = &master.subproblems[index].1;
                let local = part.localise(&master.instance);
                // The current routes are not its elite: they would pull every ant back to them.
                let colony = Colony::new(
                    local.instance.clone(),
                    master.neighbours.restrict(&local.nodes, |node| local.number(node)),
                    master.pheromone.restrict(&local.nodes, |node| local.number(node)),
                    master.settings.colony,
                    part.seed,
                    &master.workers,
                );

                colonies.push(colony);
                locals.push(local);
            }
        }
        Self { iterations, subproblems, colonies, locals, ..Self::default() }
    }

    /// Does a share of one iteration's work on all threads. Given a `time`, annealing goes on for
    /// that long rather than for a number of steps.
    pub fn work(&mut self, master: &Master, share: Share, time: Option<Duration>) -> Vec<u8> {
        let mut message = if self.colonies.is_empty() {
            let started = Instant::now();
            let outcomes = anneal_all(master, self.own(share), time);
            let steps: u64 = outcomes.iter().map(|outcome| outcome.result.steps).sum();
            let busy = outcomes.len().min(master.workers.threads()) as f64;
            self.speed =
                (steps > 0).then(|| steps as f64 / (busy * started.elapsed().as_secs_f64()));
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

    /// All iterations, without other ranks.
    pub fn run_alone(mut self, master: &Master) -> Self {
        for _ in 0..self.iterations {
            let message = self.work(master, Share::ALL, None);
            self.learn(&[message]).expect("a batch reads its own message");
        }
        self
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

    pub(super) fn into_colony(mut self) -> Option<Colony> {
        self.colonies.pop()
    }

    fn own(&self, share: Share) -> Vec<usize> {
        share.of(self.subproblems.len()).map(|at| self.subproblems.start + at).collect()
    }

    fn send_ants(&self, master: &Master, share: Share) -> Vec<AntPlan> {
        let (workers, finds) = (&master.workers, Mutex::new(Vec::new()));
        let next: Vec<_> =
            self.colonies.iter().map(|c| AtomicUsize::new(share.of(c.ants()).start)).collect();
        workers.on_each_thread(|thread| {
            let mut own = Vec::new();
            // Threads start on different colonies, so that each mostly keeps one in its cache.
            for turn in 0..self.colonies.len() {
                let index = (thread + turn) % self.colonies.len();
                let (colony, mut builder) = (&self.colonies[index], None);
                while let ant = next[index].fetch_add(1, Ordering::Relaxed)
                    && ant < share.of(colony.ants()).end
                    && !workers.halt.is_due()
                {
                    let plan = builder.get_or_insert_with(|| colony.plan_builder(workers))(ant);
                    own.push(AntPlan { colony: index, ant, plan });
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
    fn elite(&self, finds: Vec<AntPlan>) -> Vec<AntPlan> {
        let mut finds: Vec<_> = finds.into_iter().map(|find| (find.plan.score(), find)).collect();
        finds.sort_unstable_by(|(x, a), (y, b)| {
            a.colony.cmp(&b.colony).then(x.rank(y)).then(a.ant.cmp(&b.ant))
        });
        let mut places: Vec<_> = self.colonies.iter().map(|colony| 0..colony.ranks()).collect();
        let placed =
            |find: &AntPlan| places.get_mut(find.colony).and_then(Iterator::next).is_some();
        finds.into_iter().map(|(_, find)| find).filter(placed).collect()
    }
}
