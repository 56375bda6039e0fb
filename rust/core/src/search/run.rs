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

/// Lets a run leave out any task at a price that is near its cost, although all could be served.
/// Routes that no step could change while every task is served can then change.
#[derive(Clone, Copy)]
pub struct AbsencePrice {
    /// What leaving out a stop costs before its urgency has risen.
    pub price: f64,
    /// The share of each urgency that fades in one step for each customer.
    pub fading: f32,
}

/// The input of one annealing run, usually on one subproblem for one round.
pub struct AnnealingRun<'a> {
    pub instance: &'a Instance,
    pub neighbours: &'a Neighbours,
    pub start: &'a Plan,
    /// The mean number of stops on a route, including the stops that were contracted away.
    pub route_size: f64,
    /// By node, the temperature of a step that starts there, in units of cost.
    pub temperatures: &'a [f64],
    /// The penalties of each route of `start`. If empty, they are derived from its cost.
    pub penalties: &'a [Penalties],
    /// By node, the urgency of an unserved task, which multiplies its value by 1 + urgency and
    /// rises while the task stays unserved. With `None`, tasks keep their true values.
    pub urgencies: Option<&'a [f32]>,
    /// Replaces the true values of wanted tasks. It needs `urgencies`.
    pub absence_price: Option<AbsencePrice>,
    /// Makes the steps start at certain customers, and may end the run early.
    pub local_repair: Option<&'a LocalRepair<'a>>,
    /// The price of each route's deviation from the mean duration.
    pub balance_penalty: BalancePenalty,
    /// The factor on prizes while limits are soft.
    pub prize_factor: f64,
    /// The share of the ant's cooling that is over, from 0 to 1.
    pub progress: f64,
    /// The steps to take, unless the run ends early. They are rounded up to whole updates of the
    /// penalties.
    pub steps: u64,
    /// The end of this run. The first few steps are taken regardless, so that the set-up is not
    /// wasted.
    pub halt: Halt,
    /// The steps for each customer in the ant's whole cooling, of which this run is a part.
    pub budget: f64,
    pub seed: Seed,
}

/// The outcome of one annealing run.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct AnnealingResult {
    /// The last feasible plan of the run, or its final plan if none was feasible.
    pub last: Plan,
    /// The plan with the best score.
    pub best: Plan,
    /// The penalties of each route of `last`.
    pub penalties: Vec<Penalties>,
    /// The nodes whose urgency is above zero, each with its urgency at the end of the run.
    pub urgencies: Vec<(Node, f32)>,
    pub steps: u64,
    /// The time that the steps took.
    pub elapsed: Duration,
}
