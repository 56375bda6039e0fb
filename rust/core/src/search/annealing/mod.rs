mod move_mix;
mod plan_tracker;
mod steps;

#[cfg(test)]
pub(crate) use steps::anneal_portably;
#[cfg(all(test, target_arch = "x86_64"))]
pub(crate) use steps::anneal_with_avx2;
pub use steps::{Annealed, Annealing, anneal};
