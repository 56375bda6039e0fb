//! The `dant._core` module: numpy in and out, with the GIL released around all real work.
//! `python/dant/_core.pyi` describes it.

mod events;
mod instance;
mod problem;
mod solver;
mod watchdog;

use dant_core::matching::{self, Edge};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

/// The threads that this process may run at once, by its affinity and its cgroup's quota.
#[pyfunction]
fn available_threads() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

#[pyfunction]
fn best_matching(
    py: Python,
    rows: Vec<usize>,
    columns: Vec<usize>,
    weights: Vec<u32>,
) -> PyResult<Vec<(usize, usize)>> {
    if rows.len() != weights.len() || columns.len() != weights.len() {
        return Err(PyValueError::new_err("each edge needs a row, a column and a weight"));
    }
    let edge = |at: usize| Edge { row: rows[at], column: columns[at], weight: weights[at].into() };
    let edges: Vec<_> = (0..weights.len()).map(edge).collect();
    Ok(py.detach(|| matching::best_matching(&edges)))
}

#[pymodule]
mod _core {
    #[pymodule_export]
    use super::instance::Instance;
    #[pymodule_export]
    use super::solver::{Batch, Halt, JobWorker, Master};
    #[pymodule_export]
    use super::watchdog::Watchdog;
    #[pymodule_export]
    use super::{available_threads, best_matching};

    #[pymodule_export]
    const CHECKPOINT_FORMAT: u32 = dant_core::solver::CHECKPOINT_FORMAT;
    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
