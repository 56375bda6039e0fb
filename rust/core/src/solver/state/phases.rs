//! The phases of a `fast` run, and how much of the budget each gets. A generation is an `Annealing`
//! phase and the `Crossover` phase after it. A run may have several generations.
//!
//! | phase | what happens |
//! |---|---|
//! | `SingleAnt` | One ant is annealed. A run that cannot afford a generation stays here. |
//! | `QuickStart` | One ant is annealed quickly, so that there is a good plan early. |
//! | `Annealing` | The ants of a generation are annealed, each on its own. |
//! | `Crossover` | They take routes and legs from each other, and the worst leave. |

use serde::{Deserialize, Serialize};

use crate::solver::settings::Schedule;
use crate::tuning::POPULATION;

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum Phase {
    #[default]
    SingleAnt,
    QuickStart,
    Annealing,
    Crossover,
}

/// What the choice of a phase depends on, apart from the schedule.
#[derive(Clone, Copy)]
pub struct Situation {
    pub customers: usize,
    pub routes: usize,
    /// The largest number of subproblems that is worthwhile for one ant.
    pub most_subproblems: usize,
    /// The number of ants that the settings ask for, if any.
    pub ants: Option<usize>,
    /// Whether the budget rests on a measured speed.
    pub speed_is_measured: bool,
    /// Whether the best plan is feasible and serves every wanted task.
    pub complete: bool,
    /// Whether the crossover phase has no two different ants left.
    pub converged: bool,
}

/// The current phase and its times. All times are shares of the run, from 0 to 1.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Phases {
    pub phase: Phase,
    /// The number of ants in the generation.
    pub ants: usize,
    /// The start and the end of the phase.
    interval: [f64; 2],
    generation_end: f64,
    /// The end of the latest round.
    reached: f64,
    quick_start_done: bool,
}

impl Default for Phases {
    fn default() -> Self {
        Self {
            phase: Phase::SingleAnt,
            ants: 1,
            interval: [0.0, 1.0],
            generation_end: 1.0,
            reached: 0.0,
            quick_start_done: false,
        }
    }
}

impl Phases {
    /// Moves on to the round with this schedule, and returns whether a phase starts with it.
    pub fn advance(&mut self, schedule: Schedule, situation: Situation) -> bool {
        let progress = schedule.progress;
        // The round starts where the last one ended, but at most 1 / `fewest_rounds` before its own
        // end, which is `progress`.
        let mut now = self.reached.max(progress - 1.0 / POPULATION.fewest_rounds).min(progress);
        let mut over = now >= self.interval[1] || situation.converged;
        if progress < self.reached - POPULATION.progress_drop
            || (self.in_generation() && progress > self.reached + POPULATION.progress_jump)
        {
            (now, over) = (progress, !self.fit_to_new_limit(progress));
        }
        self.reached = progress;
        let before = self.phase;
        match before {
            Phase::Annealing if over && now >= self.interval[1] => {
                self.enter(Phase::Crossover, [now, self.generation_end])
            }
            Phase::QuickStart if over => self.enter(Phase::SingleAnt, [now, 1.0]),
            Phase::SingleAnt | Phase::Annealing | Phase::Crossover if over => {
                self.enter(Phase::SingleAnt, [0.0, 1.0])
            }
            _ => {}
        }
        self.quick_start_done |= before != Phase::SingleAnt;
        if self.phase == Phase::SingleAnt
            && situation.speed_is_measured
            && let Some((length, ants)) = generation(now, schedule, situation)
        {
            if !self.quick_start_done {
                let [least, most] =
                    POPULATION.quick_start_budget.map(|budget| budget / schedule.budget);
                let length = POPULATION
                    .quick_start_share
                    .clamp(least, most)
                    .min(POPULATION.longest_quick_start * length);
                if generation(now + length, schedule, situation).is_some() {
                    self.enter(Phase::QuickStart, [now, now + length]);
                }
            } else if situation.complete {
                (self.ants, self.generation_end) = (ants, now + length);
                self.enter(Phase::Annealing, [now, now + POPULATION.annealing_share * length]);
            }
        }
        self.phase != before || (over && before != Phase::SingleAnt)
    }

    /// A round's schedule as one ant sees it: the progress within the phase, and the ant's part of
    /// the phase's budget.
    pub fn phase_schedule(&self, schedule: Schedule) -> Schedule {
        let [start, end] = self.interval;
        let ants = if self.phase == Phase::Annealing { self.ants } else { 1 };
        Schedule {
            progress: ((schedule.progress - start) / (end - start).max(1e-9)).clamp(0.0, 1.0),
            budget: schedule.budget * (end - start).max(1e-9) / ants as f64,
            ..schedule
        }
    }

    /// Whether a generation of ants is under way.
    pub fn in_generation(&self) -> bool {
        matches!(self.phase, Phase::Annealing | Phase::Crossover)
    }

    /// Whether the times are finite and there is an ant, as a restored checkpoint must have it.
    pub fn is_valid(&self) -> bool {
        [self.interval[0], self.interval[1], self.generation_end, self.reached]
            .iter()
            .all(|time| time.is_finite())
            && self.ants > 0
    }

    fn enter(&mut self, phase: Phase, interval: [f64; 2]) {
        (self.phase, self.interval) = (phase, interval);
    }

    /// After the run's limit has changed, stretches or shrinks the rest of the generation to the
    /// rest of the run. Returns false if there is no generation, or a new one would use that time
    /// better.
    fn fit_to_new_limit(&mut self, progress: f64) -> bool {
        let done =
            (self.reached - self.interval[0]) / (self.interval[1] - self.interval[0]).max(1e-9);
        let in_crossover = self.phase == Phase::Crossover;
        if !self.in_generation()
            || done >= if in_crossover { POPULATION.latest_refit } else { 1.0 }
            || (in_crossover && progress < POPULATION.least_progress_to_refit)
        {
            return false;
        }
        let scale = (1.0 - progress) / (self.generation_end - self.reached).max(1e-9);
        self.interval = self.interval.map(|time| progress + scale * (time - self.reached));
        self.generation_end = 1.0;
        true
    }
}

/// The length, as a share of the run, and the number of ants of a generation that starts `now`.
/// None if the rest of the run does not afford one.
fn generation(now: f64, schedule: Schedule, situation: Situation) -> Option<(f64, usize)> {
    let size = (situation.customers as f64 * situation.routes.max(1) as f64).sqrt();
    let relative_budget = |length: f64| length * schedule.budget / size;
    let budget_per_ant = least_budget_per_ant(schedule.workers, situation);
    let affordable =
        |length: f64| POPULATION.annealing_share * length * schedule.budget / budget_per_ant;
    let lasts = |length: f64| length * schedule.rounds >= POPULATION.fewest_rounds;
    let mut length = Some(1.0 - now).filter(|&rest| lasts(rest))?;
    while let pilot = POPULATION.pilot_share * length
        && relative_budget(pilot) >= POPULATION.least_pilot_relative_budget
        && affordable(pilot) >= POPULATION.fewest_ants as f64
        && pilot >= POPULATION.least_pilot_growth * now
        && lasts(pilot)
    {
        length = pilot;
    }
    let by_budget = POPULATION.ants_factor * relative_budget(length).sqrt();
    let ants = by_budget.min(affordable(length)) as usize;
    let busy = for_workers(ants.min(POPULATION.most_ants), schedule.workers.max(1), situation);
    let pays = relative_budget(length) >= POPULATION.least_relative_budget
        && ants >= POPULATION.fewest_ants
        && busy as f64 <= 2.0 * affordable(length);
    let ants = situation.ants.or(pays.then_some(busy))?;
    (ants > 1).then_some((length, ants))
}

/// The budget below which an ant's cooling is too quick for a generation to pay.
fn least_budget_per_ant(workers: usize, situation: Situation) -> f64 {
    let by_customers = situation.customers as f64 / POPULATION.customers_for_slower_cooling;
    let by_routes = situation.routes as f64 / POPULATION.routes_for_slower_cooling;
    let size = match workers > situation.most_subproblems {
        true => 1.0,
        false => by_customers.min(by_routes).max(1.0),
    };
    POPULATION.least_budget_per_ant * (size * size) * (size * size)
}

/// The number of ants, from the affordable `ants` up, that keeps all `workers` busy. Where there are
/// at least two workers for each ant, they share its subproblems.
fn for_workers(ants: usize, workers: usize, situation: Situation) -> usize {
    let ants = ants.max(workers.div_ceil(situation.most_subproblems));
    if 2 * ants > workers { ants.next_multiple_of(workers) } else { ants }
}

#[cfg(test)]
mod tests {
    use super::Phase::*;
    use super::*;

    const USUAL: Situation = Situation {
        customers: 500,
        routes: 50,
        most_subproblems: 5,
        ants: None,
        speed_is_measured: true,
        complete: true,
        converged: false,
    };

    /// The phases that start in some of a run's 1,000 rounds, each with its round and its ants.
    fn starts(
        phases: &mut Phases,
        rounds: std::ops::Range<usize>,
        budget: f64,
        situation: Situation,
    ) -> Vec<(Phase, usize, usize)> {
        let start = |round: usize| {
            let progress = (round + 1) as f64 / 1e3;
            let schedule =
                Schedule { progress, budget, rounds: 1e3, workers: 1, by_clock: true, pause: None };
            phases.advance(schedule, situation).then_some((phases.phase, round, phases.ants))
        };
        rounds.filter_map(start).collect()
    }

    fn whole(budget: f64, situation: Situation) -> Vec<(Phase, usize, usize)> {
        starts(&mut Phases::default(), 0..1000, budget, situation)
    }

    fn phases_of(starts: &[(Phase, usize, usize)]) -> Vec<Phase> {
        starts.iter().map(|start| start.0).collect()
    }

    #[test]
    fn the_colony_follows_the_budget() {
        assert_eq!(whole(1e3, USUAL), []);
        let [usual, longer, longest] = [2e4, 8e4, 4e5].map(|budget| whole(budget, USUAL));
        assert_eq!(phases_of(&usual), [QuickStart, Annealing, Crossover]);
        assert!(longer[1].2 > usual[1].2);
        assert_eq!(phases_of(&longest), [QuickStart, Annealing, Crossover, Annealing, Crossover]);
    }

    #[test]
    fn a_large_plan_gets_a_generation_only_if_its_ants_can_cool_slowly() {
        let large = Situation { customers: 3_000, routes: 50, ..USUAL };
        assert_eq!(whole(3e4, large), []);
        let long = whole(3e5, large);
        assert_eq!(phases_of(&long), [QuickStart, Annealing, Crossover]);
        assert_eq!(long[1].2, 12);
        assert_eq!(least_budget_per_ant(64, large), least_budget_per_ant(1, USUAL));
    }

    #[test]
    fn a_large_plan_of_few_routes_gets_a_generation_all_the_same() {
        let few_routes = Situation { customers: 3_000, routes: 10, ..USUAL };
        assert_eq!(phases_of(&whole(3e4, few_routes)), [QuickStart, Annealing, Crossover]);
    }

    #[test]
    fn many_workers_share_the_ants_that_the_budget_affords() {
        let counts = [2, 16, 40, 64].map(|workers| for_workers(9, workers, USUAL));
        assert_eq!(counts, [10, 16, 9, 13]);
    }

    #[test]
    fn the_settings_decide_over_the_budget() {
        assert_eq!(whole(2e4, Situation { ants: Some(1), ..USUAL }), []);
        assert_eq!(whole(1e3, Situation { ants: Some(5), ..USUAL })[1].2, 5);
    }

    #[test]
    fn one_ant_goes_on_while_no_plan_serves_all() {
        assert_eq!(
            phases_of(&whole(2e4, Situation { complete: false, ..USUAL })),
            [QuickStart, SingleAnt]
        );
    }

    #[test]
    fn a_higher_limit_extends_a_young_generation_and_follows_a_late_one_with_another() {
        let [mut young, mut late] = [Phases::default(); 2];
        starts(&mut young, 0..300, 2e4, USUAL);
        assert_eq!(phases_of(&starts(&mut young, 150..1000, 4e4, USUAL)), [Crossover]);
        starts(&mut late, 0..1000, 2e4, USUAL);
        assert_eq!(phases_of(&starts(&mut late, 250..1000, 8e4, USUAL)), [Annealing, Crossover]);
    }

    #[test]
    fn a_lower_limit_leaves_time_for_the_ants_to_cool() {
        let mut phases = Phases::default();
        starts(&mut phases, 0..200, 2e4, USUAL);
        let rest = starts(&mut phases, 800..1000, 5e3, USUAL);
        assert!(phases_of(&rest) == [Crossover] && rest[0].1 > 850);
    }

    #[test]
    fn ants_that_have_become_alike_make_room_for_new_ones() {
        let mut phases = Phases::default();
        starts(&mut phases, 0..600, 8e4, USUAL);
        let converged = Situation { converged: true, ..USUAL };
        assert_eq!(phases_of(&starts(&mut phases, 600..601, 8e4, converged)), [Annealing]);
    }
}
