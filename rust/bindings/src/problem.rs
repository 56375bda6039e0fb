//! From the attributes of `dant.model.problem.Problem` to the core's problem.

use std::sync::Arc;

use dant_core::problem;
use dant_core::problem::{
    BackhaulRole, Metric, Node, Norm, ProblemExtras, Rounding, SharedSlice, VehicleExtras,
    VehicleType,
};
use numpy::{PyReadonlyArray1, PyReadonlyArray2};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

type Column<'py, T> = Option<PyReadonlyArray1<'py, T>>;
type Table<'py> = PyReadonlyArray2<'py, f64>;

#[derive(FromPyObject)]
pub struct Problem<'py> {
    coordinates: Option<Table<'py>>,
    metric: String,
    rounding: String,
    speed: f64,
    profiles: Vec<Profile<'py>>,
    matrix_rows: Column<'py, Node>,
    depots: usize,
    open_routes: bool,
    fleet: Vec<Vehicle>,
    demands: Table<'py>,
    collections: Option<Table<'py>>,
    shipped: Option<Table<'py>>,
    shipments: Vec<[Node; 2]>,
    groups: Vec<Vec<Node>>,
    service_times: PyReadonlyArray1<'py, f64>,
    windows: Table<'py>,
    several_windows: Vec<Vec<[f64; 2]>>,
    releases: Column<'py, f64>,
    setups: Column<'py, f64>,
    places: Column<'py, u32>,
    needs: Column<'py, u32>,
    optional: Column<'py, bool>,
    prizes: Column<'py, f64>,
    priorities: Column<'py, f64>,
    deliveries_first: bool,
    backhaul_roles: Vec<[bool; 4]>,
    eager_breaks: bool,
    max_vehicles: Option<usize>,
    traffic: Vec<Period<'py>>,
    max_lateness: Column<'py, f64>,
    lateness_costs: Column<'py, f64>,
    max_ride_times: Column<'py, f64>,
    past_cost: f64,
    preferences: Column<'py, u32>,
    preference_costs: Column<'py, f64>,
    former_vehicles: Column<'py, u32>,
    stability: f64,
    service_profiles: Vec<ServiceProfile<'py>>,
}

#[derive(FromPyObject)]
struct ServiceProfile<'py> {
    service_times: PyReadonlyArray1<'py, f64>,
    setups: Column<'py, f64>,
}

#[derive(FromPyObject)]
struct Period<'py> {
    start: f64,
    factor: f64,
    times: Option<Table<'py>>,
    rows: Column<'py, Node>,
}

#[derive(FromPyObject)]
struct Profile<'py> {
    costs: Option<Table<'py>>,
    times: Option<Table<'py>>,
    distances: Option<Table<'py>>,
    keeps_times: bool,
}

#[derive(FromPyObject)]
pub struct Vehicle {
    #[pyo3(attribute("number"))]
    count: Option<usize>,
    capacity: f64,
    max_duration: f64,
    fixed_cost: f64,
    distance_cost: f64,
    start: Option<Node>,
    end: Option<Node>,
    shift: [f64; 2],
    departure: [f64; 2],
    more_capacities: Vec<f64>,
    serves: Vec<bool>,
    max_stops: f64,
    max_distance: f64,
    max_driving: f64,
    duration_cost: f64,
    pace: f64,
    profile: usize,
    breaks: Vec<(f64, Vec<[f64; 2]>)>,
    reloads: Vec<Node>,
    max_reloads: f64,
    reload_time: f64,
    regular_duration: f64,
    overtime_cost: f64,
    rest: Option<(f64, f64)>,
    since_rest: f64,
    preferred: Vec<bool>,
    tag: u32,
    service_profile: usize,
    service_cost: f64,
    max_break_loads: Vec<Vec<f64>>,
}

impl From<Vehicle> for VehicleType {
    fn from(given: Vehicle) -> Self {
        let Vehicle { count, capacity, max_duration, fixed_cost, distance_cost, .. } = given;
        let max_loads = given.max_break_loads.into_iter().chain(std::iter::repeat(Vec::new()));
        let breaks = given.breaks.into_iter().zip(max_loads);
        let extras = VehicleExtras {
            start: given.start,
            end: given.end,
            shift: given.shift,
            departure: given.departure,
            more_capacities: given.more_capacities,
            serves: given.serves,
            max_stops: given.max_stops,
            max_distance: given.max_distance,
            max_driving: given.max_driving,
            duration_cost: given.duration_cost,
            pace: given.pace,
            profile: given.profile,
            breaks: breaks
                .map(|((duration, windows), max_loads)| problem::Break {
                    duration,
                    windows,
                    max_loads,
                })
                .collect(),
            reloads: given.reloads,
            max_reloads: given.max_reloads,
            reload_time: given.reload_time,
            regular_duration: given.regular_duration,
            overtime_cost: given.overtime_cost,
            rest: given.rest.map(|(driving, length)| problem::Rest { driving, length }),
            since_rest: given.since_rest,
            preferred: given.preferred,
            tag: given.tag,
            service_profile: given.service_profile,
            service_cost: given.service_cost,
        };
        Self { count, capacity, max_duration, fixed_cost, distance_cost, extras: Arc::new(extras) }
    }
}

impl Problem<'_> {
    pub fn convert(self) -> PyResult<problem::Problem> {
        let profiles = self.profiles.iter().map(|profile| self.profile(profile));
        let mut profiles = profiles.collect::<PyResult<Vec<_>>>()?;
        let first = profiles.remove(0);
        let mut demands = columns(Some(&self.demands));
        Ok(problem::Problem {
            distances: first.distances,
            times: first.times,
            speed: self.speed,
            depots: self.depots,
            demands: demands.remove(0),
            service_times: self.service_times.as_array().to_vec(),
            windows: rows(&self.windows),
            fleet: self.fleet.into_iter().map(VehicleType::from).collect(),
            open_routes: self.open_routes,
            extras: ProblemExtras {
                lengths: first.lengths,
                profiles,
                more_demands: demands,
                collections: columns(self.collections.as_ref()),
                shipped: columns(self.shipped.as_ref()),
                shipments: self.shipments,
                groups: self.groups,
                several_windows: self.several_windows,
                releases: list(self.releases),
                setups: list(self.setups),
                service_profiles: self
                    .service_profiles
                    .into_iter()
                    .map(ServiceProfile::convert)
                    .collect(),
                places: list(self.places),
                needs: list(self.needs),
                optional: list(self.optional),
                prizes: list(self.prizes),
                priorities: list(self.priorities),
                deliveries_first: self.deliveries_first,
                backhaul_roles: self.backhaul_roles.into_iter().map(backhaul_role).collect(),
                eager_breaks: self.eager_breaks,
                max_vehicles: self.max_vehicles,
                traffic: self.traffic.iter().map(Period::convert).collect::<PyResult<_>>()?,
                max_lateness: list(self.max_lateness),
                lateness_costs: list(self.lateness_costs),
                max_ride_times: list(self.max_ride_times),
                past_cost: self.past_cost,
                preferences: list(self.preferences),
                preference_costs: list(self.preference_costs),
                former_vehicles: list(self.former_vehicles),
                stability: self.stability,
            },
        })
    }

    fn profile(&self, given: &Profile) -> PyResult<problem::Profile> {
        let matrix = |table| matrix(table, &self.matrix_rows);
        Ok(problem::Profile {
            distances: matrix(&given.costs)?.map_or_else(|| self.points(), Ok)?,
            times: matrix(&given.times)?,
            lengths: matrix(&given.distances)?,
            keeps_times: given.keeps_times,
        })
    }

    fn points(&self) -> PyResult<Metric> {
        let norm = match self.metric.as_str() {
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
        let rounding = match self.rounding.as_str() {
            "exact" => Rounding::Exact,
            "nearest" => Rounding::Nearest,
            "floor" => Rounding::Floor,
            "ceil" => Rounding::Ceil,
            "dimacs" => Rounding::Dimacs,
            _ => return Err(PyValueError::new_err("unknown rounding")),
        };
        Ok(Metric::from_points(self.coordinates.as_ref().map_or(Vec::new(), rows), norm, rounding))
    }
}

impl ServiceProfile<'_> {
    fn convert(self) -> problem::ServiceProfile {
        let service_times = self.service_times.as_array().to_vec();
        problem::ServiceProfile { service_times, setups: list(self.setups) }
    }
}

impl Period<'_> {
    fn convert(&self) -> PyResult<problem::Period> {
        let times = matrix(&self.times, &self.rows)?;
        Ok(problem::Period { start: self.start, factor: self.factor, times })
    }
}

/// A matrix between nodes, or between places if each node's row is given. The core reads the array
/// where it is.
fn matrix(table: &Option<Table>, rows: &Column<Node>) -> PyResult<Option<Metric>> {
    let Some(table) = table else { return Ok(None) };
    let owner = Arc::new(table.as_any().clone().unbind());
    // SAFETY: an instance's arrays are read-only, and numpy moves none while it is referred to.
    let values = unsafe { SharedSlice::new(table.as_slice()?, owner) };
    Ok(Some(match rows {
        Some(rows) => Metric::from_places(values, rows.as_array().to_vec()),
        None => Metric::from_matrix(values),
    }))
}

fn backhaul_role([delivers, collects, bars_delivery, bars_collection]: [bool; 4]) -> BackhaulRole {
    BackhaulRole { delivers, collects, bars_delivery, bars_collection }
}

fn list<T: numpy::Element + Clone>(column: Column<T>) -> Vec<T> {
    column.map_or(Vec::new(), |values| values.as_array().to_vec())
}

fn columns(table: Option<&Table>) -> Vec<Vec<f64>> {
    table.map_or(Vec::new(), |table| {
        table.as_array().columns().into_iter().map(|c| c.to_vec()).collect()
    })
}

/// The first `N` columns, with zeros for those that are missing.
fn rows<const N: usize>(table: &Table) -> Vec<[f64; N]> {
    let table = table.as_array();
    let rows = table.rows().into_iter();
    rows.map(|row| std::array::from_fn(|column| row.get(column).copied().unwrap_or(0.0))).collect()
}
