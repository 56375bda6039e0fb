//! Which features a problem uses, so that the search pays only for those, and the problem's scales.

use super::fleet::VehicleType;
use super::metric::Metric;
use super::stated::Problem;
use crate::tuning::EVALUATION;

bitflags::bitflags! {
    /// The parts of the model that cost the search time.
    #[derive(Clone, Copy, Debug, Default, PartialEq)]
    pub struct Features: u32 {
        /// A route's timing can make it infeasible or dear.
        const TIMED = 1;
        /// A route's timing depends on when it reaches each stop, as with binding windows or
        /// breaks. Otherwise its duration is the sum of its travel and service times.
        const TIMELINE = 1 << 1;
        /// Enough windows are narrow to decide the order of the stops.
        const TIGHT_WINDOWS = 1 << 2;
        const LONGEST_DURATION = 1 << 3;
        /// Wages or balance put a price on a route's duration.
        const PAID_HOURS = 1 << 4;
        /// Several windows or breaks let a route be timed in more than one way.
        const CHOICES = 1 << 5;
        const SETUPS = 1 << 6;
        const RELEASES = 1 << 7;
        /// By a matrix, or by the order of backhauls.
        const FORBIDDEN_LEGS = 1 << 8;
        /// Some vehicles have a profile or a pace of their own.
        const OWN_LEGS = 1 << 9;
        /// There are several kinds of load.
        const MORE_LOADS = 1 << 10;
        /// The load can rise along a route, through collections, shipments or reloads. Otherwise
        /// its highest is the sum of the deliveries.
        const LOAD_PROFILES = 1 << 11;
        /// Some vehicle has a limit on its stops, reloads, distance or driving time.
        const ROUTE_LIMITS = 1 << 12;
        /// Some vehicles may not serve some customers.
        const SKILLS = 1 << 13;
        /// There are shipments, groups, optional stops or reloads. Otherwise the stops of a
        /// complete plan are exactly the customers.
        const TASKS = 1 << 14;
        const OVERTIME = 1 << 15;
        /// Travel times differ by the time of day.
        const TRAFFIC = 1 << 16;
        /// Some stop may be late.
        const LATENESS = 1 << 17;
        const RESTS = 1 << 18;
        const RIDE_TIMES = 1 << 19;
        /// A stop's cost depends on the vehicle that serves it, by usual drivers, by stability or
        /// by the cost of service.
        const PREFERENCES = 1 << 20;
        /// Some vehicles have a service profile of their own.
        const OWN_SERVICE = 1 << 21;
        /// Some vehicle's time at customers has a cost. It comes with `PREFERENCES`.
        const PAID_SERVICE = 1 << 22;
        /// Some such vehicle has set-up times, whose cost depends on the order of the stops.
        const PAID_SETUPS = 1 << 23;
        /// The load during some break is limited.
        const BREAK_LOADS = 1 << 24;
    }
}

impl Features {
    /// The features that `evaluate::clock` times, since no duration segment can.
    pub const CLOCK: Self =
        Self::TRAFFIC.union(Self::LATENESS).union(Self::RESTS).union(Self::RIDE_TIMES);
}

/// What the search derives from a whole problem. A subproblem inherits it, so that its scores add
/// up to those of the whole. The methods of `Instance` that read each field explain it.
#[derive(Clone, Debug)]
pub struct Overview {
    pub features: Features,
    pub windowed: bool,
    pub binding_windows: bool,
    /// Whether shipments, set-ups or a limit on lengths may tell a segment from its reverse.
    pub order_matters: bool,
    pub in_plane: bool,
    pub symmetric: bool,
    /// Twice the longest permitted leg. A forbidden leg counts as this long.
    pub far: f64,
    /// For each kind of load, the largest amount at one stop. That much overload is an excess of 1.
    pub load_units: Vec<f64>,
    /// The longest travel or service time. That much time violation is an excess of 1.
    pub time_unit: f64,
    pub lateness: CheapestLateness,
    pub shortest_ride_limit: f64,
}

/// The best terms on which any stop may be late: lateness costs at least this, and lasts at most so
/// long.
#[derive(Clone, Copy, Debug)]
pub struct CheapestLateness {
    pub cost: f64,
    pub most: f64,
}

impl CheapestLateness {
    pub(super) fn of(problem: &Problem) -> Self {
        let terms = problem.extras.lateness_costs.iter().zip(&problem.extras.max_lateness);
        let terms =
            terms.filter(|(_, most)| **most > 0.0).map(|(&cost, &most)| Self { cost, most });
        let better = |a: Self, b: Self| Self { cost: a.cost.min(b.cost), most: a.most.max(b.most) };
        terms.reduce(better).unwrap_or(Self { cost: 0.0, most: 0.0 })
    }
}

impl Overview {
    /// Balance puts a price on the duration of every route.
    pub fn add_balance(&mut self, problem: &Problem) {
        self.features |= Features::TIMED | Features::PAID_HOURS;
        if problem.has_reloads() {
            self.features |= Features::TIMELINE;
        }
    }

    pub fn of(problem: &Problem) -> Self {
        let positive = |value: f64| if value > 0.0 { value } else { 1.0 };
        let largest = |values: &[f64]| values.iter().copied().fold(0.0, f64::max);
        let (extras, backhauls) = (&problem.extras, problem.extras.deliveries_first);
        let services = problem.longest_times_at_stops().into_iter().map(|[service, _]| service);
        let (mut longest, mut slowest) = (0.0f64, services.fold(0.0, f64::max));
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
        let (usual, (matrices, indices)) = (slowest, problem.traffic_matrices(0));
        let longest_legs: Vec<_> = matrices.iter().map(|times| times.survey().longest).collect();
        for (period, index) in extras.traffic.iter().zip(indices) {
            slowest = slowest.max(period.factor * index.map_or(usual, |index| longest_legs[index]));
        }
        let load_unit = |kind| {
            let amounts = problem.amounts(kind);
            positive(largest(&[amounts.delivered, amounts.collected, amounts.shipped].map(largest)))
        };

        let any_vehicle = |test: &dyn Fn(&VehicleType) -> bool| problem.fleet.iter().any(test);
        let reloading = problem.has_reloads();
        let has_breaks = any_vehicle(&|vehicle| !vehicle.extras.breaks.is_empty());
        let windowed = problem.windows.iter().any(|window| *window != [0.0, f64::INFINITY]);
        let (released, forbidding) = (!extras.releases.is_empty(), backhauls || !complete);
        let has_gaps = !extras.several_windows.is_empty();
        let by_clock = [
            (Features::TRAFFIC, !extras.traffic.is_empty()),
            (Features::LATENESS, !extras.max_lateness.is_empty()),
            (Features::RESTS, any_vehicle(&|vehicle| vehicle.extras.rest.is_some())),
            (Features::RIDE_TIMES, !extras.max_ride_times.is_empty()),
        ];
        let clocked = by_clock.iter().any(|&(_, is_used)| is_used);
        let timed = clocked
            || windowed
            || has_gaps
            || released
            || forbidding
            || any_vehicle(&VehicleType::is_timed);
        let tasks = [
            extras.shipments.len(),
            extras.groups.len(),
            extras.optional.len(),
            extras.prizes.len(),
        ];
        let load_profiles = reloading || extras.collections.len() + extras.shipped.len() > 0;
        let route_limits = any_vehicle(&VehicleType::has_route_limits);
        let hours = working_hours(problem);
        let binding_windows = has_gaps || has_binding_windows(problem, hours);
        let has_lengths = (0..=extras.profiles.len()).any(|at| problem.metrics(at).2.is_some());
        let has_setups = any_vehicle(&|vehicle| problem.has_setups(vehicle));
        let pays_setups = any_vehicle(&|v| v.extras.service_cost > 0.0 && problem.has_setups(v));
        let timeline =
            clocked || !complete || released || reloading || has_breaks || binding_windows;
        let used = [
            (Features::TIMED, timed),
            (Features::TIMELINE, timed && timeline),
            (Features::TIGHT_WINDOWS, timed && timeline && has_narrow_windows(problem, hours)),
            (Features::LONGEST_DURATION, any_vehicle(&|vehicle| vehicle.max_duration.is_finite())),
            (Features::PAID_HOURS, any_vehicle(&VehicleType::pays_hours)),
            (Features::OVERTIME, any_vehicle(&|vehicle| vehicle.extras.overtime_cost > 0.0)),
            (Features::CHOICES, has_breaks || has_gaps),
            (Features::SETUPS, has_setups),
            (Features::OWN_SERVICE, any_vehicle(&|vehicle| vehicle.extras.service_profile > 0)),
            (Features::PAID_SERVICE, problem.most_service_cost() > 0.0),
            (Features::PAID_SETUPS, pays_setups),
            (Features::BREAK_LOADS, any_vehicle(&VehicleType::limits_break_loads)),
            (Features::RELEASES, released),
            (Features::FORBIDDEN_LEGS, forbidding),
            (Features::OWN_LEGS, any_vehicle(&|v| (v.extras.profile, v.extras.pace) != (0, 1.0))),
            (Features::MORE_LOADS, problem.load_kinds() > 1),
            (Features::LOAD_PROFILES, load_profiles),
            (Features::ROUTE_LIMITS, route_limits),
            (Features::SKILLS, !extras.needs.is_empty()),
            (Features::PREFERENCES, problem.most_preference_cost() > 0.0),
            (Features::TASKS, reloading || tasks != [0; 4]),
        ];
        Self {
            features: used
                .into_iter()
                .chain(by_clock)
                .filter_map(|(feature, is_used)| is_used.then_some(feature))
                .collect(),
            windowed,
            binding_windows,
            order_matters: !extras.shipments.is_empty()
                || has_setups
                || route_limits && has_lengths,
            in_plane: problem.distances.plane().is_some()
                && extras.profiles.is_empty()
                && !backhauls
                && !any_vehicle(&|vehicle| problem.ends(vehicle).contains(&problem.nowhere())),
            symmetric,
            far: 2.0 * positive(longest),
            load_units: (0..problem.load_kinds()).map(load_unit).collect(),
            time_unit: positive(slowest),
            lateness: CheapestLateness::of(problem),
            shortest_ride_limit: extras
                .max_ride_times
                .iter()
                .copied()
                .fold(f64::INFINITY, f64::min),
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
