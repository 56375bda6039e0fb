mod move_mix;
mod plan_tracker;
mod specialisation;
mod steps;

pub use specialisation::anneal;
#[cfg(test)]
pub(crate) use specialisation::anneal_portably;
#[cfg(all(test, target_arch = "x86_64"))]
pub(crate) use specialisation::anneal_with_avx2;
