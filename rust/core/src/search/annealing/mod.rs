//! One run of simulated annealing. [`anneal`] is the way in.
//!
//! - `specialisation`: chooses the compiled copy of the search that fits the instance and the
//!   processor.
//! - `steps`: the main loop. A step is one ruin and recreate, followed by a few small moves.
//! - `focus`: the customers at which steps start.
//! - `move_mix`: how many small moves of each kind a step attempts.
//! - `plan_tracker`: accepts or undoes each move, and keeps the best and the last feasible plan.

mod focus;
mod move_mix;
mod plan_tracker;
mod specialisation;
mod steps;

pub use specialisation::anneal;
#[cfg(test)]
pub(crate) use specialisation::anneal_with;
