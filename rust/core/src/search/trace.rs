//! What an annealed walk leaves behind.

use super::annealing::Annealed;
use super::legs::Legs;
use super::recreate::Recreate;
use super::slots::{SLOTS, bits};
use super::tours::{Tour, Tours};
use crate::model::{Instance, Node, Plan, Route, Score, Summary};
use crate::random::Random;

/// Follows the walk: its score, its last feasible plan and its best.
pub struct Trace {
    scores: [Score; SLOTS],
    cost: f64,
    /// The tours that break a limit, as bits.
    overloaded: u64,
    late: u64,
    last: Snapshot,
    best: Snapshot,
}

impl Trace {
    pub fn new(instance: &Instance, tours: &[Tour]) -> Self {
        let empty =
            Snapshot { routes: vec![(0, Vec::new()); SLOTS], stale: 0, score: Score::default() };
        let scores = [Score::default(); SLOTS];
        let mut trace =
            Self { scores, cost: 0.0, overloaded: 0, late: 0, last: empty.clone(), best: empty };
        tours.iter().enumerate().for_each(|(slot, tour)| trace.record(instance, slot, tour));
        let score = trace.score();
        trace.last.update(tours, score);
        trace.best.update(tours, score);
        trace
    }

    /// Whether a tour is overloaded, and whether it is late.
    #[inline(always)]
    pub fn breaks(&self, slot: usize) -> [bool; 2] {
        [self.overloaded >> slot & 1 == 1, self.late >> slot & 1 == 1]
    }

    /// A random customer of a tour that breaks a limit, if there is such a tour.
    #[inline(always)]
    pub fn trouble(&self, tours: &[Tour], random: &mut Random) -> Option<Node> {
        let broken = self.overloaded | self.late;
        if broken == 0 {
            return None;
        }
        let slot = bits(broken).nth(random.below(broken.count_ones() as usize))?;
        let customers = tours[slot].customers();
        customers.get(random.below(customers.len())).copied()
    }

    pub fn finish(mut self, instance: &Instance, tours: &[Tour], steps: u64) -> Annealed {
        if !self.best.score.is_feasible() {
            self.last.update(tours, self.score());
        }
        let used = self.last.routes.iter().zip(tours).filter(|((_, stops), _)| !stops.is_empty());
        let penalties = used.map(|(_, tour)| tour.penalties).collect();
        Annealed {
            last: self.last.plan(instance),
            best: self.best.plan(instance),
            penalties,
            steps,
        }
    }

    #[inline(always)]
    fn record(&mut self, instance: &Instance, slot: usize, tour: &Tour) {
        let vehicle = &instance.fleet[tour.vehicle];
        let (used, span) = (tour.size() > 0, tour.span());
        let summary = Summary { distance: tour.distance, load: tour.load, span };
        let score = if used { instance.score(tour.vehicle, &summary) } else { Score::default() };
        self.cost += score.cost - self.scores[slot].cost;
        self.scores[slot] = score;
        let mark = |set: u64, member: bool| set & !(1 << slot) | u64::from(member) << slot;
        self.overloaded = mark(self.overloaded, vehicle.overload(tour.load) > 0.0);
        self.late = mark(self.late, used && vehicle.overtime(&span) > 0.0);
        self.last.stale |= 1 << slot;
        self.best.stale |= 1 << slot;
    }

    #[inline(always)]
    fn score(&self) -> Score {
        let broken = bits(self.overloaded | self.late);
        Score {
            excess: broken.fold(0.0, |sum, slot| sum + self.scores[slot].excess),
            cost: self.cost,
        }
    }

    #[inline(always)]
    pub fn commit<L: Legs, const P: bool>(
        &mut self,
        tours: &mut Tours<L, P>,
        recreate: &mut Recreate,
    ) {
        let instance = tours.instance;
        tours.commit(|slot, tour| {
            recreate.record(instance, slot, tour);
            self.record(instance, slot, tour);
        });
        let feasible = self.overloaded | self.late == 0;
        if feasible || !self.best.score.is_feasible() {
            let score = self.score();
            if feasible {
                self.last.update(&tours.tours, score);
            }
            if score.beats(&self.best.score) {
                self.best.update(&tours.tours, score);
            }
        }
    }
}

/// A copy of the tours that is brought up to date by copying only those that changed.
#[derive(Clone)]
struct Snapshot {
    routes: Vec<(usize, Vec<Node>)>,
    stale: u64,
    score: Score,
}

impl Snapshot {
    #[inline(always)]
    fn update(&mut self, tours: &[Tour], score: Score) {
        for slot in bits(std::mem::take(&mut self.stale)) {
            let (vehicle, stops) = &mut self.routes[slot];
            *vehicle = tours[slot].vehicle;
            stops.clear();
            stops.extend_from_slice(tours[slot].customers());
        }
        self.score = score;
    }

    fn plan(self, instance: &Instance) -> Plan {
        let used = self.routes.into_iter().filter(|(_, stops)| !stops.is_empty());
        used.map(|(vehicle, stops)| Route::new(instance, vehicle, stops)).collect()
    }
}
