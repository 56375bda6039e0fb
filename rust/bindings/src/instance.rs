//! Instances, and the checker.

use dant_core::checker::{CheckedRoute, Pause, Visit};
use dant_core::problem::{Node, Plan};
use dant_core::{checker, evaluate, problem};
use numpy::ndarray::Array2;
use numpy::{IntoPyArray, PyArray1, PyArray2, PyArrayMethods, PyReadonlyArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyTuple};

use crate::events::{EventTable, Timetables, pause_fields};
use crate::problem::Problem;
use crate::solver::Halt;

/// Routes as all their stops in a row, the number of stops of each, and each one's vehicle type.
pub type RoutesIn<'py> =
    (PyReadonlyArray1<'py, u32>, PyReadonlyArray1<'py, u32>, PyReadonlyArray1<'py, u32>);
pub type RoutesOut<'py> =
    (Bound<'py, PyArray1<u32>>, Bound<'py, PyArray1<u32>>, Bound<'py, PyArray1<u32>>);

/// The fields of a [`problem::Finding`], with the rule by its name.
type Finding = (String, usize, Node, u32, f64, f64);

type Field<T> = (&'static str, fn(&T) -> f64);

const OF_A_ROUTE: [Field<CheckedRoute>; 8] = [
    ("costs", |route| route.cost),
    ("leg_costs", |route| route.leg_cost),
    ("distances", |route| route.distance),
    ("driving", |route| route.driving),
    ("leavings", |route| route.departure),
    ("ends", |route| route.end),
    ("earliest", |route| route.earliest_departure),
    ("latest", |route| route.latest_departure),
];

const OF_A_STOP: [Field<Visit>; 7] = [
    ("arrivals", |visit| visit.arrival),
    ("starts", |visit| visit.start),
    ("departures", |visit| visit.departure),
    ("setups", |visit| visit.setup),
    ("lateness", |visit| visit.lateness),
    ("driven", |visit| visit.driving),
    ("covered", |visit| visit.distance),
];

#[pyclass(frozen, module = "dant._core")]
pub struct Instance(pub problem::Instance);

#[pymethods]
impl Instance {
    #[new]
    fn new(py: Python, problem: Problem) -> PyResult<Self> {
        let problem = problem.convert()?;
        py.detach(|| problem::Instance::new(problem)).map(Self).map_err(PyValueError::new_err)
    }

    fn layout<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray2<f64>> {
        Array2::from(py.detach(|| problem::layout(&self.0))).into_pyarray(py)
    }

    fn leg(&self, profile: usize, from: Node, to: Node) -> PyResult<(f64, f64, Vec<f64>)> {
        let problem = &self.0;
        if profile > problem.extras.profiles.len() || from.max(to) > problem.nowhere() {
            return Err(PyValueError::new_err("a leg of another instance"));
        }
        let (cost, usual) = problem.leg(profile, from, to);
        let periods = problem.extras.traffic.iter();
        let in_traffic = periods.map(|period| problem.time_in(period, profile, [from, to], usual));
        let times = [usual].into_iter().chain(in_traffic).collect();
        Ok((cost, problem.length(profile, from, to), times))
    }

    fn obstacles(&self, py: Python, halt: &Halt) -> Vec<Finding> {
        py.detach(|| findings(&evaluate::obstacles(&self.0, &halt.0)))
    }

    fn room(
        &self,
        py: Python,
        routes: RoutesIn,
        customers: Vec<Node>,
        halt: &Halt,
    ) -> PyResult<Vec<bool>> {
        let routes = unpack(&self.0, routes)?;
        Ok(py.detach(|| dant_core::search::can_insert(&self.0, &routes, &customers, &halt.0)))
    }

    fn check<'py>(&self, py: Python<'py>, routes: RoutesIn) -> PyResult<Bound<'py, PyDict>> {
        let routes = unpack(&self.0, routes)?;
        let report = py.detach(|| checker::check(&self.0, &routes));
        let (routes, kinds, fields) = (report.routes.iter(), self.0.load_kinds(), PyDict::new(py));
        for (name, field) in OF_A_ROUTE {
            fields.set_item(name, PyArray1::from_iter(py, routes.clone().map(field)))?;
        }
        for (name, field) in OF_A_STOP {
            let visits = routes.clone().flat_map(|route| &route.visits);
            fields.set_item(name, PyArray1::from_iter(py, visits.map(field)))?;
        }
        for (name, side) in [("loads", 0), ("aboard", 1)] {
            let parts = routes.clone().map(|route| <[_; 2]>::from(route.loads.split_at(kinds)));
            let values: Vec<f64> = parts.flat_map(|parts| parts[side]).copied().collect();
            let shape = [values.len() / kinds, kinds];
            fields.set_item(name, values.into_pyarray(py).reshape(shape)?)?;
        }
        let listed = |pauses: &[Pause]| Vec::from_iter(pauses.iter().map(pause_fields));
        fields.set_item("breaks", Vec::from_iter(routes.clone().map(|r| listed(&r.breaks))))?;
        fields.set_item("rests", Vec::from_iter(routes.map(|route| listed(&route.rests))))?;
        fields.set_item("cost", report.cost)?;
        fields.set_item("unserved", report.unserved)?;
        fields.set_item("findings", findings(&report.findings))?;
        Ok(fields)
    }

    fn events<'py>(
        &self,
        py: Python<'py>,
        routes: RoutesIn,
        report: Timetables,
        enclose_breaks: bool,
    ) -> PyResult<Bound<'py, PyTuple>> {
        let routes = unpack(&self.0, routes)?;
        let checked = report.checked(&routes)?;
        py.detach(|| EventTable::new(&self.0, &routes, checked, enclose_breaks)).into_arrays(py)
    }
}

/// Each route's vehicle type and stops, all of which exist in the instance.
pub fn unpack(
    instance: &dant_core::problem::Instance,
    (stops, sizes, vehicles): RoutesIn,
) -> PyResult<Vec<(usize, Vec<Node>)>> {
    let mut stops = stops.as_slice()?;
    let route = |(&size, &vehicle): (&u32, &u32)| {
        let route = stops.split_off(..size as usize)?;
        let known = route.iter().all(|&stop| stop < instance.nowhere());
        (known && (vehicle as usize) < instance.fleet.len())
            .then(|| (vehicle as usize, route.to_vec()))
    };
    let routes = sizes.as_slice()?.iter().zip(vehicles.as_slice()?).map(route);
    routes.collect::<Option<_>>().ok_or_else(|| PyValueError::new_err("routes of another instance"))
}

pub fn pack<'py>(py: Python<'py>, plan: &Plan) -> RoutesOut<'py> {
    let routes = plan.routes.iter();
    (
        PyArray1::from_iter(py, routes.clone().flat_map(|route| route.stops.iter().copied())),
        PyArray1::from_iter(py, routes.clone().map(|route| route.stops.len() as u32)),
        PyArray1::from_iter(py, routes.map(|route| route.vehicle as u32)),
    )
}

fn findings(found: &[problem::Finding]) -> Vec<Finding> {
    let fields = |&problem::Finding { rule, index, node, other, value, limit }: &_| {
        (snake_case(&format!("{rule:?}")), index, node, other, value, limit)
    };
    found.iter().map(fields).collect()
}

fn snake_case(camel_case: &str) -> String {
    let mut name = String::new();
    for letter in camel_case.chars() {
        if letter.is_uppercase() && !name.is_empty() {
            name.push('_');
        }
        name.push(letter.to_ascii_lowercase());
    }
    name
}
