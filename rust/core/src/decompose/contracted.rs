//! A plan, contracted to one cell of customers.
//!
//! Every route takes part, with all its capacity and time. But each stretch of stops outside the
//! cell is replaced by two stops and a fixed edge. Depots, reloads and pinned stops stay visible,
//! and so does every task, served or not, that has a customer in the cell.

use super::needs::NewNeeds;
use super::stretch::Stretch;
use super::timed_plan::TimedPlan;
use crate::evaluate::{RouteView, evaluate_route};
use crate::problem::{
    Contraction, Features, FixedEdge, Instance, Node, Plan, Route, Task, Uncontracted, entry,
};
use crate::tuning::DECOMPOSITION;

/// Whether a plan may be searched cell by cell. The move that replaces forbidden legs, which only
/// an infeasible plan has, does not heed fixed edges. Nor can a fixed edge stand for stops whose
/// timing depends on the clock.
pub fn can_be_contracted(instance: &Instance, plan: &Plan) -> bool {
    !instance.has(Features::CLOCK)
        && (!instance.has(Features::FORBIDDEN_LEGS) || plan.score().is_feasible())
}

pub struct ContractedSubproblem<'a> {
    pub instance: Instance,
    pub plan: Plan,
    /// By local node, its number in the whole instance. The depots keep their numbers. The served
    /// customers follow in driving order, which suits the cache, and then the unserved.
    pub nodes: Vec<Node>,
    /// By local node, the stretch that it begins, if any. The next local node ends that stretch.
    stretches: Vec<&'a [Node]>,
    /// The inverse of `nodes`.
    numbers: Vec<Option<Node>>,
    whole: &'a Instance,
    before: &'a TimedPlan,
}

impl<'a> ContractedSubproblem<'a> {
    pub fn new(whole: &'a Instance, before: &'a TimedPlan, cell: &[Node]) -> Self {
        let mut builder = Builder::new(whole, cell);
        let routes: Vec<_> = (0..before.plan.routes.len())
            .map(|index| (before.plan.routes[index].vehicle, builder.add_route(before, index)))
            .collect();
        let Builder { mut nodes, stretches, contraction, needs, .. } = builder;
        let mut numbers = vec![None; whole.demands.len()];
        nodes.iter().zip(0..).for_each(|(&node, number)| numbers[node as usize] = Some(number));
        for &customer in cell {
            for &node in whole.task(customer).customers() {
                numbers[node as usize].get_or_insert_with(|| {
                    nodes.push(node);
                    nodes.len() as Node - 1
                });
            }
        }
        let mut fleet = whole.fleet.clone();
        needs.write_to(&mut fleet);
        let mut instance = whole.restrict(&nodes, fleet, &contraction);
        if whole.extras.eager_breaks {
            instance.set_uncontracted(uncontracted(whole, &nodes, &stretches));
        }
        let routes =
            routes.into_iter().map(|(vehicle, stops)| Route::new(&instance, vehicle, stops));
        let plan = Plan::new(&instance, routes.collect());
        Self { instance, plan, nodes, stretches, numbers, whole, before }
    }

    /// The local number of a customer, if it takes part and no fixed edge hides it.
    pub fn number(&self, customer: Node) -> Option<Node> {
        self.numbers[customer as usize]
    }

    /// By local node, its entry in a list of the whole instance.
    pub fn pick<T: Copy>(&self, values: &[T]) -> Vec<T> {
        self.nodes.iter().map(|&node| values[node as usize]).collect()
    }

    /// The prizes of the unserved customers that take no part. They add to the cost of every
    /// expanded plan.
    pub fn prizes_forgone_outside(&self) -> f64 {
        let forgone = |instance: &Instance, plan: &Plan| {
            let prizes = &instance.extras.prizes;
            let served = plan.routes.iter().flat_map(|route| &route.stops);
            prizes.iter().sum::<f64>() - served.map(|&stop| entry(prizes, stop)).sum::<f64>()
        };
        forgone(self.whole, &self.before.plan) - forgone(&self.instance, &self.plan)
    }

    /// Turns a `plan` of this subproblem into a plan of the whole instance. Only the routes that
    /// have changed are evaluated.
    pub fn expand(&self, plan: &Plan) -> TimedPlan {
        let Self { whole, before, .. } = *self;
        let expand = |route: &Route| {
            let same = |original: &Route| {
                original.vehicle == route.vehicle && original.stops == route.stops
            };
            if let Some(index) = self.plan.routes.iter().position(same) {
                return (before.plan.routes[index].clone(), before.choices[index].clone());
            }
            let stops = self.expand_stops(&route.stops);
            let (score, _, choices) = evaluate_route(whole, route.vehicle, &stops);
            (Route { vehicle: route.vehicle, stops, score }, choices)
        };
        let (routes, choices) = plan.routes.iter().map(expand).unzip();
        TimedPlan { plan: Plan::new(whole, routes), choices }
    }

    fn expand_stops(&self, local: &[Node]) -> Vec<Node> {
        let (mut stops, mut local) = (Vec::new(), local.iter().copied());
        while let Some(stop) = local.next() {
            let FixedEdge::With(other, _) = self.instance.fixed_edge(stop) else {
                stops.push(self.nodes[stop as usize]);
                continue;
            };
            assert_eq!(local.next(), Some(other), "the search keeps every fixed edge");
            match stop < other {
                true => stops.extend(self.stretches[stop as usize]),
                false => stops.extend(self.stretches[other as usize].iter().rev()),
            }
        }
        stops
    }
}

/// The local nodes of the routes that have been contracted so far.
struct Builder<'a> {
    whole: &'a Instance,
    /// By node of the whole instance.
    visible: Vec<bool>,
    nodes: Vec<Node>,
    stretches: Vec<&'a [Node]>,
    contraction: Contraction,
    needs: NewNeeds,
}

impl<'a> Builder<'a> {
    fn new(whole: &'a Instance, cell: &[Node]) -> Self {
        let mut visible = vec![false; whole.demands.len()];
        visible[..whole.depots].fill(true);
        for &customer in cell {
            whole.task(customer).customers().iter().for_each(|&node| visible[node as usize] = true);
        }
        Self {
            whole,
            visible,
            nodes: (0..whole.depots as Node).collect(),
            stretches: Vec::new(),
            contraction: Contraction::default(),
            needs: NewNeeds::new(whole, 0..whole.extras.needs.len() as Node, &whole.fleet),
        }
    }

    /// Contracts the route with this index, and returns its local stops.
    fn add_route(&mut self, plan: &'a TimedPlan, index: usize) -> Vec<Node> {
        let (whole, route, choices) = (self.whole, &plan.plan.routes[index], &plan.choices[index]);
        let vehicle = &whole.fleet[route.vehicle];
        let nodes = whole.with_ends(vehicle, &route.stops);
        let view = &RouteView::new(whole, vehicle, &nodes);
        let (mut stops, mut at) = (Vec::new(), 1);
        // The number of hidden shipments on board, and the last node of the latest stretch.
        let (mut on_board, mut latest) = (0, 0);
        while at < view.last() {
            let is_visible =
                |node: Node| self.visible[node as usize] || whole.fixed_edge(node).is_pin();
            if is_visible(nodes[at]) {
                stops.push(self.add_visible(nodes[at]));
                at += 1;
                continue;
            }
            let stretch = Stretch::starting_at(view, choices, at, is_visible);
            let hidden = &route.stops[at - 1..stretch.positions.end - 1];
            at = stretch.positions.end;
            // A short stretch stays visible, unless that would show only part of a task.
            if hidden.len() < DECOMPOSITION.shortest_contracted_segment
                && hidden.iter().all(|&stop| matches!(whole.task(stop), Task::Single(_)))
            {
                stops.extend(hidden.iter().map(|&stop| self.add_visible(stop)));
                continue;
            }
            let [first, last] = self.add_stretch(&stretch, hidden);
            stops.extend([first, last]);
            if on_board > 0 {
                self.contraction.links.push([latest, first]);
            }
            (on_board, latest) = (on_board + shipments_loaded(whole, hidden), last);
        }
        stops
    }

    fn add_visible(&mut self, node: Node) -> Node {
        if !self.whole.is_customer(node) {
            return node;
        }
        self.nodes.push(node);
        self.nodes.len() as Node - 1
    }

    fn add_stretch(&mut self, stretch: &Stretch, stops: &'a [Node]) -> [Node; 2] {
        let (first, suits) = (self.nodes.len() as Node, stretch.suits());
        let need = self.needs.met_by(|vehicle| suits(&self.whole.fleet[vehicle]));
        self.contraction.stops.extend(stretch.contract(first, need));
        self.stretches.resize(first as usize, &[]);
        self.stretches.push(stops);
        self.nodes.extend([stops[0], stops[stops.len() - 1]]);
        [first, first + 1]
    }
}

fn uncontracted(whole: &Instance, nodes: &[Node], stretches: &[&[Node]]) -> Uncontracted {
    let mut nodes: Vec<_> = nodes.iter().chain([&whole.nowhere()]).map(|&at| vec![at]).collect();
    for (first, stops) in stretches.iter().enumerate().filter(|(_, stops)| !stops.is_empty()) {
        (nodes[first], nodes[first + 1]) = (stops.to_vec(), Vec::new());
    }
    Uncontracted { instance: whole.clone(), nodes }
}

/// The number of pickups among `stops`, less the number of deliveries of shipments.
fn shipments_loaded(instance: &Instance, stops: &[Node]) -> isize {
    let change = |&stop: &Node| match instance.task(stop) {
        Task::Shipment([pickup, _]) if pickup == stop => 1,
        Task::Shipment(_) => -1,
        _ => 0,
    };
    if instance.extras.shipments.is_empty() { 0 } else { stops.iter().map(change).sum() }
}
