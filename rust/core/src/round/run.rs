//! What every rank knows of a run. Presets change it between batches, and batches only read it.

use std::sync::{Arc, Mutex, PoisonError};

use serde::{Deserialize, Serialize};

use super::chores::{Chore, Orders};
use super::course::Course;
use super::crew::Crew;
use super::ground::Ground;
use super::nest::Nest;
use super::population::Population;
use super::settings::Schedule;
use crate::ants::Pheromone;
use crate::decompose::Subproblem;
use crate::model::Plan;
use crate::random::Seed;
use crate::search::Urgencies;
use crate::workers::Workers;

/// What checkpoints begin with, in this order.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct State {
    pub round: usize,
    pub best: Plan,
    pub population: Population,
    pub steps: u64,
}

pub struct Run {
    pub ground: Arc<Ground>,
    /// This rank's threads, if they work on from round to round.
    pub(super) crew: Mutex<Option<Crew<Orders, Chore>>>,
    pub workers: Workers,
    pub(super) pheromone: Pheromone,
    pub(super) state: State,
    pub(super) urgencies: Urgencies,
    pub(super) course: Course,
    /// While ants graft. The population then holds only the plan that was best before.
    pub(super) nest: Option<Nest>,
    /// This round's, as the ants see it.
    pub(super) schedule: Schedule,
    /// This round's subproblems, each with the ant of the population whose plan it is part of.
    /// There are none in a round of chores.
    pub(super) subproblems: Vec<(usize, Subproblem)>,
}

impl Run {
    /// This round's seed for the colony on the whole problem.
    pub(super) fn colony_seed(&self) -> Seed {
        self.round_seed().child(0)
    }

    /// This round's seed for cutting out the subproblems, and through them for solving them.
    pub(super) fn decomposition_seed(&self) -> Seed {
        self.round_seed().child(1)
    }

    fn round_seed(&self) -> Seed {
        Seed(self.ground.settings.seed).child(self.state.round)
    }

    /// Stops the crew. What it has finished since the last round is lost.
    pub(super) fn dismiss_crew(&mut self) {
        // A panic of the crew has poisoned the lock.
        *self.crew.get_mut().unwrap_or_else(PoisonError::into_inner) = None;
    }

    /// Makes `plan` the best plan if it is better, and returns whether it was.
    pub(super) fn consider(&mut self, plan: &Plan) -> bool {
        let better = plan.score().beats(&self.state.best.score());
        if better {
            self.state.best.clone_from(plan);
        }
        better
    }
}
