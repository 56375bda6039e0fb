//! A problem ready for the search, and the facts about it that the search reads.

use std::sync::{Arc, OnceLock};

use super::contraction::{ContractedStop, FixedEdge};
use super::fleet::{VehicleExtras, VehicleType};
use super::metric::Metric;
use super::node::{DEPOT, Node, entry, pick};
use super::numbers::smaller;
use super::score::Score;
use super::shifts::{has_binding_windows, has_narrow_windows};
use super::stated::Problem;
use super::tasks::{Task, Tasks};
use super::{backhauls, shifts};

/// Which features a problem uses, and its scales. A subproblem inherits them, so that its scores
/// add up to those of the whole. The methods of [`Instance`] that read each flag explain it.
#[derive(Clone, Debug)]
struct Features {
    full: bool,
    timed: bool,
    summed: bool,
    windowed: bool,
    tight: bool,
    forbidding: bool,
    symmetric: bool,
    /// Twice the longest permitted leg. A forbidden leg counts as this long.
    far: f64,
    /// For each kind of load, the largest amount at one stop. That much overload is an excess of 1.
    load_units: Vec<f64>,
    /// The longest travel or service time. That much time violation is an excess of 1.
    time_unit: f64,
}

/// A [`Problem`], whose fields it lends, with what the search derives from it once.
#[derive(Clone, Debug)]
pub struct Instance {
    problem: Problem,
    features: Features,
    pub tasks: Tasks,
    /// The weight of even durations: objective = cost × (1 + balance × spread). See
    /// `evaluate::balance`.
    pub balance: f64,
    /// Whether each idle vehicle counts in that spread, with a duration of 0.
    pub balances_idle: bool,
    /// The fixed edge at each node. Empty unless this is a contracted subproblem.
    fixed_edges: Vec<FixedEdge>,
    /// For each node, the least time from any vehicle's start and to any vehicle's end.
    /// `evaluate::obstacles` fills it in when it first needs it.
    pub(crate) quickest: Arc<OnceLock<[Vec<f64>; 2]>>,
}

impl std::ops::Deref for Instance {
    type Target = Problem;

    #[inline(always)]
    fn deref(&self) -> &Problem {
        &self.problem
    }
}

impl Features {
    fn of(problem: &Problem) -> Self {
        let positive = |value: f64| if value > 0.0 { value } else { 1.0 };
        let largest = |values: &[f64]| values.iter().copied().fold(0.0, f64::max);
        let backhauls = problem.extras.deliveries_first;
        let (mut longest, mut slowest) = (0.0f64, largest(&problem.service_times));
        let (mut forbidding, mut symmetric) = (backhauls, !backhauls && !problem.open_routes);
        for profile in 0..=problem.extras.profiles.len() {
            let (distances, times, _) = problem.metrics(profile);
            let (distances, times) = (distances.survey(), times.map(Metric::survey));
            longest = longest.max(distances.longest);
            let travel = times.as_ref().map_or(distances.longest / problem.speed, |t| t.longest);
            slowest = slowest.max(travel);
            let times = times.as_ref().unwrap_or(&distances);
            forbidding |= !distances.complete || !times.complete;
            symmetric &= distances.symmetric && times.symmetric;
        }
        let windowed = problem.windows.iter().any(|window| *window != [0.0, f64::INFINITY]);
        let released = !problem.extras.releases.is_empty();
        let load_unit = |kind| {
            let amounts = problem.amounts(kind);
            positive(largest(&[amounts.delivered, amounts.collected, amounts.shipped].map(largest)))
        };
        let usual = |vehicle: &VehicleType| *vehicle.extras == VehicleExtras::default();
        Self {
            full: problem.depots > 1
                || !problem.extras.fit_basic_model()
                || !problem.fleet.iter().all(usual),
            timed: windowed || released || forbidding || problem.fleet.iter().any(|v| v.is_timed()),
            summed: !forbidding && !has_binding_windows(problem),
            windowed,
            tight: has_narrow_windows(problem),
            forbidding,
            symmetric,
            far: 2.0 * positive(longest),
            load_units: (0..problem.load_kinds()).map(load_unit).collect(),
            time_unit: positive(slowest),
        }
    }
}

impl Instance {
    /// Values are taken to be finite where they must be and not negative, and indices to be valid.
    pub fn new(problem: Problem) -> Result<Self, &'static str> {
        let nodes = problem.demands.len();
        let lengths = [
            problem.distances.nodes(),
            problem.times.as_ref().map_or(nodes, Metric::nodes),
            problem.service_times.len(),
            problem.windows.len(),
        ];
        let whole = lengths.iter().all(|&length| length == nodes);
        if !(1..=nodes).contains(&problem.depots) || problem.fleet.is_empty() || !whole {
            return Err("an instance needs a depot, a vehicle type and one value for each node");
        }
        let (features, tasks) = (Features::of(&problem), Tasks::new(&problem));
        Ok(Self {
            problem,
            features,
            tasks,
            balance: 0.0,
            balances_idle: false,
            fixed_edges: Vec::new(),
            quickest: Arc::default(),
        })
    }

    /// The instance as a solve needs it: with an equivalent `fleet` of fewer types, with a weight
    /// on even durations, and knowing by `find_unservable` which customers no plan can serve.
    pub fn for_search(
        &self,
        fleet: Vec<VehicleType>,
        balance: f64,
        balances_idle: bool,
        find_unservable: impl FnOnce(&Instance) -> Vec<bool>,
    ) -> Self {
        let mut instance = Self { balances_idle, ..self.clone() };
        (instance.problem.fleet, instance.balance) = (fleet, balance);
        instance.features.full |= balance > 0.0;
        instance.features.timed |= balance > 0.0;
        let unservable = find_unservable(&instance);
        instance.tasks.set_unservable(unservable);
        if instance.is_full() && balance == 0.0 && shifts::absorb(&mut instance.problem) {
            instance.features.full = false;
        }
        instance
    }

    /// The instance of `nodes` and `fleet` alone, as [`Problem::restrict`] makes it. No two of the
    /// stops may be joined by a fixed edge.
    pub fn restrict(&self, nodes: &[Node], fleet: Vec<VehicleType>) -> Self {
        let problem = self.problem.restrict(nodes, fleet);
        let tasks = self.tasks.restrict(nodes, &problem);
        let fixed_edges = pick(&self.fixed_edges, nodes);
        Self {
            problem,
            tasks,
            features: self.features.clone(),
            balance: self.balance,
            balances_idle: self.balances_idle,
            fixed_edges,
            quickest: Arc::default(),
        }
    }

    /// Gives some stops a fixed edge, and the load and timing of the stops that it stands for.
    pub fn with_contracted_stops(
        mut self,
        contracted_stops: impl IntoIterator<Item = ContractedStop>,
    ) -> Self {
        for stop in contracted_stops {
            let (node, problem) = (stop.node as usize, &mut self.problem);
            self.fixed_edges.resize(problem.demands.len(), FixedEdge::None);
            (self.fixed_edges[node], problem.demands[node]) = (stop.fixed_edge, stop.demand);
            (problem.service_times[node], problem.windows[node]) = (stop.service_time, stop.window);
        }
        self
    }

    #[inline(always)]
    pub fn has_fixed_edges(&self) -> bool {
        !self.fixed_edges.is_empty()
    }

    #[inline(always)]
    pub fn fixed_edge(&self, node: Node) -> FixedEdge {
        entry(&self.fixed_edges, node)
    }

    /// The length of a leg, if it is a fixed edge.
    #[inline(always)]
    pub fn fixed_length(&self, from: Node, to: Node) -> Option<f64> {
        let customer = if from == DEPOT { to } else { from };
        let (leg, length) = self.fixed_edges.get(customer as usize)?.leg(customer)?;
        (leg == [from, to]).then_some(length)
    }

    /// Whether the instance needs the full model. The basic model has one depot, one kind of load
    /// and one window for each customer. `search::anneal` also uses the full model's search for
    /// some basic instances, such as one with unserved customers.
    pub fn is_full(&self) -> bool {
        self.features.full
    }

    /// Whether a route's timing can make it infeasible or dear.
    pub fn is_timed(&self) -> bool {
        self.features.timed
    }

    /// Whether a route's duration is the plain sum of its travel and service times, in the basic
    /// model: no customer's window binds, and no leg is forbidden.
    #[inline(always)]
    pub fn has_plain_durations(&self) -> bool {
        self.features.summed
    }

    pub fn has_windows(&self) -> bool {
        self.features.windowed
    }

    /// Whether enough windows are narrow to decide the order of the stops, in the basic model.
    #[inline(always)]
    pub fn has_tight_windows(&self) -> bool {
        self.features.tight && !self.features.summed && !self.features.full
    }

    pub fn forbids_legs(&self) -> bool {
        self.features.forbidding
    }

    /// Whether every leg is the same in both directions.
    pub fn is_symmetric(&self) -> bool {
        self.features.symmetric
    }

    /// Whether legs or windows make a route's direction matter. Shipments are not considered.
    pub fn is_directed(&self) -> bool {
        !self.features.symmetric || self.features.windowed
    }

    /// Whether legs and windows let any segment of a route be reversed at no cost. Unlike
    /// [`Self::is_directed`], this ignores windows that are no narrower than the depot's hours.
    #[inline(always)]
    pub fn is_reversible(&self) -> bool {
        self.features.symmetric
            && (!self.features.windowed || (self.features.summed && !self.features.full))
    }

    /// The largest amount of the first kind of load at one stop. All overload is expressed in that
    /// kind.
    pub fn load_unit(&self) -> f64 {
        self.features.load_units[0]
    }

    /// How much of the first kind of load one unit of `kind` counts as.
    #[inline(always)]
    pub fn load_rate(&self, kind: usize) -> f64 {
        if kind == 0 { 1.0 } else { self.load_unit() / self.features.load_units[kind] }
    }

    /// The longest travel or service time.
    pub fn time_unit(&self) -> f64 {
        self.features.time_unit
    }

    /// Twice the longest permitted leg. It bounds any round trip to one customer, and is the cost
    /// of a forbidden leg.
    pub fn twice_longest_leg(&self) -> f64 {
        self.features.far
    }

    /// The task that a customer is part of.
    #[inline(always)]
    pub fn task(&self, customer: Node) -> Task<'_> {
        self.tasks.of(&self.problem, customer)
    }

    /// The leader, or first customer, of every task.
    pub fn leaders(&self) -> impl Iterator<Item = Node> {
        self.customers().filter(|&customer| self.task(customer).leader() == customer)
    }

    /// What serving `stops` takes off the score of a plan.
    #[inline(always)]
    pub fn worth(&self, stops: &[Node]) -> Score {
        let customers = stops.iter().filter(|&&stop| stop as usize >= self.depots);
        customers.map(|&customer| self.tasks.worth(&self.problem, customer)).sum()
    }

    /// The score of a plan without routes. An unservable task counts only with its prize, since
    /// every plan leaves it out.
    pub fn empty_plan_score(&self) -> Score {
        let stake = |customer: Node| {
            let rival = matches!(self.task(customer), Task::Group(all) if all[0] != customer);
            match rival || self.tasks.is_unservable(customer) {
                true => Score { cost: entry(&self.extras.prizes, customer), ..Score::default() },
                false => self.worth(&[customer]),
            }
        };
        self.customers().map(stake).sum()
    }

    /// As [`Self::distance_by`] for the first profile, but a fixed edge has its own length.
    #[inline]
    pub fn distance(&self, from: Node, to: Node) -> f64 {
        self.fixed_length(from, to).unwrap_or_else(|| self.distance_by(0, from, to))
    }

    /// The cost of a leg for a profile. It is always finite: a forbidden leg is merely long, and
    /// its travel time makes the route infeasible.
    #[inline]
    pub fn distance_by(&self, profile: usize, from: Node, to: Node) -> f64 {
        if backhauls::forbids(self, from, to) {
            self.features.far
        } else if self.is_free(from, to) {
            0.0
        } else {
            smaller(self.metrics(profile).0.between(from, to), self.features.far)
        }
    }

    /// As [`Self::travel_by`] for the first profile, but a fixed edge takes no time.
    #[inline]
    pub fn travel(&self, from: Node, to: Node) -> f64 {
        if self.fixed_length(from, to).is_some() { 0.0 } else { self.travel_by(0, from, to) }
    }

    /// The travel time of a leg for a profile. That of a forbidden leg is −[`Self::time_unit`],
    /// which `DurationSegment::then` counts as that much time warp.
    #[inline]
    pub fn travel_by(&self, profile: usize, from: Node, to: Node) -> f64 {
        let (distance, time) = self.leg(profile, from, to);
        let open = distance.is_finite() && time.is_finite() && !backhauls::forbids(self, from, to);
        if open { time } else { -self.features.time_unit }
    }

    /// Calls `each` with one row after another of the matrices of [`Self::distance_by`] and
    /// [`Self::travel_by`]. Their last row and column are those of [`Problem::nowhere`].
    pub fn each_row(&self, profile: usize, mut each: impl FnMut(&[f64], &[f64])) {
        let (nodes, (distances, times, _)) = (self.nowhere() as usize, self.metrics(profile));
        let (mut row, mut time_row) = (vec![0.0; nodes + 1], vec![0.0; nodes + 1]);
        let roles = backhauls::roles(self);
        for from in 0..nodes + 1 {
            if from == nodes {
                row.fill(0.0);
                time_row.fill(0.0);
            } else {
                distances.row(from as Node, &mut row[..nodes]);
                match times {
                    Some(times) => times.row(from as Node, &mut time_row[..nodes]),
                    None if self.speed == 1.0 => time_row.copy_from_slice(&row),
                    None => time_row.iter_mut().zip(&row).for_each(|(t, d)| *t = d / self.speed),
                }
            }
            if self.open_routes {
                (row[DEPOT as usize], time_row[DEPOT as usize]) = (0.0, 0.0);
            }
            for (to, (distance, time)) in
                row.iter_mut().zip(&mut time_row).enumerate().take_while(|_| self.forbids_legs())
            {
                if roles.get(from).is_some_and(|role| from != to && role.forbids(roles[to])) {
                    *distance = f64::INFINITY;
                }
                if (*distance + *time).is_infinite() {
                    (*distance, *time) =
                        (smaller(*distance, self.twice_longest_leg()), -self.time_unit());
                }
            }
            each(&row, &time_row);
        }
    }
}
