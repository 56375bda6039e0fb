//! The annealed ants of the `fast` preset: whole plans that walk on from round to round.

use serde::{Deserialize, Serialize};

use super::settings::Pace;
use crate::decompose::{most_parts, recombine};
use crate::model::{Instance, Plan, Score};
use crate::search::Penalties;
use crate::t;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Walker {
    pub plan: Plan,
    /// Those of each route, or none before the first round.
    pub penalties: Vec<Penalties>,
    /// A running mean of its rounds' best scores, which is less noisy than its plan's.
    merit: Score,
}

impl Walker {
    /// Ends a round that stopped at `plan`, and in which `best` was seen.
    pub fn advance(&mut self, plan: Plan, penalties: Vec<Penalties>, best: Score) {
        let cost = self.merit.cost + t!("EMA", 0.3) * (best.cost - self.merit.cost);
        *self = Self { plan, penalties, merit: Score { cost, ..best } };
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
pub struct Swarm {
    pub walkers: Vec<Walker>,
    /// The progress at the last selection.
    selected: f64,
}

impl Swarm {
    pub fn new(plan: Plan) -> Self {
        let merit = plan.score();
        Self { walkers: vec![Walker { plan, penalties: Vec::new(), merit }], selected: 0.0 }
    }

    /// As many ants as the budget affords, and enough to keep all workers busy.
    pub fn size_for(customers: usize, routes: usize, pace: Pace) -> usize {
        let affordable = t!("PK", 1) * (pace.budget / customers as f64).sqrt() / 3.0;
        let affordable = if t!("P", 0) > 0.0 { t!("P", 0) } else { affordable };
        let wanted = if (t!("SEL0", 0.2)..t!("SEL1", 0.9)).contains(&pace.progress) {
            (affordable as usize).clamp(1, 32)
        } else {
            1
        };
        let busy = pace.workers.div_ceil(most_parts(routes));
        wanted.next_multiple_of(busy)
    }

    /// Brings the swarm to `size`. Now and then, copies of the best ants replace the worst.
    pub fn select(&mut self, instance: &Instance, size: usize, progress: f64) {
        self.walkers.sort_by(|a, b| a.merit.rank(&b.merit));
        let mut kept = size.min(self.walkers.len());
        if (progress - self.selected).abs() >= t!("SEL", 0.03) {
            self.selected = progress;
            kept = kept.min((size - size.div_ceil(4)).max(1));
        }
        let dropped = self.walkers.split_off(kept);
        for index in 0..size - kept {
            let mut child = self.walkers[index].clone();
            if t!("CROSS", 0) > 0.0
                && let Some(donor) = dropped.get(index)
            {
                let old = child.plan.clone();
                if recombine(instance, &mut child.plan, &donor.plan) && !child.penalties.is_empty()
                {
                    child.penalties = child
                        .plan
                        .routes
                        .iter()
                        .map(|r| {
                            child.penalties[old
                                .routes
                                .iter()
                                .position(|o| o.stops.contains(&r.stops[r.stops.len() / 2]))
                                .unwrap()]
                        })
                        .collect();
                }
            }
            self.walkers.push(child);
        }
    }

    /// The ants' plans in order of merit.
    pub fn ranked(&self) -> impl Iterator<Item = &Plan> {
        let mut walkers: Vec<_> = self.walkers.iter().collect();
        walkers.sort_by(|a, b| a.merit.rank(&b.merit));
        walkers.into_iter().map(|walker| &walker.plan)
    }

    /// Whether this could be a swarm on `instance`.
    pub fn fits(&self, instance: &Instance) -> bool {
        !self.walkers.is_empty() && self.walkers.iter().all(|walker| walker.fits(instance))
    }
}
