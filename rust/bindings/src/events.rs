//! The events of routes that have been checked, as a table.
//!
//! Few outputs need events, so a check does not list them. They are made on request from the
//! timetables in its report, which spares a second search for the best windows and breaks.

use dant_core::checker::{self, CheckedRoute, Pause, Visit};
use dant_core::problem::{Node, Problem};
use numpy::{IntoPyArray, PyReadonlyArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyTuple;

type Column<'py> = PyReadonlyArray1<'py, f64>;

/// The fields of a [`Pause`].
pub type PauseFields = (usize, f64, f64, f64, bool);

pub fn pause_fields(pause: &Pause) -> PauseFields {
    (pause.after, pause.start, pause.end, pause.driving, pause.on_route)
}

/// Attributes of `dant.model.report.Report`.
#[derive(FromPyObject)]
pub struct Timetables<'py> {
    distances: Column<'py>,
    driving: Column<'py>,
    leavings: Column<'py>,
    ends: Column<'py>,
    latest: Column<'py>,
    breaks: Vec<Vec<PauseFields>>,
    rests: Vec<Vec<PauseFields>>,
    arrivals: Column<'py>,
    starts: Column<'py>,
    departures: Column<'py>,
    setups: Column<'py>,
    driven: Column<'py>,
    covered: Column<'py>,
}

impl Timetables<'_> {
    /// The `routes` as the checker timed them, without their costs and loads.
    pub fn checked(&self, routes: &[(usize, Vec<Node>)]) -> PyResult<Vec<CheckedRoute>> {
        let mut visits = (0..).map_while(|row| self.visit(row));
        let checked = routes.iter().enumerate().map(|(index, (_, stops))| {
            let visits: Vec<_> = visits.by_ref().take(stops.len()).collect();
            self.route(index, visits).filter(|route| route.visits.len() == stops.len())
        });
        let checked: Option<_> = checked.collect();
        checked.ok_or_else(|| PyValueError::new_err("a report on other routes"))
    }

    fn route(&self, index: usize, visits: Vec<Visit>) -> Option<CheckedRoute> {
        let pause = |&(after, start, end, driving, on_route): &PauseFields| Pause {
            after,
            start,
            end,
            driving,
            on_route,
        };
        Some(CheckedRoute {
            distance: *self.distances.get(index)?,
            driving: *self.driving.get(index)?,
            departure: *self.leavings.get(index)?,
            end: *self.ends.get(index)?,
            latest_departure: *self.latest.get(index)?,
            breaks: self.breaks.get(index)?.iter().map(pause).collect(),
            rests: self.rests.get(index)?.iter().map(pause).collect(),
            visits,
            ..CheckedRoute::default()
        })
    }

    fn visit(&self, row: usize) -> Option<Visit> {
        Some(Visit {
            arrival: *self.arrivals.get(row)?,
            start: *self.starts.get(row)?,
            departure: *self.departures.get(row)?,
            setup: *self.setups.get(row)?,
            driving: *self.driven.get(row)?,
            distance: *self.covered.get(row)?,
            ..Visit::default()
        })
    }
}

/// The events of all routes in a row, with a column for each field.
#[derive(Default)]
pub struct EventTable {
    /// The number of events of each route.
    sizes: Vec<u32>,
    activities: Vec<u8>,
    stops_done: Vec<u32>,
    starts: Vec<f64>,
    ends: Vec<f64>,
    distances: Vec<f64>,
}

impl EventTable {
    pub fn new(
        problem: &Problem,
        routes: &[(usize, Vec<Node>)],
        checked: Vec<CheckedRoute>,
        enclose_breaks: bool,
    ) -> Self {
        let mut table = Self::default();
        for ((vehicle, stops), mut route) in routes.iter().zip(checked) {
            if enclose_breaks {
                route = checker::enclose_breaks(problem, &problem.fleet[*vehicle], stops, &route);
            }
            let events = checker::events(problem, stops, &route);
            table.sizes.push(events.len() as u32);
            for event in events {
                table.activities.push(event.activity as u8);
                table.stops_done.push(event.stops_done as u32);
                table.starts.push(event.start);
                table.ends.push(event.end);
                table.distances.push(event.distance);
            }
        }
        table
    }

    pub fn into_arrays(self, py: Python) -> PyResult<Bound<PyTuple>> {
        (
            self.sizes.into_pyarray(py),
            self.activities.into_pyarray(py),
            self.stops_done.into_pyarray(py),
            self.starts.into_pyarray(py),
            self.ends.into_pyarray(py),
            self.distances.into_pyarray(py),
        )
            .into_pyobject(py)
    }
}
