//! A plan of the basic model, contracted to one cell of customers.
//!
//! Every route takes part, with all its capacity and time. But each segment of stops outside the
//! cell is replaced by its first and last stop. A fixed edge joins the two, and they carry the
//! segment's distance, load and timing.

use crate::problem::{ContractedStop, FixedEdge, Instance, Node, Plan, Route};
use crate::tuning::DECOMPOSITION;

pub struct ContractedSubproblem<'a> {
    pub instance: Instance,
    pub plan: Plan,
    /// By local node, its number in the whole instance. Local nodes are numbered in driving order,
    /// which suits the cache.
    pub nodes: Vec<Node>,
    /// By local node, the stops that the fixed edge from it to the next local node stands for.
    hidden_stops: Vec<&'a [Node]>,
    /// The inverse of `nodes`.
    numbers: Vec<Option<Node>>,
}

impl<'a> ContractedSubproblem<'a> {
    pub fn new(whole: &Instance, plan: &'a Plan, cell: &[Node]) -> Self {
        let mut inside = vec![false; whole.demands.len()];
        cell.iter().for_each(|&node| inside[node as usize] = true);
        let is_kept = |node: Node| inside[node as usize] || whole.fixed_edge(node).is_pin();
        let (mut nodes, mut hidden_stops) = (vec![0], vec![&[][..]]);
        let (mut contracted_stops, mut routes) = (Vec::new(), Vec::new());
        for route in &plan.routes {
            let first = nodes.len() as Node;
            for string in route.stops.chunk_by(|&a, &b| is_kept(a) == is_kept(b)) {
                if string.len() < DECOMPOSITION.shortest_contracted_segment || is_kept(string[0]) {
                    nodes.extend(string);
                } else {
                    contracted_stops.extend(contract(whole, string, nodes.len() as Node));
                    hidden_stops.resize(nodes.len(), &[]);
                    hidden_stops.push(&string[1..string.len() - 1]);
                    nodes.extend([string[0], string[string.len() - 1]]);
                }
            }
            routes.push((route.vehicle, (first..nodes.len() as Node).collect()));
        }
        hidden_stops.resize(nodes.len(), &[]);
        let mut numbers = vec![None; inside.len()];
        nodes.iter().zip(0..).for_each(|(&node, number)| numbers[node as usize] = Some(number));
        let instance =
            whole.restrict(&nodes, whole.fleet.clone()).with_contracted_stops(contracted_stops);
        let routes =
            routes.into_iter().map(|(vehicle, stops)| Route::new(&instance, vehicle, stops));
        Self { plan: routes.collect(), instance, nodes, hidden_stops, numbers }
    }

    /// The local number of a customer, unless a fixed edge hides it.
    pub fn number(&self, customer: Node) -> Option<Node> {
        self.numbers[customer as usize]
    }

    /// Turns a `plan` of this subproblem into a plan of `whole`. `before` is the plan that was
    /// contracted, whose unchanged routes keep their scores.
    pub fn expand(&self, whole: &Instance, before: &Plan, plan: &Plan) -> Plan {
        let expand = |route: &Route| {
            let same = |original: &Route| {
                original.vehicle == route.vehicle && original.stops == route.stops
            };
            if let Some(index) = self.plan.routes.iter().position(same) {
                return before.routes[index].clone();
            }
            let mut stops = Vec::new();
            for (at, &stop) in route.stops.iter().enumerate() {
                stops.push(self.nodes[stop as usize]);
                match self.instance.fixed_edge(stop) {
                    FixedEdge::With(next, _) if route.stops.get(at + 1) == Some(&next) => {
                        stops.extend(self.hidden_stops[stop as usize]);
                        stops.extend(self.hidden_stops[next as usize].iter().rev());
                    }
                    _ => {}
                }
            }
            Route::new(whole, route.vehicle, stops)
        };
        plan.routes.iter().map(expand).collect()
    }
}

/// The two local nodes, `first` and `first + 1`, that stand for the segment `stops`. Time warp
/// within the segment is left out, since no change in the cell could remove it.
fn contract(whole: &Instance, stops: &[Node], first: Node) -> [ContractedStop; 2] {
    const ALWAYS: [f64; 2] = [0.0, f64::INFINITY];
    let summary = whole.summarise(stops);
    let segment = summary.timing;
    let (service_time, window) = match !whole.needs_timeline() {
        true => (segment.elapsed, ALWAYS),
        false => (segment.elapsed, [segment.earliest(), segment.latest]),
    };
    let fixed_edge = |other| FixedEdge::With(other, summary.distance);
    [
        ContractedStop {
            node: first,
            fixed_edge: fixed_edge(first + 1),
            demand: summary.load,
            service_time,
            window,
        },
        ContractedStop {
            node: first + 1,
            fixed_edge: fixed_edge(first),
            demand: 0.0,
            service_time: 0.0,
            window: ALWAYS,
        },
    ]
}
