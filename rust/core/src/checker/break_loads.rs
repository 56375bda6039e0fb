//! Limits on what is on board during a break. A break before the departure has the load with which
//! the vehicle leaves, and one after the end the load that it brings back.

use super::report::CheckedRoute;
use super::route_check::{RouteCheck, exceeds};
use crate::problem::{Break, Finding, Node, Rule};

/// What a route has on board, by which its timetable may place its breaks.
#[derive(Default)]
pub struct OnBoard {
    /// As [`CheckedRoute::loads`]. Without any, every break may be taken anywhere.
    loads: Vec<f64>,
    /// By kind, the highest load. Rounding errors are in proportion to it, and not to a limit of 0.
    peaks: Vec<f64>,
}

impl OnBoard {
    pub fn of(check: &RouteCheck, route: &CheckedRoute) -> Self {
        let kinds = check.problem.load_kinds();
        let peak = |kind| route.loads.iter().skip(kind).step_by(kinds).copied().fold(0.0, f64::max);
        Self { loads: route.loads.clone(), peaks: (0..kinds).map(peak).collect() }
    }

    /// Whether a break may be taken `after` so many stops.
    pub fn permits(&self, required: &Break, after: usize) -> bool {
        self.excesses(required, after).next().is_none()
    }

    /// Reports the breaks of a timed route that have too much on board.
    pub fn verify(&self, check: &mut RouteCheck, route: &CheckedRoute) {
        let breaks = route.breaks.iter().zip(&check.vehicle.extras.breaks);
        for ((pause, required), index) in breaks.zip(0..) {
            let excesses = self.excesses(required, pause.after);
            check.findings.extend(excesses.map(|finding| finding.with_other(index)));
        }
    }

    fn excesses(&self, required: &Break, after: usize) -> impl Iterator<Item = Finding> {
        let limits = required.max_loads.iter().zip(&self.peaks).enumerate();
        limits.filter_map(move |(kind, (&most, &peak))| {
            let load = self.loads[after * self.peaks.len() + kind];
            exceeds(peak + load, peak + most)
                .then(|| Rule::BreakLoad.at(kind as Node).exceeding(load, most))
        })
    }
}
