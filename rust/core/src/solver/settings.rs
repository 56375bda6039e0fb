//! What the caller decides: once for the run, and for each round.

use std::time::Duration;

use crate::ants::ColonySettings;

#[derive(Clone, Copy, Debug)]
pub struct Settings {
    pub seed: u64,
    pub colony: ColonySettings,
    /// Iterations of the colony on the whole problem in a round.
    pub master_iterations: usize,
    /// Iterations of a colony on a subproblem, or annealing steps for each customer, in a round.
    pub sub_iterations: usize,
    /// The number of subproblems, the paper's SUB; `None` leaves it to the preset.
    pub subproblems: Option<usize>,
}

/// For examples and benchmarks. A solve gets its preset's settings from the caller.
impl Default for Settings {
    fn default() -> Self {
        Self {
            seed: 1,
            colony: ColonySettings::default(),
            master_iterations: 0,
            sub_iterations: 150,
            subproblems: None,
        }
    }
}

/// Where a round stands in the run.
#[derive(Clone, Copy, Debug, Default)]
pub struct Schedule {
    /// The share of the run that is over, from 0 to 1.
    pub progress: f64,
    /// The annealing steps that the whole run is expected to make for each customer.
    pub budget: f64,
    /// The number of rounds that the whole run can count on.
    pub rounds: f64,
    /// The number of threads, on all ranks, to keep busy.
    pub workers: usize,
    /// Whether the round lasts for a time, and not for a number of steps.
    pub by_clock: bool,
    /// In a counted round, the time after which ranks begin no further subproblem, and share out
    /// the remaining ones again.
    pub pause: Option<Duration>,
}
