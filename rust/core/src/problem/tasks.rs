//! Tasks: what is served or left out as one, and what leaving it out costs.
//!
//! A task is a single customer, a shipment or a group. It is identified by its first customer,
//! which is called its leader.

use rustc_hash::FxHashMap;

use super::contraction::Contraction;
use super::node::{Node, entry, pick};
use super::score::Score;
use super::stated::Problem;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Task<'a> {
    Single(Node),
    /// A pickup and its delivery.
    Shipment([Node; 2]),
    /// Alternative customers, of which at most one is served.
    Group(&'a [Node]),
}

impl Task<'_> {
    #[inline(always)]
    pub fn customers(&self) -> &[Node] {
        match self {
            Task::Single(node) => std::slice::from_ref(node),
            Task::Shipment(pair) => pair,
            Task::Group(members) => members,
        }
    }

    /// The sets of stops, any one of which serves the task.
    #[inline(always)]
    pub fn alternatives(&self) -> impl Iterator<Item = &[Node]> {
        self.customers().chunks(if matches!(self, Task::Shipment(_)) { 2 } else { 1 })
    }

    #[inline(always)]
    pub fn leader(&self) -> Node {
        self.customers()[0]
    }
}

#[derive(Clone, Copy, Debug, Default)]
enum Membership {
    #[default]
    None,
    Shipment(u32),
    Group(u32),
}

/// The task of each node, and how much it matters. The lists are empty where every customer is a
/// required task of its own.
#[derive(Clone, Debug, Default)]
pub struct Tasks {
    memberships: Vec<Membership>,
    /// What serving each customer counts: weight = 1 + priority × nodes, so that one unit of
    /// priority outweighs any number of customers. It is 0 for a customer that is served for its
    /// prize alone.
    weights: Vec<f64>,
    optional: Vec<bool>,
    /// For each customer, whether it is proven that no plan can serve its task.
    unservable: Vec<bool>,
}

impl Tasks {
    pub(crate) fn new(problem: &Problem) -> Self {
        let extras = &problem.extras;
        let stated = extras.shipments.len() + extras.groups.len() + extras.optional.len();
        if stated + extras.priorities.len() == 0 {
            return Self::default();
        }
        let mut tasks = Self { memberships: memberships(problem), ..Self::default() };
        for node in 0..problem.nowhere() {
            let task = tasks.of(problem, node);
            let (mut optional, mut priority, mut prize) = (true, 0.0f64, 0.0);
            for &member in task.customers() {
                optional &= entry(&extras.optional, member);
                priority = priority.max(entry(&extras.priorities, member));
                prize += entry(&extras.prizes, member);
            }
            let counts = !optional || priority > 0.0 || prize == 0.0;
            let weight = 1.0 + priority * problem.demands.len() as f64;
            tasks.weights.push(if counts { weight } else { 0.0 });
            tasks.optional.push(optional);
        }
        tasks
    }

    /// The tasks of `restricted`, which holds these `nodes` of `whole`, and which is given its
    /// shipments and groups: those whose customers are all there, and not contracted. Tasks keep
    /// their weights.
    pub(crate) fn restrict(
        &self,
        whole: &Problem,
        nodes: &[Node],
        contraction: &Contraction,
        restricted: &mut Problem,
    ) -> Self {
        if !self.memberships.is_empty() {
            let mut numbers: FxHashMap<Node, Node> = nodes.iter().copied().zip(0..).collect();
            for stop in &contraction.stops {
                numbers.remove(&nodes[stop.node as usize]);
            }
            let (extras, number) = (&mut restricted.extras, |node| numbers.get(node).copied());
            for &node in nodes {
                match self.of(whole, node) {
                    Task::Shipment([pickup, delivery]) if pickup == node => {
                        let pair = numbers.get(&pickup).zip(numbers.get(&delivery));
                        extras.shipments.extend(pair.map(|(&first, &second)| [first, second]));
                    }
                    Task::Group(members) if members[0] == node => {
                        extras.groups.extend(members.iter().map(number).collect::<Option<_>>());
                    }
                    _ => {}
                }
            }
            extras.shipments.extend(&contraction.links);
        }
        let mut tasks = Self {
            memberships: memberships(restricted),
            weights: pick(&self.weights, nodes),
            optional: pick(&self.optional, nodes),
            unservable: pick(&self.unservable, nodes),
        };
        for stop in contraction.stops.iter().filter(|_| !self.weights.is_empty()) {
            (tasks.weights[stop.node as usize], tasks.optional[stop.node as usize]) = (1.0, false);
        }
        tasks
    }

    #[inline(always)]
    pub(crate) fn of<'a>(&self, problem: &'a Problem, node: Node) -> Task<'a> {
        match entry(&self.memberships, node) {
            Membership::None => Task::Single(node),
            Membership::Shipment(index) => Task::Shipment(problem.extras.shipments[index as usize]),
            Membership::Group(index) => Task::Group(&problem.extras.groups[index as usize]),
        }
    }

    #[inline(always)]
    pub fn weight(&self, customer: Node) -> f64 {
        self.weights.get(customer as usize).copied().unwrap_or(1.0)
    }

    #[inline(always)]
    pub fn is_optional(&self, customer: Node) -> bool {
        entry(&self.optional, customer)
    }

    #[inline(always)]
    pub fn is_unservable(&self, customer: Node) -> bool {
        entry(&self.unservable, customer)
    }

    /// Whether the customer's task is to be served at any cost, and is not proven unservable.
    #[inline(always)]
    pub fn is_wanted(&self, customer: Node) -> bool {
        self.weight(customer) > 0.0 && !self.is_unservable(customer)
    }

    pub fn are_all_possible(&self) -> bool {
        self.unservable.is_empty()
    }

    pub(crate) fn set_unservable(&mut self, unservable: Vec<bool>) {
        self.unservable = unservable;
    }

    /// What serving a customer takes off the score of a plan.
    #[inline(always)]
    pub(crate) fn worth(&self, problem: &Problem, customer: Node) -> Score {
        let (weight, cost) = (self.weight(customer), entry(&problem.extras.prizes, customer));
        match self.is_optional(customer) {
            true => Score { skipped: weight, cost, ..Score::default() },
            false => Score { missed: weight, cost, ..Score::default() },
        }
    }
}

fn memberships(problem: &Problem) -> Vec<Membership> {
    let (shipments, groups) = (&problem.extras.shipments, &problem.extras.groups);
    if shipments.is_empty() && groups.is_empty() {
        return Vec::new();
    }
    let mut memberships = vec![Membership::None; problem.demands.len()];
    for (pair, index) in shipments.iter().zip(0..) {
        pair.iter().for_each(|&node| memberships[node as usize] = Membership::Shipment(index));
    }
    for (group, index) in groups.iter().zip(0..) {
        group.iter().for_each(|&node| memberships[node as usize] = Membership::Group(index));
    }
    memberships
}
