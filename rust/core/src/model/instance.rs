//! A routing problem, and the facts about it that the search reads.

use super::metric::pick;
use super::{DEPOT, Metric, Node, Score, Span, Summary, VehicleType, lenient, smaller};

/// A problem as it was stated. Every list has one entry for each node.
#[derive(Clone, Debug)]
pub struct Problem {
    pub distances: Metric,
    /// Without these, a leg takes its distance divided by `speed`.
    pub times: Option<Metric>,
    pub speed: f64,
    pub demands: Vec<f64>,
    pub service_times: Vec<f64>,
    /// The earliest and the latest start of service.
    pub windows: Vec<[f64; 2]>,
    pub fleet: Vec<VehicleType>,
    /// Routes end at their last customer.
    pub open_routes: bool,
}

impl Problem {
    /// A problem with capacities and no other constraint.
    pub fn capacitated(distances: Metric, demands: Vec<f64>, capacity: f64) -> Self {
        Self {
            distances,
            times: None,
            speed: 1.0,
            service_times: vec![0.0; demands.len()],
            windows: vec![[0.0, f64::INFINITY]; demands.len()],
            demands,
            fleet: vec![VehicleType::with_capacity(capacity)],
            open_routes: false,
        }
    }

    pub fn customers(&self) -> std::ops::Range<Node> {
        1..self.demands.len() as Node
    }

    /// The distance and the travel time of a leg; either is infinite if it is forbidden.
    #[inline]
    pub fn leg(&self, from: Node, to: Node) -> (f64, f64) {
        if self.open_routes && to == DEPOT {
            return (0.0, 0.0);
        }
        let distance = self.distances.between(from, to);
        match &self.times {
            Some(times) => (distance, times.between(from, to)),
            None => (distance, distance / self.speed),
        }
    }
}

/// What a problem's data imply. A subproblem inherits them, so that its scores add to the whole's.
#[derive(Clone, Copy, Debug)]
struct Traits {
    timed: bool,
    additive: bool,
    windowed: bool,
    forbidding: bool,
    symmetric: bool,
    /// Stands in for the distance of a forbidden leg.
    far: f64,
    /// The amounts of load and of time that count as one unit of excess.
    load_unit: f64,
    time_unit: f64,
}

/// A problem ready for the search.
#[derive(Clone, Debug)]
pub struct Instance {
    problem: Problem,
    traits: Traits,
}

impl std::ops::Deref for Instance {
    type Target = Problem;

    #[inline(always)]
    fn deref(&self) -> &Problem {
        &self.problem
    }
}

impl Instance {
    /// Values are taken to be finite where they must be, and not negative.
    pub fn new(problem: Problem) -> Result<Self, &'static str> {
        let nodes = problem.demands.len();
        let times = problem.times.as_ref();
        let lengths = [
            problem.distances.nodes(),
            times.map_or(nodes, Metric::nodes),
            problem.service_times.len(),
            problem.windows.len(),
        ];
        if nodes == 0 || problem.fleet.is_empty() || lengths.iter().any(|&length| length != nodes) {
            return Err("an instance needs a depot, a vehicle type and one value for each node");
        }
        let (distances, times) = (problem.distances.survey(), times.map(Metric::survey));
        let slowest = times.as_ref().map_or(distances.longest / problem.speed, |t| t.longest);
        let times = times.as_ref().unwrap_or(&distances);
        let windowed = problem.windows.iter().any(|window| *window != [0.0, f64::INFINITY]);
        let limited = problem.fleet.iter().any(|vehicle| vehicle.max_duration.is_finite());
        let positive = |value: f64| if value > 0.0 { value } else { 1.0 };
        let largest = |values: &[f64]| values.iter().copied().fold(0.0, f64::max);
        let forbidding = !distances.complete || !times.complete;
        let traits = Traits {
            timed: windowed || limited || forbidding,
            additive: !windowed && !forbidding && problem.times.is_none(),
            windowed,
            forbidding,
            symmetric: distances.symmetric && times.symmetric && !problem.open_routes,
            far: 2.0 * positive(distances.longest),
            load_unit: positive(largest(&problem.demands)),
            time_unit: positive(slowest.max(largest(&problem.service_times))),
        };
        Ok(Self { problem, traits })
    }

    /// The problem of serving `nodes`, the depot first, with `fleet`.
    pub fn restrict(&self, nodes: &[Node], fleet: Vec<VehicleType>) -> Self {
        let problem = Problem {
            distances: self.distances.restrict(nodes),
            times: self.times.as_ref().map(|times| times.restrict(nodes)),
            demands: pick(&self.demands, nodes),
            service_times: pick(&self.service_times, nodes),
            windows: pick(&self.windows, nodes),
            fleet,
            ..self.problem
        };
        Self { problem, traits: self.traits }
    }

    /// Whether a route's timing can make it infeasible.
    pub fn is_timed(&self) -> bool {
        self.traits.timed
    }

    /// Whether a route's distance and service times alone give its duration.
    pub fn is_additive(&self) -> bool {
        self.traits.additive
    }

    pub fn has_windows(&self) -> bool {
        self.traits.windowed
    }

    pub fn forbids_legs(&self) -> bool {
        self.traits.forbidding
    }

    /// Whether every leg is the same in both directions.
    pub fn is_symmetric(&self) -> bool {
        self.traits.symmetric
    }

    /// Whether driving a route backwards can change its cost or feasibility.
    pub fn is_directed(&self) -> bool {
        !self.traits.symmetric || self.traits.windowed
    }

    pub fn load_unit(&self) -> f64 {
        self.traits.load_unit
    }

    pub fn time_unit(&self) -> f64 {
        self.traits.time_unit
    }

    /// An upper bound on [`Self::distance`].
    pub fn far(&self) -> f64 {
        self.traits.far
    }

    /// Always finite: a forbidden leg is merely long, and [`Self::travel`] makes it infeasible.
    #[inline]
    pub fn distance(&self, from: Node, to: Node) -> f64 {
        match self.open_routes && to == DEPOT {
            true => 0.0,
            false => smaller(self.distances.between(from, to), self.traits.far),
        }
    }

    /// The travel time as [`Span::then`] takes it.
    #[inline]
    pub fn travel(&self, from: Node, to: Node) -> f64 {
        let (distance, time) = self.leg(from, to);
        if distance.is_finite() && time.is_finite() { time } else { -self.traits.time_unit }
    }

    /// The timing of a visit to a customer, or of the departure from the depot.
    #[inline(always)]
    pub fn visit(&self, node: Node) -> Span {
        let [earliest, latest] = self.windows[node as usize];
        let duration = self.service_times[node as usize];
        Span { duration, lateness: 0.0, earliest, latest: lenient(latest) }
    }

    /// The timing of a route's end. An open route need not end while the depot is open.
    #[inline(always)]
    pub fn homecoming(&self) -> Span {
        let depot = self.visit(DEPOT);
        Span { latest: if self.open_routes { f64::INFINITY } else { depot.latest }, ..depot }
    }

    /// The summary of a route from the depot through `stops` and back.
    pub fn summarise(&self, stops: &[Node]) -> Summary {
        let mut summary = Summary { span: self.visit(DEPOT), ..Summary::default() };
        let mut last = DEPOT;
        for &node in stops.iter().chain(&[DEPOT]) {
            summary.distance += self.distance(last, node);
            summary.load += self.demands[node as usize];
            if self.is_timed() {
                let next = if node == DEPOT { self.homecoming() } else { self.visit(node) };
                summary.span = summary.span.then(self.travel(last, node), &next);
            }
            last = node;
        }
        summary
    }

    /// The score of a whole route on a vehicle of the given type.
    pub fn score(&self, vehicle: usize, route: &Summary) -> Score {
        let vehicle = &self.fleet[vehicle];
        Score {
            excess: vehicle.overload(route.load) / self.traits.load_unit
                + vehicle.overtime(&route.span) / self.traits.time_unit,
            cost: vehicle.cost(route.distance),
        }
    }
}
