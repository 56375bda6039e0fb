//! Which features a problem uses, so that the search pays only for those, and the problem's scales.

use super::fleet::VehicleType;
use super::metric::Metric;
use super::stated::Problem;
use crate::tuning::EVALUATION;

/// A subproblem inherits these, so that its scores add up to those of the whole. The methods of
/// `Instance` that read each flag explain it.
#[derive(Clone, Debug)]
pub struct Features {
    pub plain: bool,
    pub simple_tasks: bool,
    pub timed: bool,
    /// Whether a route's timing depends on when it reaches each stop.
    pub scheduled: bool,
    pub windowed: bool,
    pub binding_windows: bool,
    pub tight: bool,
    pub load_profiles: bool,
    pub route_limits: bool,
    pub in_plane: bool,
    pub forbidding: bool,
    pub symmetric: bool,
    /// Whether shipments, set-ups or a limit on lengths may tell a segment from its reverse.
    pub order_matters: bool,
    /// Twice the longest permitted leg. A forbidden leg counts as this long.
    pub far: f64,
    /// For each kind of load, the largest amount at one stop. That much overload is an excess of 1.
    pub load_units: Vec<f64>,
    /// The longest travel or service time. That much time violation is an excess of 1.
    pub time_unit: f64,
}

impl Features {
    pub fn of(problem: &Problem) -> Self {
        let positive = |value: f64| if value > 0.0 { value } else { 1.0 };
        let largest = |values: &[f64]| values.iter().copied().fold(0.0, f64::max);
        let (extras, backhauls) = (&problem.extras, problem.extras.deliveries_first);
        let (mut longest, mut slowest) = (0.0f64, largest(&problem.service_times));
        let (mut complete, mut symmetric) = (true, !backhauls && !problem.open_routes);
        for profile in 0..=extras.profiles.len() {
            let (distances, times, _) = problem.metrics(profile);
            let (distances, times) = (distances.survey(), times.map(Metric::survey));
            longest = longest.max(distances.longest);
            let travel = times.as_ref().map_or(distances.longest / problem.speed, |t| t.longest);
            slowest = slowest.max(travel);
            let times = times.as_ref().unwrap_or(&distances);
            complete &= distances.complete && times.complete;
            symmetric &= distances.symmetric && times.symmetric;
        }
        let load_unit = |kind| {
            let amounts = problem.amounts(kind);
            positive(largest(&[amounts.delivered, amounts.collected, amounts.shipped].map(largest)))
        };

        let any_vehicle = |test: &dyn Fn(&VehicleType) -> bool| problem.fleet.iter().any(test);
        let reloading = any_vehicle(&|vehicle| !vehicle.extras.reloads.is_empty());
        let resting = any_vehicle(&|vehicle| !vehicle.extras.breaks.is_empty());
        let windowed = problem.windows.iter().any(|window| *window != [0.0, f64::INFINITY]);
        let (released, forbidding) = (!extras.releases.is_empty(), backhauls || !complete);
        let timed = windowed || released || forbidding || any_vehicle(&VehicleType::is_timed);
        let simple_tasks = !reloading
            && extras.shipments.len() + extras.groups.len() == 0
            && extras.optional.len() + extras.prizes.len() == 0;
        let load_profiles = reloading || extras.collections.len() + extras.shipped.len() > 0;
        let route_limits = any_vehicle(&VehicleType::has_route_limits);
        let hours = working_hours(problem);
        let binding_windows =
            !extras.several_windows.is_empty() || has_binding_windows(problem, hours);
        let has_lengths = (0..=extras.profiles.len()).any(|at| problem.metrics(at).2.is_some());
        Self {
            plain: simple_tasks
                && !(timed || load_profiles || route_limits)
                && extras.more_demands.len() + extras.needs.len() + extras.profiles.len() == 0,
            simple_tasks,
            timed,
            scheduled: !complete || released || reloading || resting || binding_windows,
            binding_windows,
            windowed,
            tight: has_narrow_windows(problem, hours),
            load_profiles,
            route_limits,
            in_plane: problem.distances.plane().is_some()
                && extras.profiles.is_empty()
                && !backhauls
                && !any_vehicle(&|vehicle| problem.ends(vehicle).contains(&problem.nowhere())),
            forbidding,
            symmetric,
            order_matters: extras.shipments.len() + extras.setups.len() > 0
                || route_limits && has_lengths,
            far: 2.0 * positive(longest),
            load_units: (0..problem.load_kinds()).map(load_unit).collect(),
            time_unit: positive(slowest),
        }
    }
}

/// From the earliest start of any vehicle to the latest end of any.
fn working_hours(problem: &Problem) -> [f64; 2] {
    let windows = problem.fleet.iter().map(|vehicle| problem.start_and_end_windows(vehicle));
    windows.fold([f64::INFINITY, 0.0], |[from, until], [start, end]| {
        [from.min(start[0]), until.max(end[1])]
    })
}

/// Whether a customer's window asks for more than the working hours do.
fn has_binding_windows(problem: &Problem, [from, until]: [f64; 2]) -> bool {
    problem.windows[problem.depots..].iter().any(|window| window[0] > from || window[1] < until)
}

/// Whether enough customers have narrow windows for those to decide the order of the stops.
fn has_narrow_windows(problem: &Problem, [from, until]: [f64; 2]) -> bool {
    let open_time = |customer| -> f64 {
        let windows = problem.windows_of(customer).iter();
        windows.map(|&[opens, closes]| (closes.min(until) - opens.max(from)).max(0.0)).sum()
    };
    let limit = EVALUATION.narrow_window_share * (until - from);
    let narrow = problem.customers().filter(|&customer| open_time(customer) < limit).count();
    EVALUATION.nodes_per_narrow_window * narrow >= problem.windows.len()
}
