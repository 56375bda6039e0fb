//! Chooses among the compiled copies of the annealing: by model, by kind of legs and by processor.

use super::steps::run_steps;
use crate::problem::{Instance, Metric};
use crate::search::run::{AnnealingResult, AnnealingRun};
#[cfg(target_arch = "x86_64")]
use crate::search::simd::{Avx2, has_avx2};
use crate::search::simd::{Legs, Lookup, Points, Portable, Tables};
#[cfg(target_arch = "x86_64")]
use crate::search::state::Plain;
use crate::search::state::{Basic, Full, Model};
use crate::tuning::ANNEALING;

/// Anneals with the fastest compiled copy of the search that the instance and the processor allow.
pub fn anneal(run: &AnnealingRun) -> AnnealingResult {
    let instance = run.instance;
    let served: usize = run.start.routes.iter().map(|route| route.stops.len()).sum();
    let tiny_matrix = served <= ANNEALING.most_customers_for_random_insertion
        && matches!(instance.distances, Metric::Matrix { .. });
    let full = instance.is_full()
        || served < instance.customers().len()
        || (tiny_matrix && !instance.has_fixed_edges());
    if full {
        let tables = &Tables::new(instance);
        return run_portably::<Lookup, Full>(run, tables, Lookup::new(instance, tables));
    }
    #[cfg(target_arch = "x86_64")]
    if has_avx2() {
        return anneal_with_avx2(run);
    }
    anneal_portably(run)
}

/// The tables of an instance. If its distances can be computed in the plane, it also returns the
/// points, and the tables hold only times.
fn prepare(instance: &Instance) -> (Tables, Option<Points>) {
    match Points::new(instance) {
        None => (Tables::new(instance), None),
        points => (Tables::times_only(instance), points),
    }
}

/// Anneals in the basic model, on any processor.
pub(crate) fn anneal_portably(run: &AnnealingRun) -> AnnealingResult {
    match &prepare(run.instance) {
        (tables, Some(points)) => run_portably::<_, Basic>(run, tables, points.legs::<Portable>()),
        (tables, None) => {
            run_portably::<Lookup, Basic>(run, tables, Lookup::new(run.instance, tables))
        }
    }
}

/// Each copy of the search is a function of its own, since the time to compile a function grows
/// faster than its size.
#[inline(never)]
fn run_portably<L: Legs, M: Model>(
    run: &AnnealingRun,
    tables: &Tables,
    legs: L,
) -> AnnealingResult {
    run_steps::<L, M>(run, tables, legs)
}

/// As [`anneal_portably`], with the same result, on a processor with AVX2.
#[cfg(target_arch = "x86_64")]
pub(crate) fn anneal_with_avx2(run: &AnnealingRun) -> AnnealingResult {
    #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt")]
    fn fast<L: Legs, M: Model>(run: &AnnealingRun, tables: &Tables, legs: L) -> AnnealingResult {
        run_steps::<L, M>(run, tables, legs)
    }
    let (instance, (tables, points)) = (run.instance, &prepare(run.instance));
    let plain = !instance.is_timed() && instance.fleet.len() == 1;
    let lookup = Lookup::<Avx2>::new(instance, tables);
    assert!(has_avx2());
    // SAFETY: the processor has these features.
    unsafe {
        match (points, plain) {
            (Some(points), true) => fast::<_, Plain>(run, tables, points.legs::<Avx2>()),
            (Some(points), false) => fast::<_, Basic>(run, tables, points.legs::<Avx2>()),
            (None, true) => fast::<_, Plain>(run, tables, lookup),
            (None, false) => fast::<_, Basic>(run, tables, lookup),
        }
    }
}
