//! The `dant._core` module: numpy in and out, with the GIL released around all real work.
//! `python/dant/_core.pyi` describes it.

mod events;
mod instance;
mod problem;
mod solver;
mod watchdog;

use pyo3::prelude::*;

/// The threads that this process may run at once, by its affinity and its cgroup's quota.
#[pyfunction]
fn available_threads() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

#[pymodule]
mod _core {
    #[pymodule_export]
    use super::available_threads;
    #[pymodule_export]
    use super::instance::Instance;
    #[pymodule_export]
    use super::solver::{Batch, Halt, JobWorker, Master};
    #[pymodule_export]
    use super::watchdog::Watchdog;

    #[pymodule_export]
    const CHECKPOINT_FORMAT: u32 = dant_core::solver::CHECKPOINT_FORMAT;
    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
