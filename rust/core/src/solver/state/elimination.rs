//! Where a run stands in its route elimination. `solver::annealing::route_removal` acts on it.

use serde::{Deserialize, Serialize};

use crate::solver::settings::Schedule;
use crate::tuning::POPULATION;

/// The attempt to serve the tasks of the best plan with fewer routes. Times are shares of the run.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Attempt {
    /// The number of routes that the ants may use.
    pub routes: usize,
    /// The number of routes that it took out of the best plan.
    pub removed: usize,
    /// The fewest wanted tasks that an ant has left unserved.
    pub least_unserved: usize,
    pub start: f64,
    pub cooling: EliminationCooling,
}

/// One fall of the temperature, which attempts share until one of them is still open at its end.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct EliminationCooling {
    /// Its start, as a share of the run.
    pub start: f64,
    /// The number of coolings in a row, this one included, in which no attempt has succeeded.
    pub failures: usize,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum Stage {
    /// No attempt has been made, and perhaps none will be.
    #[default]
    Waiting,
    Running(Attempt),
    /// It ended at this share of the run, with so many routes in the best plan. The ordinary search
    /// has the rest.
    Over {
        end: f64,
        routes: usize,
    },
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Elimination {
    pub stage: Stage,
    /// The lower bound on the routes, as of the first attempt.
    pub bound: usize,
    /// The end of the latest round, as a share of the run.
    reached: f64,
}

impl Elimination {
    /// For a checkpoint before format 5, which does not tell how far the run had come. With
    /// `reached` at 1, the next round resets it to the real progress.
    pub fn of_older_checkpoint() -> Self {
        Self { reached: 1.0, ..Self::default() }
    }

    pub fn attempt(&self) -> Option<Attempt> {
        match self.stage {
            Stage::Running(attempt) => Some(attempt),
            _ => None,
        }
    }

    /// Moves on to a round that ends at `progress`, and returns when that round starts. If the run
    /// has got more time or begins a new cooling, an elimination that is over may start again.
    pub fn advance(&mut self, progress: f64) -> f64 {
        if progress < self.reached - POPULATION.progress_drop {
            self.reached = progress;
            self.stage = match self.stage {
                Stage::Running(attempt) => {
                    let cooling = EliminationCooling { start: progress, ..attempt.cooling };
                    Stage::Running(Attempt { start: progress, cooling, ..attempt })
                }
                _ => Stage::Waiting,
            };
        }
        std::mem::replace(&mut self.reached, progress).min(progress)
    }

    /// A round's schedule as the ordinary search sees it, for which the run starts when the
    /// elimination ends.
    pub fn rest_of(&self, schedule: Schedule) -> Schedule {
        let Stage::Over { end, .. } = self.stage else { return schedule };
        let rest = (1.0 - end).max(1e-9);
        Schedule {
            progress: ((schedule.progress - end) / rest).clamp(0.0, 1.0),
            budget: schedule.budget * rest,
            rounds: schedule.rounds * rest,
            ..schedule
        }
    }

    /// Whether its times are finite, as a restored checkpoint must have them.
    pub fn is_valid(&self) -> bool {
        let times = match self.stage {
            Stage::Waiting => [0.0; 2],
            Stage::Running(attempt) => [attempt.start, attempt.cooling.start],
            Stage::Over { end, .. } => [end; 2],
        };
        times.iter().chain([&self.reached]).all(|time| time.is_finite())
    }
}
