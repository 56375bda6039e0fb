//! A problem ready for the search, and the facts about it that the search reads.

use std::sync::{Arc, OnceLock};

use super::backhauls;
use super::contraction::{Contraction, FixedEdge, HiddenTotals};
use super::features::{CheapestLateness, Features, Overview};
use super::fleet::VehicleType;
use super::metric::Metric;
use super::node::{DEPOT, Node, entry, pick};
use super::numbers::smaller;
use super::score::Score;
use super::stated::{BackhaulRole, Problem};
use super::tasks::{Task, Tasks};

/// A [`Problem`], whose fields it lends, with what the search derives from it once.
#[derive(Clone, Debug)]
pub struct Instance {
    problem: Problem,
    overview: Overview,
    pub tasks: Tasks,
    /// The weight of even durations: objective = cost × (1 + balance × spread). See
    /// `evaluate::balance`.
    pub balance: f64,
    /// Whether each idle vehicle counts in that spread, with a duration of 0.
    pub balances_idle: bool,
    /// Whether a plan with fewer routes beats any other that serves as much, whatever they cost.
    pub fewest_vehicles: bool,
    /// The fixed edge at each node. Empty unless this is a contracted subproblem.
    fixed_edges: Vec<FixedEdge>,
    /// By node, what it hides from the limits on a route. Empty unless it is such a subproblem and
    /// has such limits.
    hidden_totals: Vec<HiddenTotals>,
    /// By node, `ContractedStop::hidden_preference_costs`. The list may be empty.
    hidden_preference_costs: Vec<Vec<f64>>,
    /// Only in a cell with eager breaks.
    uncontracted: Option<Arc<Uncontracted>>,
    /// See `backhauls::roles`. A contracted stop keeps its role, whatever loads it carries.
    roles: Vec<BackhaulRole>,
    /// By node, the service time of the quickest vehicle. Empty without service profiles.
    least_service_times: Vec<f64>,
    /// For each node, the least time from any vehicle's start and to any vehicle's end.
    /// `evaluate::obstacles` fills it in when it first needs it.
    pub(crate) quickest: Arc<OnceLock<[Vec<f64>; 2]>>,
}

/// The instance that was contracted, for a rule that no contracted stop can stand for: eager
/// breaks, whose places depend on every single stop.
#[derive(Debug)]
pub struct Uncontracted {
    pub instance: Instance,
    /// By local node, `Problem::nowhere` included, the nodes that it stands for. The first stop of
    /// a fixed edge stands for all, and the last for none.
    pub nodes: Vec<Vec<Node>>,
}

impl std::ops::Deref for Instance {
    type Target = Problem;

    #[inline(always)]
    fn deref(&self) -> &Problem {
        &self.problem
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
        let profiles = problem.extras.service_profiles.iter();
        let mut lengths = lengths.into_iter().chain(profiles.map(|it| it.service_times.len()));
        let whole = lengths.all(|length| length == nodes);
        if !(1..=nodes).contains(&problem.depots) || problem.fleet.is_empty() || !whole {
            return Err("an instance needs a depot, a vehicle type and one value for each node");
        }
        let (overview, tasks) = (Overview::of(&problem), Tasks::new(&problem));
        Ok(Self {
            roles: backhauls::roles(&problem),
            least_service_times: least_service_times(&problem),
            problem,
            overview,
            tasks,
            balance: 0.0,
            balances_idle: false,
            fewest_vehicles: false,
            fixed_edges: Vec::new(),
            hidden_totals: Vec::new(),
            hidden_preference_costs: Vec::new(),
            uncontracted: None,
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
        if balance > 0.0 {
            instance.overview.add_balance(&instance.problem);
        }
        let unservable = find_unservable(&instance);
        instance.tasks.set_unservable(unservable);
        instance
    }

    /// The instance of `nodes` and `fleet` alone, with a `contraction`. The depots come first, and
    /// the customers follow in any order. Those that are not contracted come with their whole
    /// tasks, and no two of them may be joined by a fixed edge.
    pub fn restrict(
        &self,
        nodes: &[Node],
        fleet: Vec<VehicleType>,
        contraction: &Contraction,
    ) -> Self {
        let mut problem = self.problem.restrict(nodes, fleet);
        let mut fixed_edges = pick(&self.fixed_edges, nodes);
        let mut hidden_totals = pick(&self.hidden_totals, nodes);
        let mut hidden_preference_costs = pick(&self.hidden_preference_costs, nodes);
        for stop in &contraction.stops {
            stop.write_to(&mut problem);
            fixed_edges.resize(nodes.len(), FixedEdge::None);
            fixed_edges[stop.node as usize] = stop.fixed_edge;
            if self.has(Features::ROUTE_LIMITS) {
                hidden_totals.resize(nodes.len(), HiddenTotals::default());
                hidden_totals[stop.node as usize] = stop.hidden;
            }
            if !stop.hidden_preference_costs.is_empty() {
                hidden_preference_costs.resize(nodes.len(), Vec::new());
                hidden_preference_costs[stop.node as usize] = stop.hidden_preference_costs.clone();
            }
        }
        let mut roles = pick(&self.roles, nodes);
        roles.extend(self.roles.last());
        let mut overview = self.overview.clone();
        // A contracted stop may need the vehicle that it is on.
        overview.features.set(Features::SKILLS, !problem.extras.needs.is_empty());
        Self {
            tasks: self.tasks.restrict(self, nodes, contraction, &mut problem),
            least_service_times: least_service_times(&problem),
            problem,
            overview,
            balance: self.balance,
            balances_idle: self.balances_idle,
            fewest_vehicles: self.fewest_vehicles,
            fixed_edges,
            hidden_totals,
            hidden_preference_costs,
            uncontracted: None,
            roles,
            quickest: Arc::default(),
        }
    }

    /// The same instance with a limit on the whole fleet, in place of any that it had.
    pub fn with_max_vehicles(mut self, most: usize) -> Self {
        self.problem.extras.max_vehicles = Some(most);
        self
    }

    /// The same instance, but no stop may be late.
    pub fn without_lateness(&self) -> Self {
        let mut instance = self.clone();
        instance.problem.extras.max_lateness.clear();
        instance.problem.extras.lateness_costs.clear();
        instance.overview.features.remove(Features::LATENESS);
        instance.overview.lateness = CheapestLateness::of(&instance.problem);
        instance
    }

    pub fn set_uncontracted(&mut self, uncontracted: Uncontracted) {
        self.uncontracted = Some(Arc::new(uncontracted));
    }

    #[inline(always)]
    pub fn uncontracted(&self) -> Option<&Uncontracted> {
        self.uncontracted.as_deref()
    }

    /// By node, what a contracted stop adds to the sums that are limited. The list may be empty.
    #[inline(always)]
    pub fn hidden_totals(&self) -> &[HiddenTotals] {
        &self.hidden_totals
    }

    /// What a contracted stop adds to the preference costs on a type of vehicle.
    #[inline(always)]
    pub fn hidden_preference_cost(&self, vehicle: usize, node: Node) -> f64 {
        let costs = self.hidden_preference_costs.get(node as usize);
        costs.and_then(|costs| costs.get(vehicle)).copied().unwrap_or(0.0)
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
        if !self.has_fixed_edges() {
            return None;
        }
        match (self.fixed_edge(from), self.fixed_edge(to)) {
            (FixedEdge::With(other, length), _) if other == to => Some(length),
            (FixedEdge::End(length), _) if !self.is_customer(to) => Some(length),
            (_, FixedEdge::Start(length)) if !self.is_customer(from) => Some(length),
            _ => None,
        }
    }

    #[inline(always)]
    pub fn features(&self) -> Features {
        self.overview.features
    }

    /// Whether the instance has any of these features.
    #[inline(always)]
    pub fn has(&self, features: Features) -> bool {
        self.overview.features.intersects(features)
    }

    /// Whether one kind of load, which is only delivered, is the only constraint.
    pub fn is_plain(&self) -> bool {
        self.features().is_empty()
    }

    /// Whether the cost of every leg is the length of a straight line in the plane. Open routes,
    /// profiles and backhauls all have other legs.
    pub fn is_in_plane(&self) -> bool {
        self.overview.in_plane
    }

    pub fn has_windows(&self) -> bool {
        self.overview.windowed
    }

    /// Whether any customer's windows ask for more than the working hours do.
    pub fn has_binding_windows(&self) -> bool {
        self.overview.binding_windows
    }

    /// Whether every leg is the same in both directions.
    #[inline(always)]
    pub fn is_symmetric(&self) -> bool {
        self.overview.symmetric
    }

    /// Whether legs or windows make a route's direction matter. Shipments are not considered.
    pub fn is_directed(&self) -> bool {
        !self.overview.symmetric || self.overview.windowed
    }

    /// Whether a reversed segment costs the same and is likely to be as feasible: legs are
    /// symmetric, and neither tight windows nor shipments decide the order. A fixed edge can be
    /// reversed only if the order of the stops that it stands for cannot matter at all.
    pub fn is_reversible(&self) -> bool {
        let order_matters = self.overview.order_matters
            || self.has(Features::TIMELINE)
            || self.has(Features::LOAD_PROFILES);
        self.overview.symmetric
            && self.extras.shipments.is_empty()
            && !(self.has(Features::TIGHT_WINDOWS) || self.has_fixed_edges() && order_matters)
    }

    /// The largest amount of the first kind of load at one stop. All overload is expressed in that
    /// kind.
    pub fn load_unit(&self) -> f64 {
        self.overview.load_units[0]
    }

    /// How much of the first kind of load one unit of `kind` counts as.
    #[inline(always)]
    pub fn load_rate(&self, kind: usize) -> f64 {
        if kind == 0 { 1.0 } else { self.load_unit() / self.overview.load_units[kind] }
    }

    /// The service time of the quickest vehicle at a node.
    #[inline(always)]
    pub fn least_service_time(&self, node: Node) -> f64 {
        let least = self.least_service_times.get(node as usize).copied();
        least.unwrap_or_else(|| entry(&self.service_times, node))
    }

    /// The longest travel or service time.
    pub fn time_unit(&self) -> f64 {
        self.overview.time_unit
    }

    #[inline(always)]
    pub fn cheapest_lateness(&self) -> CheapestLateness {
        self.overview.lateness
    }

    /// The least of all limits on ride times; infinite if there is none.
    #[inline(always)]
    pub fn shortest_ride_limit(&self) -> f64 {
        self.overview.shortest_ride_limit
    }

    /// Whether a node is the pickup of a shipment whose ride time is limited.
    pub fn starts_limited_ride(&self, node: Node) -> bool {
        self.max_ride_time(node).is_finite() && self.task(node).leader() == node
    }

    /// Twice the longest permitted leg. It bounds any round trip to one customer, and is the cost
    /// of a forbidden leg.
    pub fn twice_longest_leg(&self) -> f64 {
        self.overview.far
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

    /// What so many routes add to the score of a plan by their number alone.
    #[inline(always)]
    pub fn fleet_score(&self, routes: usize) -> Score {
        Score {
            vehicles: if self.fewest_vehicles { routes as f64 } else { 0.0 },
            ..Score::default()
        }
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

    /// As [`Self::distance_by`] for the first profile.
    #[inline]
    pub fn distance(&self, from: Node, to: Node) -> f64 {
        self.distance_by(0, from, to)
    }

    /// The cost of a leg for a profile. It is always finite: a forbidden leg is merely long, and
    /// its travel time makes the route infeasible. A fixed edge has its own length.
    #[inline]
    pub fn distance_by(&self, profile: usize, from: Node, to: Node) -> f64 {
        self.fixed_length(from, to).unwrap_or_else(|| self.direct_distance(profile, from, to))
    }

    /// As [`Self::distance_by`], as if no edge were fixed.
    #[inline]
    pub fn direct_distance(&self, profile: usize, from: Node, to: Node) -> f64 {
        if backhauls::forbids(&self.roles, from, to) {
            self.overview.far
        } else if self.is_free(from, to) {
            0.0
        } else {
            smaller(self.metrics(profile).0.between(from, to), self.overview.far)
        }
    }

    /// As [`Self::travel_by`] for the first profile.
    #[inline]
    pub fn travel(&self, from: Node, to: Node) -> f64 {
        self.travel_by(0, from, to)
    }

    /// The travel time of a leg for a profile. That of a forbidden leg is −[`Self::time_unit`],
    /// which `DurationSegment::then` counts as that much time warp. A fixed edge takes no time.
    #[inline]
    pub fn travel_by(&self, profile: usize, from: Node, to: Node) -> f64 {
        if self.fixed_length(from, to).is_some() {
            return 0.0;
        }
        let (distance, time) = self.leg(profile, from, to);
        let open =
            distance.is_finite() && time.is_finite() && !backhauls::forbids(&self.roles, from, to);
        if open { time } else { -self.overview.time_unit }
    }

    /// Calls `each` with one row after another of the matrices of costs and of travel times, as if
    /// no edge were fixed. Their last row and column are those of [`Problem::nowhere`].
    pub fn each_row(&self, profile: usize, mut each: impl FnMut(&[f64], &[f64])) {
        let (nodes, (distances, times, _)) = (self.nowhere() as usize, self.metrics(profile));
        let (mut row, mut time_row) = (vec![0.0; nodes + 1], vec![0.0; nodes + 1]);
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
            for (to, (distance, time)) in row
                .iter_mut()
                .zip(&mut time_row)
                .enumerate()
                .take_while(|_| self.has(Features::FORBIDDEN_LEGS))
            {
                if backhauls::forbids(&self.roles, from as Node, to as Node) {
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

fn least_service_times(problem: &Problem) -> Vec<f64> {
    match problem.extras.service_profiles.is_empty() {
        true => Vec::new(),
        false => problem.least_service(|_| 1.0),
    }
}
