//! Accepts or undoes each move of an annealing run, and records the plans that the run returns.

use crate::problem::{Instance, Node, Plan, Route, Score};
use crate::random::Random;
use crate::search::insert::Recreate;
use crate::search::run::AnnealingResult;
use crate::search::simd::Legs;
use crate::search::state::{Model, SLOTS, Tour, Tours, bits};
#[cfg(test)]
use crate::search::tests::probe;

/// The current score of a run, its last feasible plan and its best plan.
pub struct PlanTracker {
    /// The score of each tour, by slot.
    scores: [Score; SLOTS],
    /// The sum of `scores` and of the score of the tasks that are not in them.
    total: Score,
    /// The overloaded tours, as a bit mask.
    overloaded: u64,
    /// The tours with a time violation, as a bit mask.
    late: u64,
    last: Snapshot,
    best: Snapshot,
}

impl PlanTracker {
    #[inline(never)]
    pub fn new<L: Legs, M: Model>(tours: &Tours<L, M>) -> Self {
        let instance = tours.instance;
        let mut total = if M::GENERAL { instance.empty_plan_score() } else { Score::default() };
        // Without values the same tasks stay unserved throughout, so `scores` need not count them.
        if M::GENERAL && !tours.has_values() {
            total = total - tours.tours.iter().map(|tour| instance.worth(tour.inner_stops())).sum();
        }
        let empty =
            Snapshot { routes: vec![(0, Vec::new()); SLOTS], stale: 0, score: Score::default() };
        let scores = [Score::default(); SLOTS];
        let mut tracker =
            Self { scores, total, overloaded: 0, late: 0, last: empty.clone(), best: empty };
        (0..SLOTS).for_each(|slot| tracker.record(tours, slot));
        let score = tracker.score(tours);
        tracker.last.update(&tours.tours, score);
        tracker.best.update(&tours.tours, score);
        #[cfg(test)]
        probe::loaded(tours, score);
        tracker
    }

    /// Whether a tour is overloaded, and whether it has a time violation.
    #[inline(always)]
    pub fn violated_limits(&self, slot: usize) -> [bool; 2] {
        [self.overloaded >> slot & 1 == 1, self.late >> slot & 1 == 1]
    }

    /// The slot of a random infeasible tour, if there is one.
    #[inline(always)]
    pub fn random_infeasible_tour(&self, random: &mut Random) -> Option<usize> {
        let infeasible = self.overloaded | self.late;
        if infeasible == 0 {
            return None;
        }
        bits(infeasible).nth(random.below(infeasible.count_ones() as usize))
    }

    /// A random stop of a random infeasible tour, if there is one.
    #[inline(always)]
    pub fn random_infeasible_stop(&self, tours: &[Tour], random: &mut Random) -> Option<Node> {
        let customers = tours[self.random_infeasible_tour(random)?].inner_stops();
        customers.get(random.below(customers.len())).copied()
    }

    pub fn best_score(&self) -> Score {
        self.best.score
    }

    /// The current cost of the plan plus its penalties.
    #[inline(always)]
    pub fn price<L: Legs, M: Model>(&self, tours: &Tours<L, M>) -> f64 {
        let penalty = |tour: &Tour| {
            let [overload, time_violation] = tours.violations(tour);
            tour.penalties.load * overload + tour.penalties.time * time_violation
        };
        let infeasible = bits(self.overloaded | self.late);
        self.total.cost + infeasible.map(|slot| penalty(&tours.tours[slot])).sum::<f64>()
    }

    pub fn finish(mut self, instance: &Instance, tours: &[Tour], steps: u64) -> AnnealingResult {
        if !self.best.score.is_feasible() {
            self.last.update(tours, self.last.score);
        }
        let used = self.last.routes.iter().zip(tours).filter(|((_, stops), _)| !stops.is_empty());
        let penalties = used.map(|(_, tour)| tour.penalties).collect();
        AnnealingResult {
            last: self.last.plan(instance),
            best: self.best.plan(instance),
            penalties,
            steps,
            ..AnnealingResult::default()
        }
    }

    /// Updates the totals for a tour that has changed.
    #[inline(always)]
    fn record<L: Legs, M: Model>(&mut self, tours: &Tours<L, M>, slot: usize) {
        let (instance, tour) = (tours.instance, &tours.tours[slot]);
        let ([overload, time_violation], mut score) = (tours.violations(tour), Score::default());
        if tour.size() > 0 {
            score = instance.fleet_score(1);
            score.excess = instance.excess(overload, time_violation);
            score.cost = tours.cost(tour);
        }
        if tours.has_values() {
            score = score - instance.worth(tour.inner_stops());
        }
        self.total = self.total + (score - self.scores[slot]);
        self.scores[slot] = score;
        let mark = |set: u64, member: bool| set & !(1 << slot) | u64::from(member) << slot;
        self.overloaded = mark(self.overloaded, overload > 0.0);
        self.late = mark(self.late, time_violation > 0.0);
        self.last.stale |= 1 << slot;
        self.best.stale |= 1 << slot;
    }

    #[inline(always)]
    fn score<L: Legs, M: Model>(&self, tours: &Tours<L, M>) -> Score {
        let infeasible = bits(self.overloaded | self.late);
        let excess = infeasible.fold(0.0, |sum, slot| sum + self.scores[slot].excess);
        let mut score = Score { excess, ..self.total };
        if M::GENERAL && tours.objective.balance_penalty.only_guides {
            score.cost += tours.balance_beyond_penalty(tours.tours.iter());
        }
        score
    }

    /// Commits the edits of a move if it is `complete` and changes the price by less than `limit`.
    /// Otherwise it undoes them.
    #[inline(always)]
    pub fn accept_or_undo<L: Legs, M: Model>(
        &mut self,
        tours: &mut Tours<L, M>,
        recreate: &mut Recreate,
        complete: bool,
        limit: f64,
    ) {
        #[cfg(test)]
        probe::proposes(tours, complete);
        if !(complete && tours.are_acceptable(limit)) {
            tours.roll_back();
            #[cfg(test)]
            probe::undone(tours, &|| self.score(tours));
            return;
        }
        self.accept(tours, recreate);
    }

    #[inline(never)]
    fn accept<L: Legs, M: Model>(&mut self, tours: &mut Tours<L, M>, recreate: &mut Recreate) {
        tours.commit(|tours, slot| {
            recreate.record(tours, slot);
            self.record(tours, slot);
        });
        #[cfg(test)]
        probe::kept(tours, &|| self.score(tours));
        let feasible = self.overloaded | self.late == 0;
        if feasible || !self.best.score.is_feasible() {
            let score = self.score(tours);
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
    /// By slot, the vehicle type and the customers.
    routes: Vec<(usize, Vec<Node>)>,
    /// The tours that have changed since the last update, as a bit mask.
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
            stops.extend_from_slice(tours[slot].inner_stops());
        }
        self.score = score;
    }

    fn plan(self, instance: &Instance) -> Plan {
        let used = self.routes.into_iter().filter(|(_, stops)| !stops.is_empty());
        let routes = used.map(|(vehicle, stops)| Route::new(instance, vehicle, stops));
        Plan::new(instance, routes.collect())
    }
}
