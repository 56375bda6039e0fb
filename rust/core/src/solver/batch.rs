//! The interface of a round's work, which colonies, the annealing and jobs implement.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::parallel::{DecodeError, Share};
use super::state::Run;
use crate::search::AnnealingResult;

/// The subproblems that one group of ranks solves side by side.
///
/// For each iteration, every rank of the group calls [`Batch::work`] on its share, and then
/// [`Batch::learn`] with what all of them found.
pub trait Batch: Send + Sync {
    /// The largest number of iterations that the batch needs.
    fn iterations(&self) -> usize;

    /// Does a share of one iteration's work on all threads, and returns the message for the group.
    /// Work that can fill any time goes on for `time`, if one is given.
    fn work(&mut self, run: &Run, share: Share, time: Option<Duration>) -> Vec<u8>;

    /// Takes in the messages of all ranks of the group. Returns whether to go on, which they all
    /// answer alike.
    fn learn(&mut self, messages: &[Vec<u8>]) -> Result<bool, DecodeError>;

    /// Empties the batch into a message that holds the outcome of each subproblem.
    fn outcomes(&mut self) -> Vec<u8>;

    /// This rank's steps a second on each busy thread, if they were measured.
    fn speed(&self) -> Option<f64> {
        None
    }

    /// All iterations, without other ranks.
    fn run_alone(&mut self, run: &Run) {
        for _ in 0..self.iterations() {
            let message = self.work(run, Share::ALL, None);
            if !self.learn(&[message]).expect("a batch reads its own message") {
                break;
            }
        }
    }
}

/// A solved subproblem, in the numbering of the whole problem.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Outcome {
    pub subproblem: usize,
    pub result: AnnealingResult,
}
