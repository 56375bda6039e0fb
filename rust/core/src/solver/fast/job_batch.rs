//! A colony's work as chores that need nothing of each other: a turn of an ant's cooling, or a
//! spell of grafts.
//!
//! Counted rounds deal them out by number. Under a time limit a [`Crew`] does one after another,
//! and a round merely pools what has been finished on any rank.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use crate::problem::Plan;
use crate::random::Random;
use crate::solver::annealing::anneal_alone;
use crate::solver::batch::Batch;
use crate::solver::parallel::{
    Crew, Garbled, Share, decode_all, encode, encode_iteration, none_halted,
};
use crate::solver::state::{Chore, Ground, Nest, Orders, Run, Work};
use crate::workers::Halt;

/// A spell takes about this many steps, and a counted round has up to this many.
const STEPS_OF_A_SPELL: usize = 4_000;
const MOST_SPELLS: usize = 256;
/// A turn takes this many steps for each customer, as long as an ant gets a number within these.
const STEPS_OF_A_TURN: f64 = 20.0;
const TURNS: [f64; 2] = [12.0, 200.0];
/// How often a rank that waits for its crew looks for a halt.
const GLANCE: Duration = Duration::from_millis(20);

/// The number of chores to share out in a round: the ants to raise, or else spells.
pub fn count(run: &Run) -> usize {
    match run.nest {
        None => run.state.population.ants.len(),
        Some(_) => (counted_steps(run) / STEPS_OF_A_SPELL).clamp(2, MOST_SPELLS),
    }
}

fn counted_steps(run: &Run) -> usize {
    run.ground.settings.sub_iterations.saturating_mul(run.ground.instance.customers().len())
}

/// Takes in the chores of all ranks, in order.
pub fn learn(run: &mut Run, messages: &[Vec<u8>]) -> Result<(), Garbled> {
    let ground = Arc::clone(&run.ground);
    for (steps, work) in decode_all::<Chore>(messages)? {
        run.state.steps += steps;
        match work {
            Work::Raised(index, mut ant) => {
                ant.plan = Plan::new(&ground.instance, ant.plan.routes);
                run.consider(&ant.plan);
                *run.state.population.ants.get_mut(index).ok_or(Garbled)? = ant;
            }
            Work::Grafted(grafts) => run.nest.as_mut().ok_or(Garbled)?.learn(&ground, &grafts),
        }
    }
    if let Some(best) =
        run.nest.as_ref().map(Nest::best).filter(|own| own.score().beats(&run.state.best.score()))
    {
        run.state.best.clone_from(best);
    }
    Ok(())
}

pub struct Chores {
    numbers: Range<usize>,
    /// Tells this group's randomness from that of the others.
    place: f64,
    done: Vec<Chore>,
}

impl Chores {
    pub fn new(run: &Run, share: Share) -> Self {
        Self { numbers: share.of(count(run)), place: share.from, done: Vec::new() }
    }

    /// Starts the crew if need be, lets it work for `time`, and returns what it has finished.
    fn pool(&self, run: &Run, own: Range<usize>, share: Share, time: Duration) -> Vec<Chore> {
        let (halt, end) = (&run.workers.halt, Instant::now() + time);
        let mut crew = run.crew.lock().unwrap();
        let orders = Orders { schedule: run.schedule, nest: run.nest.clone() };
        match &*crew {
            Some(crew) => crew.order(orders),
            None => {
                let places = [self.place, share.from].map(|own| (own * 1e9) as usize);
                let seed = run.decomposition_seed().child(places[0]).child(places[1]);
                *crew = Some(Crew::start(&run.workers, orders, seed, next_chore(run, own)));
            }
        }
        let end = halt.deadline.map_or(end, |last| last.min(end));
        while let Some(left) = end.checked_duration_since(Instant::now())
            && !halt.is_requested()
        {
            std::thread::sleep(left.min(GLANCE));
        }
        // A colony on the whole problem needs the threads next.
        match crew.take_if(|_| halt.is_due() || run.ground.settings.master_iterations > 0) {
            Some(crew) => crew.dismiss(),
            None => crew.iter().flat_map(Crew::collect).collect(),
        }
    }
}

impl Batch for Chores {
    fn iterations(&self) -> usize {
        1
    }

    fn work(&mut self, run: &Run, share: Share, time: Option<Duration>) -> Vec<u8> {
        let own = share.of(self.numbers.len());
        let own = self.numbers.start + own.start..self.numbers.start + own.end;
        let done = match (time, &run.nest) {
            (Some(time), _) => self.pool(run, own, share, time),
            (None, None) => Vec::new(),
            (None, Some(nest)) => run.workers.map(own.len(), |at| {
                let (number, count) = (own.start + at, count(run));
                let random = &mut run.decomposition_seed().child(number).stream();
                let (turn, steps) =
                    (run.state.round * count + number, counted_steps(run).div_ceil(count));
                let (steps, grafts) =
                    nest.spell(&run.ground, turn, steps as u64, &run.workers.halt, random);
                (steps, Work::Grafted(grafts))
            }),
        };
        encode_iteration(&done, &run.workers.halt)
    }

    fn learn(&mut self, messages: &[Vec<u8>]) -> Result<bool, Garbled> {
        self.done = decode_all(messages)?;
        Ok(none_halted(messages))
    }

    fn outcomes(&mut self) -> Vec<u8> {
        encode(&std::mem::take(&mut self.done))
    }
}

/// What a thread of the crew does next. The rank raises its `own` ants, each in turn, from start to
/// end, and so never needs another rank's word on them.
fn next_chore(
    run: &Run,
    own: Range<usize>,
) -> impl Fn(&Orders, &Halt, &mut Random) -> Option<Chore> + Send + Sync + use<> {
    let ground: Arc<Ground> = Arc::clone(&run.ground);
    let ants = run.state.population.ants.iter().enumerate().filter(|(at, _)| own.contains(at));
    let mut waiting: VecDeque<_> =
        ants.map(|(at, ant)| ((at, ant.clone()), run.state.round)).collect();
    // A crew that lasts only for a round must not always start with the same ants.
    waiting.rotate_left(run.state.round % waiting.len().max(1));
    let waiting = Mutex::new(waiting);
    move |Orders { schedule, nest }, halt, random| {
        if let Some(nest) = nest {
            let turn = random.bits() as usize;
            let (steps, grafts) = nest.spell(&ground, turn, STEPS_OF_A_SPELL as u64, halt, random);
            return Some((steps, Work::Grafted(grafts)));
        }
        let ((index, mut ant), turn) = waiting.lock().unwrap().pop_front()?;
        let turns = (schedule.budget / STEPS_OF_A_TURN).clamp(TURNS[0], TURNS[1]);
        let each = schedule.budget / turns;
        let steps = anneal_alone(&ground, (index, &mut ant), *schedule, turn, each, halt, random);
        waiting.lock().unwrap().push_back(((index, ant.clone()), turn + 1));
        Some((steps, Work::Raised(index, ant)))
    }
}
