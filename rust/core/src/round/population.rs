//! The annealed ants: whole plans that are carried from round to round.

use std::cmp::Ordering;
use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::settings::Schedule;
use crate::model::{Instance, Plan, Score};
use crate::search::Penalties;

/// The weight of the latest round in an ant's merit.
const RECENCY: f64 = 0.3;
/// The part of the run with several ants. Before it they would forget their differences, and after
/// it only the best is worth polishing.
const CONTEST: Range<f64> = 0.2..0.9;
const MOST_ANTS: usize = 32;
/// The share of the run between two selections.
const GENERATION: f64 = 0.03;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct AnnealedAnt {
    pub plan: Plan,
    /// Those of each route, or none before the first round.
    pub penalties: Vec<Penalties>,
    /// A running mean of its rounds' best scores, which is less noisy than its plan's.
    merit: Score,
}

impl AnnealedAnt {
    pub fn new(plan: Plan) -> Self {
        Self { merit: plan.score(), plan, penalties: Vec::new() }
    }

    /// Ends a round that stopped at `plan`, and in which `best` was seen.
    pub fn advance(&mut self, plan: Plan, penalties: Vec<Penalties>, best: Score) {
        let cost = self.merit.cost + RECENCY * (best.cost - self.merit.cost);
        *self = Self { plan, penalties, merit: Score { cost, ..best } };
    }

    /// What it leaves out counts as its plan has it.
    fn rank(&self, other: &Self) -> Ordering {
        let merit = |ant: &Self| Score {
            cost: ant.merit.cost,
            excess: ant.merit.excess,
            ..ant.plan.score()
        };
        merit(self).rank(&merit(other))
    }

    fn fits(&self, instance: &Instance) -> bool {
        let mut values =
            self.penalties.iter().flat_map(|penalties| [penalties.load, penalties.time]);
        self.plan.fits(instance)
            && [0, self.plan.routes.len()].contains(&self.penalties.len())
            && values.all(|value| value > 0.0 && value.is_finite())
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Population {
    pub ants: Vec<AnnealedAnt>,
    /// The progress at the last selection.
    selected: f64,
}

impl Population {
    pub fn new(plan: Plan) -> Self {
        Self { ants: vec![AnnealedAnt::new(plan)], selected: 0.0 }
    }

    /// As many ants as the budget affords, and enough to keep all workers busy if a plan
    /// makes so many `parts` at most.
    pub fn size_for(customers: usize, parts: usize, schedule: Schedule) -> usize {
        let affordable = (schedule.budget / customers as f64).sqrt() / 3.0;
        let wanted = if CONTEST.contains(&schedule.progress) {
            (affordable as usize).clamp(1, MOST_ANTS)
        } else {
            1
        };
        let busy = schedule.workers.div_ceil(parts);
        wanted.next_multiple_of(busy)
    }

    /// Brings the population to `size`. Now and then, copies of the best ants replace the worst.
    pub fn select(&mut self, size: usize, progress: f64) {
        self.ants.sort_by(AnnealedAnt::rank);
        let mut kept = size.min(self.ants.len());
        if (progress - self.selected).abs() >= GENERATION {
            self.selected = progress;
            kept = kept.min((size - size.div_ceil(4)).max(1));
        }
        self.ants.truncate(kept);
        for index in 0..size - kept {
            self.ants.push(self.ants[index].clone());
        }
    }

    /// The ants' plans in order of merit.
    pub fn ranked(&self) -> impl Iterator<Item = &Plan> {
        let mut ants: Vec<_> = self.ants.iter().collect();
        ants.sort_by(|a, b| a.rank(b));
        ants.into_iter().map(|ant| &ant.plan)
    }

    /// Whether this could be a population on `instance`.
    pub fn fits(&self, instance: &Instance) -> bool {
        !self.ants.is_empty() && self.ants.iter().all(|ant| ant.fits(instance))
    }
}
