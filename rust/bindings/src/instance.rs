//! Instances, and the checker.

use dant_core::model::{
    self, Node, Norm, Obstacle, Plan, Problem, Rounding, VehicleType, Violation,
};
use numpy::ndarray::Array2;
use numpy::{IntoPyArray, PyArray1, PyArray2, PyReadonlyArray1, PyReadonlyArray2};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

/// Routes as all their stops in a row, the number of stops of each, and each one's vehicle type.
pub type RoutesIn<'py> =
    (PyReadonlyArray1<'py, u32>, PyReadonlyArray1<'py, u32>, PyReadonlyArray1<'py, u32>);
pub type RoutesOut<'py> =
    (Bound<'py, PyArray1<u32>>, Bound<'py, PyArray1<u32>>, Bound<'py, PyArray1<u32>>);

/// Count, capacity, longest duration, fixed cost, cost per distance.
type Vehicle = (Option<usize>, f64, f64, f64, f64);

/// A kind, a route or vehicle type, two nodes, a value and its limit; unused fields are zero.
type Finding = (&'static str, usize, Node, Node, f64, f64);

type Table<'py> = Bound<'py, PyArray2<f64>>;

#[pyclass(frozen, module = "dant._core")]
pub struct Metric(model::Metric);

#[pymethods]
impl Metric {
    #[staticmethod]
    fn from_points(points: PyReadonlyArray2<f64>, norm: &str, rounding: &str) -> PyResult<Self> {
        let norm = match norm {
            "euclidean" => Norm::Euclidean,
            "manhattan" => Norm::Manhattan,
            "maximum" => Norm::Maximum,
            "att" => Norm::Att,
            "geo" => Norm::Geo,
            "xray1" => Norm::Xray1,
            "xray2" => Norm::Xray2,
            "great_circle" => Norm::GreatCircle,
            _ => return Err(PyValueError::new_err("unknown metric")),
        };
        let rounding = match rounding {
            "exact" => Rounding::Exact,
            "nearest" => Rounding::Nearest,
            "floor" => Rounding::Floor,
            "ceil" => Rounding::Ceil,
            "dimacs" => Rounding::Dimacs,
            _ => return Err(PyValueError::new_err("unknown rounding")),
        };
        Ok(Self(model::Metric::from_points(rows(&points), norm, rounding)))
    }

    #[staticmethod]
    fn from_matrix(values: PyReadonlyArray2<f64>) -> PyResult<Self> {
        Ok(Self(model::Metric::from_matrix(values.as_slice()?.to_vec())))
    }
}

#[pyclass(frozen, module = "dant._core")]
pub struct Instance(pub model::Instance);

#[pymethods]
impl Instance {
    #[new]
    fn new(
        distances: &Metric,
        times: Option<&Metric>,
        speed: f64,
        nodes: PyReadonlyArray2<f64>,
        fleet: Vec<Vehicle>,
        open_routes: bool,
    ) -> PyResult<Self> {
        let values = rows::<4>(&nodes);
        let problem = Problem {
            distances: distances.0.clone(),
            times: times.map(|times| times.0.clone()),
            speed,
            demands: values.iter().map(|node| node[0]).collect(),
            service_times: values.iter().map(|node| node[1]).collect(),
            windows: values.iter().map(|node| [node[2], node[3]]).collect(),
            fleet: vehicle_types(fleet),
            open_routes,
        };
        nodes.py().detach(|| model::Instance::new(problem)).map(Self).map_err(PyValueError::new_err)
    }

    fn with_fleet(&self, fleet: Vec<Vehicle>) -> Self {
        let nodes: Vec<Node> = (0..self.0.demands.len() as Node).collect();
        Self(self.0.restrict(&nodes, vehicle_types(fleet)))
    }

    fn layout<'py>(&self, py: Python<'py>) -> Table<'py> {
        Array2::from(py.detach(|| model::layout(&self.0))).into_pyarray(py)
    }

    fn obstacles(&self, py: Python) -> Vec<Finding> {
        let finding = |obstacle| match obstacle {
            Obstacle::FleetTooSmall { demand, capacity } => ("fleet", 0, 0, 0, demand, capacity),
            Obstacle::TooHeavy { customer, demand, capacity } => {
                ("heavy", 0, customer, 0, demand, capacity)
            }
            Obstacle::Cutoff { customer } => ("cutoff", 0, customer, 0, 0.0, 0.0),
            Obstacle::TooFar { customer, duration, limit } => {
                ("far", 0, customer, 0, duration, limit)
            }
            Obstacle::WindowMissed { customer, arrival, latest } => {
                ("window", 0, customer, 0, arrival, latest)
            }
            Obstacle::DepotClosed { customer, arrival, latest } => {
                ("closed", 0, customer, 0, arrival, latest)
            }
        };
        py.detach(|| model::obstacles(&self.0).into_iter().map(finding).collect())
    }

    fn check<'py>(
        &self,
        py: Python<'py>,
        routes: RoutesIn,
    ) -> PyResult<(f64, Table<'py>, Table<'py>, Vec<Finding>)> {
        let routes = self.unpack(routes)?;
        let routes = routes.iter().map(|(vehicle, stops)| (*vehicle, &stops[..]));
        let report = py.detach(|| model::check(&self.0, routes));
        let routes = report.routes.iter();
        let totals: Vec<_> =
            routes.clone().map(|r| [r.cost, r.distance, r.load, r.departure, r.end]).collect();
        let visits = routes.flat_map(|route| &route.visits);
        let visits: Vec<_> = visits.map(|v| [v.arrival, v.start, v.departure, v.load]).collect();
        Ok((
            report.cost,
            Array2::from(totals).into_pyarray(py),
            Array2::from(visits).into_pyarray(py),
            report.violations.into_iter().map(violation).collect(),
        ))
    }
}

impl Instance {
    /// Each route's vehicle type and stops, all of which exist in this instance.
    pub fn unpack(&self, (stops, sizes, vehicles): RoutesIn) -> PyResult<Vec<(usize, Vec<Node>)>> {
        let mut stops = stops.as_slice()?;
        let route = |(&size, &vehicle): (&u32, &u32)| {
            let own = stops.split_off(..size as usize)?;
            let known = own.iter().all(|stop| self.0.customers().contains(stop));
            (known && (vehicle as usize) < self.0.fleet.len())
                .then(|| (vehicle as usize, own.to_vec()))
        };
        let routes = sizes.as_slice()?.iter().zip(vehicles.as_slice()?).map(route);
        routes
            .collect::<Option<_>>()
            .ok_or_else(|| PyValueError::new_err("routes of another instance"))
    }
}

pub fn pack<'py>(py: Python<'py>, plan: &Plan) -> RoutesOut<'py> {
    let routes = plan.routes.iter();
    (
        PyArray1::from_iter(py, routes.clone().flat_map(|route| route.stops.iter().copied())),
        PyArray1::from_iter(py, routes.clone().map(|route| route.stops.len() as u32)),
        PyArray1::from_iter(py, routes.map(|route| route.vehicle as u32)),
    )
}

fn violation(violation: Violation) -> Finding {
    match violation {
        Violation::Unserved { customer } => ("unserved", 0, customer, 0, 0.0, 0.0),
        Violation::Repeated { customer, times } => ("repeated", 0, customer, 0, times as f64, 1.0),
        Violation::Overloaded { route, load, capacity } => ("load", route, 0, 0, load, capacity),
        Violation::TooLong { route, duration, limit } => ("duration", route, 0, 0, duration, limit),
        Violation::Late { route, node, arrival, latest } => {
            ("late", route, node, 0, arrival, latest)
        }
        Violation::Forbidden { route, from, to } => ("forbidden", route, from, to, 0.0, 0.0),
        Violation::TooManyVehicles { vehicle, used, count } => {
            ("vehicles", vehicle, 0, 0, used as f64, count as f64)
        }
    }
}

fn vehicle_types(fleet: Vec<Vehicle>) -> Vec<VehicleType> {
    let vehicle = |(count, capacity, max_duration, fixed_cost, distance_cost)| VehicleType {
        count,
        capacity,
        max_duration,
        fixed_cost,
        distance_cost,
    };
    fleet.into_iter().map(vehicle).collect()
}

/// The first `N` columns, with zeros for those that are missing.
fn rows<const N: usize>(table: &PyReadonlyArray2<f64>) -> Vec<[f64; N]> {
    let table = table.as_array();
    let rows = table.rows().into_iter();
    rows.map(|row| std::array::from_fn(|column| row.get(column).copied().unwrap_or(0.0))).collect()
}
