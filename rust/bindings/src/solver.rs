//! The solver for Python: the halt, the master with the steps of a round, and its batches.

use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use dant_core::ants::ColonySettings;
use dant_core::evaluate::{balance, preferences, unservable};
use dant_core::problem::VehicleType;
use dant_core::solver;
use dant_core::solver::{Colonies, DecodeError, Fast, Paper, Preset, Schedule, Share};
use dant_core::workers;
use dant_core::workers::Workers;
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;

use crate::instance::{Instance, RoutesIn, RoutesOut, pack, unpack};
use crate::problem::Vehicle;

#[pyclass(frozen, module = "dant._core")]
#[derive(Default)]
pub struct Halt(pub workers::Halt);

#[pymethods]
impl Halt {
    #[new]
    fn new() -> Self {
        Self::default()
    }

    fn after(&self, seconds: Option<f64>) -> Self {
        Self(workers::Halt { deadline: deadline(seconds), ..self.0.clone() })
    }

    fn is_due(&self) -> bool {
        self.0.is_due()
    }

    fn request(&self) {
        self.0.requested.store(true, Ordering::Relaxed);
    }
}

/// The attributes of `dant.solving.settings.Settings`.
#[derive(FromPyObject)]
struct Settings {
    preset: String,
    seed: u64,
    ants: Option<usize>,
    alpha: f64,
    beta: f64,
    persistence: f64,
    elitists: usize,
    neighborhood: Option<usize>,
    master_iterations: usize,
    sub_iterations: usize,
    subproblems: Option<usize>,
    balance: f64,
    balance_idle: bool,
    fewest_vehicles: bool,
}

impl From<Settings> for solver::Settings {
    fn from(given: Settings) -> Self {
        let Settings { ants, alpha, beta, persistence, elitists, neighborhood, .. } = given;
        Self {
            seed: given.seed,
            colony: ColonySettings { ants, alpha, beta, persistence, elitists, neighborhood },
            master_iterations: given.master_iterations,
            sub_iterations: given.sub_iterations,
            subproblems: given.subproblems,
        }
    }
}

/// Attributes of `dant.solving.schedule.Instruction`.
#[derive(FromPyObject)]
struct Instruction {
    progress: f64,
    budget: f64,
    rounds: f64,
    workers: usize,
    seconds: Option<f64>,
    pause: Option<f64>,
}

#[pyclass(module = "dant._core")]
pub struct Master(solver::Master);

#[pymethods]
impl Master {
    #[new]
    fn new(
        py: Python,
        instance: &Instance,
        fleet: Vec<Vehicle>,
        settings: Settings,
        initial: Option<RoutesIn>,
        threads: usize,
        halt: &Halt,
    ) -> PyResult<Self> {
        let initial = initial.map(|routes| unpack(&instance.0, routes)).transpose()?;
        let workers = Workers::new(threads, halt.0.clone())
            .map_err(|error| PyRuntimeError::new_err(format!("cannot start threads: {error}")))?;
        let preset: &dyn Preset = if settings.preset == "paper" { &Paper } else { &Fast };
        Ok(py.detach(|| {
            let fleet = fleet.into_iter().map(VehicleType::from).collect();
            let mut instance =
                instance.0.for_search(fleet, settings.balance, settings.balance_idle, |instance| {
                    unservable(instance, &workers.halt)
                });
            instance.fewest_vehicles = settings.fewest_vehicles;
            Self(solver::Master::new(
                instance,
                preset,
                settings.into(),
                initial.as_deref(),
                workers,
            ))
        }))
    }

    #[getter]
    fn round(&self) -> usize {
        self.0.round()
    }

    #[getter]
    fn steps(&self) -> u64 {
        self.0.steps()
    }

    #[getter]
    fn annealing_seconds(&self) -> f64 {
        self.0.annealing_time.as_secs_f64()
    }

    #[getter]
    fn score(&self) -> (f64, f64, f64, f64, f64) {
        let score = self.0.best().score();
        (score.excess, score.missed, score.skipped, score.vehicles, score.cost)
    }

    #[getter]
    fn cost(&self) -> f64 {
        let (best, instance) = (self.0.best(), &self.0.run.shared.instance);
        instance.extras.past_cost + best.score().cost
            - balance::price(instance, &best.routes)
            - preferences::price_of_stability(instance, &best.routes)
    }

    #[getter]
    fn hurried(&self) -> bool {
        self.0.hurried
    }

    #[getter]
    fn halted(&self) -> bool {
        self.0.run.workers.halt.is_due()
    }

    #[getter]
    fn repairing(&self) -> bool {
        self.0.is_repairing()
    }

    #[getter]
    fn eliminating(&self) -> bool {
        self.0.is_eliminating()
    }

    fn vehicle_bound(&self, py: Python, served: Vec<u32>) -> usize {
        py.detach(|| self.0.vehicle_bound(&served))
    }

    fn halt_after(&mut self, seconds: Option<f64>) {
        self.0.run.workers.halt.deadline = deadline(seconds);
    }

    fn checking_seconds(&self, py: Python) -> f64 {
        py.detach(|| self.0.checking_time().as_secs_f64())
    }

    fn routes<'py>(&self, py: Python<'py>) -> RoutesOut<'py> {
        pack(py, &py.detach(|| self.0.result()))
    }

    fn repair<'py>(&self, py: Python<'py>, routes: RoutesIn) -> PyResult<RoutesOut<'py>> {
        let routes = unpack(&self.0.run.shared.instance, routes)?;
        Ok(pack(py, &py.detach(|| self.0.repair(routes))))
    }

    fn whole_problem(&self, py: Python) -> Batch {
        Batch(Scope::Whole(py.detach(|| self.0.whole_problem())))
    }

    fn take_colony_result(&mut self, py: Python, batch: &mut Batch) -> PyResult<()> {
        let Scope::Whole(colonies) = &mut batch.0 else {
            return Err(PyValueError::new_err("this batch is not of the whole problem"));
        };
        py.detach(|| self.0.take_colony_result(std::mem::take(colonies)));
        Ok(())
    }

    fn decompose(&mut self, py: Python, instruction: Instruction) {
        let Instruction { progress, budget, rounds, workers, seconds, pause } = instruction;
        let (by_clock, pause) = (seconds.is_some(), duration(pause));
        let schedule = Schedule { progress, budget, rounds, workers, by_clock, pause };
        py.detach(|| self.0.decompose(schedule));
    }

    fn subproblems(&self, py: Python, share: (f64, f64)) -> Batch {
        let share = Share { from: share.0, to: share.1 };
        Batch(Scope::Subproblems(py.detach(|| self.0.subproblems(share))))
    }

    fn reassemble(&mut self, py: Python, outcomes: Vec<Vec<u8>>) -> PyResult<()> {
        py.detach(|| self.0.reassemble(&outcomes)).map_err(invalid_state)
    }

    fn update_pheromone(&mut self, py: Python) {
        py.detach(|| self.0.update_pheromone());
    }

    fn stop_worker_pool(&mut self, py: Python) {
        py.detach(|| self.0.stop_worker_pool());
    }

    #[getter]
    fn job_phase(&self) -> Option<String> {
        solver::JobWorker::phase(&self.0.run)
    }

    fn job_worker(&self, share: (f64, f64)) -> JobWorker {
        JobWorker(solver::JobWorker::new(&self.0.run, Share { from: share.0, to: share.1 }))
    }

    fn save(&self, py: Python) -> Vec<u8> {
        py.detach(|| self.0.save())
    }

    fn restore(&mut self, py: Python, format: u32, state: &[u8]) -> PyResult<()> {
        py.detach(|| self.0.restore(format, state)).map_err(invalid_state)
    }
}

#[pyclass(module = "dant._core")]
pub struct Batch(Scope);

/// What a batch solves. Python iterates both kinds alike, but the master adopts only `Whole`.
enum Scope {
    Whole(Colonies),
    Subproblems(Box<dyn solver::Batch>),
}

impl Batch {
    fn inner(&mut self) -> &mut dyn solver::Batch {
        match &mut self.0 {
            Scope::Whole(colonies) => colonies,
            Scope::Subproblems(batch) => batch.as_mut(),
        }
    }
}

#[pymethods]
impl Batch {
    #[getter]
    fn iterations(&mut self) -> usize {
        self.inner().iterations()
    }

    #[getter]
    fn speed(&mut self) -> Option<f64> {
        self.inner().speed()
    }

    fn work(
        &mut self,
        py: Python,
        master: &Master,
        share: (f64, f64),
        seconds: Option<f64>,
    ) -> Vec<u8> {
        let share = Share { from: share.0, to: share.1 };
        py.detach(|| self.inner().work(&master.0.run, share, duration(seconds)))
    }

    fn learn(&mut self, py: Python, messages: Vec<Vec<u8>>) -> PyResult<bool> {
        py.detach(|| self.inner().learn(&messages)).map_err(invalid_state)
    }

    fn outcomes(&mut self, py: Python) -> Vec<u8> {
        py.detach(|| self.inner().outcomes())
    }
}

#[pyclass(module = "dant._core")]
pub struct JobWorker(solver::JobWorker);

#[pymethods]
impl JobWorker {
    fn follow(&mut self, master: &Master) {
        self.0.follow(&master.0.run);
    }

    fn do_job(&mut self, py: Python) -> Vec<u8> {
        py.detach(|| self.0.do_job())
    }
}

fn deadline(seconds: Option<f64>) -> Option<Instant> {
    duration(seconds).map(|time| Instant::now() + time)
}

/// The time, clamped to what can be added to an `Instant` on any platform.
fn duration(seconds: Option<f64>) -> Option<Duration> {
    seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds.clamp(0.0, 1e9)).ok())
}

fn invalid_state(_: DecodeError) -> PyErr {
    PyValueError::new_err("the bytes are not a state of this solve")
}
