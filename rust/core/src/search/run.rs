//! What one run of the annealing is given, and what it returns.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::local_repair::LocalRepair;
use super::neighbours::Neighbours;
use super::state::Penalties;
use crate::evaluate::BalancePenalty;
use crate::problem::{Instance, Node, Plan};
use crate::random::Seed;
use crate::workers::Halt;

/// One run of the annealing.
pub struct AnnealingRun<'a> {
    pub instance: &'a Instance,
    pub neighbours: &'a Neighbours,
    pub start: &'a Plan,
    /// The mean number of stops on its routes, with those that are folded away.
    pub route_size: f64,
    /// The temperature of a step around each customer.
    pub temperatures: &'a [f64],
    /// The penalties of each route of `start`, or none to derive them from its cost.
    pub penalties: &'a [Penalties],
    /// By node, how much more than its worth a task that is left out is charged. It rises while
    /// the task stays out. Without these, every task is charged its worth.
    pub urgencies: Option<&'a [f32]>,
    /// Confines the walk to some places, and may end it early.
    pub local_repair: Option<&'a LocalRepair<'a>>,
    pub balance_penalty: BalancePenalty,
    /// The factor on prizes while limits are soft.
    pub prize_factor: f64,
    /// The share of the whole run that is over.
    pub progress: f64,
    pub steps: u64,
    /// The end of this walk. It is heeded only after the first few steps, so that no set-up is in
    /// vain.
    pub halt: Halt,
    /// The end of the whole solve. In the full model, whose steps can be slow, it cuts a step short.
    pub solve_halt: &'a Halt,
    /// The steps for each customer in the whole run, of which this is one round.
    pub budget: f64,
    pub seed: Seed,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct AnnealingResult {
    /// Where the walk last was feasible, or where it ended if it never was.
    pub last: Plan,
    pub best: Plan,
    /// Those of each route of `last`.
    pub penalties: Vec<Penalties>,
    /// Those that rose.
    pub urgencies: Vec<(Node, f32)>,
    pub steps: u64,
    /// The time that the steps took.
    pub elapsed: Duration,
}
