//! The annealed ants: whole plans that are carried from round to round.

use std::cmp::Ordering;

use serde::{Deserialize, Serialize};

use crate::decompose::{Subproblem, join};
use crate::problem::{Instance, Plan, Score};
use crate::search::{AnnealingResult, Penalties};
use crate::tuning::POPULATION;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct AnnealedAnt {
    pub plan: Plan,
    /// The penalties of each route of `plan`. It is empty before the ant's first round.
    pub penalties: Vec<Penalties>,
    /// The best score of its last round, with the cost exponentially smoothed over the rounds. Ants
    /// are ranked by it, since it is less noisy than the score of `plan`.
    smoothed_score: Score,
}

impl AnnealedAnt {
    pub fn new(plan: Plan) -> Self {
        Self { smoothed_score: plan.score(), plan, penalties: Vec::new() }
    }

    /// Ends a round that stopped at `plan`, and in which `best` was seen.
    fn advance(&mut self, plan: Plan, penalties: Vec<Penalties>, best: Score) {
        let cost = self.smoothed_score.cost
            + POPULATION.score_smoothing * (best.cost - self.smoothed_score.cost);
        *self = Self { plan, penalties, smoothed_score: Score { cost, ..best } };
    }

    /// Removes the routes that cost more than they earn. No single step could give up a long one.
    pub fn drop_unprofitable_routes(&mut self, instance: &Instance) {
        if let Some(plan) = self.plan.without_unprofitable_routes(instance) {
            *self = Self::new(plan);
        }
    }

    /// Puts the ant's annealed `parts` together, and makes their last routes its plan. Returns the
    /// plan of their best routes.
    pub fn reassemble<'a>(
        &mut self,
        instance: &Instance,
        parts: impl IntoIterator<Item = (&'a Subproblem, AnnealingResult)>,
    ) -> Plan {
        let (mut last, mut best, mut penalties) = (Vec::new(), Vec::new(), Vec::new());
        let mut cuts = Vec::new();
        for (part, result) in parts {
            last.extend(result.last.routes);
            best.extend(result.best.routes);
            penalties.extend(result.penalties);
            cuts.extend(&part.cuts);
        }
        if penalties.len() != last.len() {
            penalties.clear();
        }
        if !cuts.is_empty() {
            let firsts: Vec<usize>;
            (firsts, last) = join(instance, last, &cuts).into_iter().unzip();
            best = join(instance, best, &cuts).into_iter().map(|(_, route)| route).collect();
            penalties = firsts.iter().filter_map(|&at| penalties.get(at).copied()).collect();
        }
        let [last, best] = [last, best].map(|routes| Plan::new(instance, routes));
        // Pieces that each just meet their share of a limit can exceed it together, by rounding.
        if cuts.is_empty() || last.score().is_feasible() {
            self.advance(last, penalties, best.score());
        }
        best
    }

    /// Compares by the smoothed cost and excess, and by the tasks that the current plans leave out.
    fn compare(&self, other: &Self) -> Ordering {
        let smoothed_score = |ant: &Self| Score {
            cost: ant.smoothed_score.cost,
            excess: ant.smoothed_score.excess,
            ..ant.plan.score()
        };
        smoothed_score(self).compare(&smoothed_score(other))
    }

    fn restored(&self, instance: &Instance) -> Option<Self> {
        let valid = [0, self.plan.routes.len()].contains(&self.penalties.len())
            && self.penalties.iter().all(Penalties::are_valid);
        let plan = self.plan.restored(instance).filter(|_| valid)?;
        Some(Self { plan, penalties: self.penalties.clone(), smoothed_score: self.smoothed_score })
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct AnnealedAnts {
    pub ants: Vec<AnnealedAnt>,
    /// The progress at the last selection.
    last_selection: f64,
}

impl AnnealedAnts {
    pub fn new(plan: Plan) -> Self {
        Self { ants: vec![AnnealedAnt::new(plan)], last_selection: 0.0 }
    }

    pub fn of<'a>(plans: impl IntoIterator<Item = &'a Plan>) -> Self {
        Self {
            ants: plans.into_iter().cloned().map(AnnealedAnt::new).collect(),
            last_selection: 0.0,
        }
    }

    /// Brings the number of ants to `size`, by dropping the worst or copying the best. At intervals
    /// of the `progress`, copies of the best ants also replace the worst.
    pub fn select(&mut self, size: usize, progress: f64) {
        self.ants.sort_by(AnnealedAnt::compare);
        let mut kept = size.min(self.ants.len());
        if (progress - self.last_selection).abs() >= POPULATION.selection_interval {
            self.last_selection = progress;
            kept = kept.min((size - size.div_ceil(POPULATION.replace_one_in)).max(1));
        }
        self.ants.truncate(kept);
        for index in 0..size - kept {
            self.ants.push(self.ants[index].clone());
        }
    }

    /// As [`Plan::restored`], for every ant.
    pub fn restored(&self, instance: &Instance) -> Option<Self> {
        let ants: Vec<_> =
            self.ants.iter().map(|ant| ant.restored(instance)).collect::<Option<_>>()?;
        (!ants.is_empty()).then_some(Self { ants, last_selection: self.last_selection })
    }
}
