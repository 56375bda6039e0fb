//! Solving by colonies: the ranks of a group share the colonies' ants, and all learn from the best.

use std::ops::Range;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::ants::{Colony, Pheromone};
use crate::decompose::LocalProblem;
use crate::problem::{Features, Plan};
use crate::search::AnnealingResult;
use crate::solver::batch::{Batch, Outcome};
use crate::solver::parallel::{
    DecodeError, Share, decode_all, encode, encode_iteration, none_halted,
};
use crate::solver::state::Run;
use crate::workers::Workers;

/// A plan that an ant built in one of the colonies.
#[derive(Serialize, Deserialize)]
struct AntPlan {
    colony: usize,
    ant: usize,
    plan: Plan,
}

/// A batch of colonies that iterate in step.
#[derive(Default)]
pub struct Colonies {
    iterations: usize,
    colonies: Vec<Colony>,
    /// Each colony's subproblem, with its index in the round. It is empty for the colony on the
    /// whole problem.
    subproblems: Vec<(usize, LocalProblem)>,
}

impl Colonies {
    /// One colony with the master pheromone, unless it would make no iteration.
    pub(crate) fn on_whole_problem(run: &Run) -> Self {
        // With simple tasks, the ants' local search needs every customer to be on a route.
        let possible = run.shared.instance.has(Features::TASKS)
            || run.shared.instance.tasks.are_all_possible();
        let iterations = if possible { run.shared.settings.master_iterations } else { 0 };
        let colony = || {
            let mut colony = Colony::new(
                run.shared.instance.clone(),
                run.shared.neighbours.clone(),
                run.pheromone.clone(),
                run.shared.settings.colony,
                run.colony_seed(),
                &run.workers,
            );
            colony.best = Some(run.state.best.clone());
            colony
        };
        let colonies = (iterations > 0).then(colony).into_iter().collect();
        Self { iterations, colonies, subproblems: Vec::new() }
    }

    /// A colony for each of these subproblems, with a local copy of the master pheromone.
    pub(crate) fn on_subproblems(run: &Run, indices: Range<usize>) -> Self {
        let prepare = |index: usize| {
            let part = &run.subproblems[index].1;
            let local = part.localise_in_order(&run.shared.instance);
            let pheromone = match run.workers.halt.is_due() {
                true => Pheromone::without_arcs(local.nodes.len()),
                false => run.pheromone.restrict(&local.nodes, |node| local.number(node)),
            };
            // The colony starts without a best plan: the current routes would pull every ant back
            // to them.
            let colony = Colony::new(
                local.instance.clone(),
                run.shared.neighbours.restrict(&local.nodes, |node| local.number(node)),
                pheromone,
                run.shared.settings.colony,
                part.seed,
                &run.workers,
            );
            (colony, (index, local))
        };
        let (colonies, subproblems) = indices.map(prepare).unzip();
        Self { iterations: run.shared.settings.sub_iterations, colonies, subproblems }
    }

    pub(crate) fn into_colony(mut self) -> Option<Colony> {
        self.colonies.pop()
    }

    /// For each colony, the indices of its ants that fall into `share`. The colonies lie end to end
    /// on [0, 1], each with a length in proportion to `ants × nodes²`. A rank thus works on few
    /// colonies, which suits its cache.
    fn ants_in(&self, share: Share) -> Vec<Range<usize>> {
        let size = |colony: &Colony| colony.instance.demands.len() as f64;
        let work = |colony: &Colony| colony.ants() as f64 * size(colony) * size(colony);
        let (total, mut before) = (self.colonies.iter().map(work).sum::<f64>(), 0.0);
        let ants_of = |colony| {
            let within = |border: f64| ((border * total - before) / work(colony)).clamp(0.0, 1.0);
            let share = Share { from: within(share.from), to: within(share.to) };
            before += work(colony);
            share.of(colony.ants())
        };
        self.colonies.iter().map(ants_of).collect()
    }

    /// Lets the ants in `share` build their plans on all threads, and returns each colony's best.
    fn send_ants(&self, workers: &Workers, share: Share) -> Vec<AntPlan> {
        let found = Mutex::new(Vec::new());
        let ants = self.ants_in(share);
        let next: Vec<_> = ants.iter().map(|range| AtomicUsize::new(range.start)).collect();
        workers.on_each_thread(|thread| {
            let mut plans = Vec::new();
            // Threads start on different colonies, so that each mostly keeps one in its cache.
            for turn in 0..self.colonies.len() {
                let index = (thread + turn) % self.colonies.len();
                let (colony, mut builder) = (&self.colonies[index], None);
                while let ant = next[index].fetch_add(1, Ordering::Relaxed)
                    && ant < ants[index].end
                    && !workers.halt.is_due()
                {
                    let plan = builder.get_or_insert_with(|| colony.plan_builder(workers))(ant);
                    plans.push(AntPlan { colony: index, ant, plan });
                    // Dropping all but the best plans now and then bounds the memory.
                    if plans.len() >= 4 * colony.ranked_count() * self.colonies.len() {
                        plans = self.elite(plans);
                    }
                }
            }
            let plans = self.elite(plans);
            found.lock().unwrap().extend(plans);
        });
        self.elite(found.into_inner().unwrap())
    }

    /// The plans that matter to each colony's pheromone, sorted by colony and then by score. Ties
    /// go to the ant with the lower index.
    fn elite(&self, found: Vec<AntPlan>) -> Vec<AntPlan> {
        let mut found: Vec<_> =
            found.into_iter().map(|built| (built.plan.score(), built)).collect();
        found.sort_unstable_by(|(x, a), (y, b)| {
            a.colony.cmp(&b.colony).then(x.compare(y)).then(a.ant.cmp(&b.ant))
        });
        let mut places: Vec<_> =
            self.colonies.iter().map(|colony| 0..colony.ranked_count()).collect();
        let placed =
            |built: &AntPlan| places.get_mut(built.colony).and_then(Iterator::next).is_some();
        found.into_iter().map(|(_, built)| built).filter(placed).collect()
    }
}

impl Batch for Colonies {
    fn iterations(&self) -> usize {
        self.iterations
    }

    fn work(&mut self, run: &Run, share: Share, _: Option<Duration>) -> Vec<u8> {
        encode_iteration(&self.send_ants(&run.workers, share), &run.workers.halt)
    }

    fn learn(&mut self, messages: &[Vec<u8>]) -> Result<bool, DecodeError> {
        let mut found: Vec<AntPlan> = decode_all(messages)?;
        for built in &mut found {
            let instance = &self.colonies.get(built.colony).ok_or(DecodeError)?.instance;
            built.plan = Plan::new(instance, std::mem::take(&mut built.plan.routes));
        }
        let mut elite = self.elite(found).into_iter().peekable();
        for (index, colony) in self.colonies.iter_mut().enumerate() {
            let ranked = std::iter::from_fn(|| elite.next_if(|built| built.colony == index));
            colony.learn(&ranked.map(|built| built.plan).collect::<Vec<_>>());
        }
        Ok(none_halted(messages))
    }

    fn outcomes(&mut self) -> Vec<u8> {
        let Self { colonies, subproblems, .. } = std::mem::take(self);
        let outcome = |(colony, (subproblem, local)): (Colony, (usize, LocalProblem))| {
            let steps = colony.ants_sent();
            let better = colony.best.filter(|plan| plan.score().beats(&local.plan.score()));
            let best = local.to_whole_problem(better.unwrap_or_else(|| local.plan.clone()));
            let result =
                AnnealingResult { last: best.clone(), best, steps, ..AnnealingResult::default() };
            Outcome { subproblem, result }
        };
        encode(&colonies.into_iter().zip(subproblems).map(outcome).collect::<Vec<_>>())
    }
}
