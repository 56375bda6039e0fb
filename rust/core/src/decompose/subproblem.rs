//! A group of routes as an instance of its own, and the numbering between it and the whole.

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::needs::NewNeeds;
use super::pieces::Piece;
use crate::evaluate::BalancePenalty;
use crate::problem::{
    ContractedStop, Contraction, Instance, Node, Plan, Route, SpareVehicles, VehicleType,
};
use crate::random::{Random, Seed};
use crate::search::Neighbours;
use crate::tuning::DECOMPOSITION;

/// Some routes of a plan, and the vehicles that may replace theirs.
#[derive(Clone, Debug)]
pub struct Subproblem {
    /// The routes' indices in the whole plan.
    pub routes: Vec<usize>,
    /// The routes, with nodes numbered as in the whole instance.
    pub plan: Plan,
    /// The leaders of the unserved tasks that this subproblem may serve.
    pub unserved: Vec<Node>,
    /// The vehicle types, each with the number of vehicles that this subproblem may use.
    pub fleet: Vec<VehicleType>,
    /// The number of routes that it may add to its own, as far as the whole fleet is limited.
    pub further_routes: usize,
    /// If the routes are pieces: those, in the same order.
    pub pieces: Vec<Piece>,
    /// If the routes are pieces: for each cut at a piece's end, the stops before and after it.
    pub cuts: Vec<[Node; 2]>,
    pub balance_penalty: BalancePenalty,
    /// An extra fixed cost of each route, which only the search sees.
    pub route_surcharge: f64,
    pub seed: Seed,
}

impl Subproblem {
    /// One subproblem for each group of routes.
    pub fn split(
        instance: &Instance,
        neighbours: &Neighbours,
        plan: &Plan,
        groups: &[Vec<usize>],
        random: &mut Random,
    ) -> Vec<Subproblem> {
        let mut parts: Vec<_> =
            groups.iter().map(|group| Self::new(instance, plan, group, random)).collect();
        distribute_unserved(instance, neighbours, plan, &mut parts, random);
        distribute_spare_vehicles(instance, plan, &mut parts, random);
        parts
    }

    /// One subproblem for each group of pieces. `cut` is `plan` with each piece as a route, and the
    /// groups hold indices into it.
    pub fn of_pieces(
        instance: &Instance,
        neighbours: &Neighbours,
        plan: &Plan,
        (cut, pieces): (&Plan, &[Piece]),
        groups: &[Vec<usize>],
        random: &mut Random,
    ) -> Vec<Subproblem> {
        let mut parts: Vec<_> =
            groups.iter().map(|group| Self::new(instance, cut, group, random)).collect();
        distribute_unserved(instance, neighbours, cut, &mut parts, random);
        for part in &mut parts {
            part.pieces = part.routes.iter().map(|&index| pieces[index].clone()).collect();
            part.routes = part.pieces.iter().map(|piece| piece.route).collect();
            part.cuts = part.pieces.iter().filter_map(|piece| piece.cut).collect();
        }
        distribute_spare_vehicles(instance, plan, &mut parts, random);
        parts
    }

    /// Some routes as the only subproblem of their plan, which gets all its `spare` vehicles.
    pub fn only(
        instance: &Instance,
        plan: Plan,
        spare: &SpareVehicles,
        random: &mut Random,
    ) -> Self {
        let mut part = Self::of_routes(instance, plan, random);
        for (index, vehicle) in part.fleet.iter_mut().enumerate() {
            vehicle.count = vehicle.count.map(|used| used + spare.unused(index));
        }
        Self { further_routes: spare.further_routes(), ..part }
    }

    fn new(instance: &Instance, plan: &Plan, group: &[usize], random: &mut Random) -> Self {
        let plan = group.iter().map(|&route| plan.routes[route].clone()).collect();
        Self { routes: group.to_vec(), ..Self::of_routes(instance, plan, random) }
    }

    fn of_routes(instance: &Instance, plan: Plan, random: &mut Random) -> Self {
        let mut fleet = instance.fleet.clone();
        for (index, vehicle) in fleet.iter_mut().enumerate() {
            let used = plan.routes.iter().filter(|route| route.vehicle == index);
            vehicle.count = vehicle.count.map(|_| used.count());
        }
        Subproblem {
            routes: Vec::new(),
            plan,
            unserved: Vec::new(),
            fleet,
            further_routes: 0,
            pieces: Vec::new(),
            cuts: Vec::new(),
            balance_penalty: BalancePenalty::default(),
            route_surcharge: 0.0,
            seed: Seed(random.bits()),
        }
    }

    /// The number of stops on the routes, plus the number of unserved tasks.
    pub fn size(&self) -> usize {
        self.plan.stop_count() + self.unserved.len()
    }

    /// The subproblem as an instance of its own. The depots keep their numbers, and its customers
    /// follow in driving order, which suits the cache.
    pub fn localise(&self, whole: &Instance) -> LocalProblem {
        self.localise_as(whole, self.nodes(whole))
    }

    /// As [`Self::localise`], but the customers keep the order of the whole instance, as
    /// `Pheromone::restrict` requires.
    pub fn localise_in_order(&self, whole: &Instance) -> LocalProblem {
        let mut nodes = self.nodes(whole);
        nodes.sort_unstable();
        self.localise_as(whole, nodes)
    }

    /// The depots, and then the nodes of the tasks in driving order. Some may come more than once.
    fn nodes(&self, whole: &Instance) -> Vec<Node> {
        let contracted = self.pieces.iter().flat_map(|piece| &piece.contracted_stops);
        let contracted: FxHashSet<Node> = contracted.map(|stop| stop.node).collect();
        let mut nodes: Vec<Node> = (0..whole.depots as Node).collect();
        for &node in self.plan.routes.iter().flat_map(|route| &route.stops).chain(&self.unserved) {
            match contracted.contains(&node) {
                true => nodes.push(node),
                false => nodes.extend_from_slice(whole.task(node).customers()),
            }
        }
        nodes
    }

    fn localise_as(&self, whole: &Instance, mut nodes: Vec<Node>) -> LocalProblem {
        let mut numbers = FxHashMap::with_capacity_and_hasher(2 * nodes.len(), FxBuildHasher);
        nodes.retain(|&node| {
            let number = numbers.len() as Node;
            *numbers.entry(node).or_insert(number) == number
        });
        let mut routes = renumbered(self.plan.clone(), |stop| numbers[&stop]).routes;
        let mut fleet = self.fleet.clone();
        let mut vehicles: Vec<_> = (0..fleet.len()).collect();
        for (route, piece) in routes.iter_mut().zip(&self.pieces) {
            if let Some(vehicle) = &piece.vehicle {
                fleet[route.vehicle].count.iter_mut().for_each(|count| *count -= 1);
                vehicles.push(std::mem::replace(&mut route.vehicle, fleet.len()));
                fleet.push(vehicle.clone());
            }
        }
        fleet.iter_mut().for_each(|vehicle| vehicle.fixed_cost += self.route_surcharge);

        let mut needs = NewNeeds::new(whole, nodes.iter().copied(), &fleet);
        let mut contraction = Contraction::default();
        for (route, piece) in routes.iter().zip(&self.pieces) {
            for stop in &piece.contracted_stops {
                // Only a stop of a shipment that is cut has no fixed edge to keep it on its piece.
                let need = match stop.fixed_edge.is_pin() {
                    true => None,
                    false => needs.met_by(|vehicle| vehicle == route.vehicle),
                };
                let node = numbers[&stop.node];
                contraction.stops.push(ContractedStop { node, need, ..stop.clone() });
            }
        }
        needs.write_to(&mut fleet);
        let instance = whole
            .restrict(&nodes, fleet, &contraction)
            .with_max_vehicles(routes.len() + self.further_routes);
        for route in
            routes.iter_mut().filter(|_| instance.has_fixed_edges() || self.route_surcharge > 0.0)
        {
            *route = Route::new(&instance, route.vehicle, std::mem::take(&mut route.stops));
        }
        let plan = Plan::new(&instance, routes);
        LocalProblem { instance, plan, nodes, numbers, vehicles }
    }
}

/// Shares out the plan's spare vehicles. Each goes to one subproblem only, so that the plans
/// together never exceed the fleet. If any subproblems are infeasible, they get all.
fn distribute_spare_vehicles(
    instance: &Instance,
    plan: &Plan,
    parts: &mut [Subproblem],
    random: &mut Random,
) {
    let all_feasible = plan.score().is_feasible();
    let mut recipients: Vec<_> =
        parts.iter_mut().filter(|part| all_feasible || !part.plan.score().is_feasible()).collect();
    let spare = SpareVehicles::new(instance, &plan.routes);
    for vehicle in 0..instance.fleet.len() {
        let (first, count) = (random.below(recipients.len()), recipients.len());
        recipients.rotate_left(first);
        for (turn, part) in recipients.iter_mut().enumerate() {
            if let Some(share) = &mut part.fleet[vehicle].count {
                *share += (spare.unused(vehicle) + count - 1 - turn) / count;
            }
        }
    }
    share_further_routes(parts, spare.further_routes());
}

/// Shares out the number of routes that a plan may still gain. If those are few, the subproblems
/// that are infeasible or have unserved tasks are the first to get one.
pub fn share_further_routes(parts: &mut [Subproblem], routes: usize) {
    let mut parts: Vec<_> = parts.iter_mut().collect();
    parts.sort_by_cached_key(|part| (part.plan.score().is_feasible(), part.unserved.is_empty()));
    let count = parts.len();
    for (turn, part) in parts.iter_mut().enumerate() {
        part.further_routes = (routes + count - 1 - turn) / count;
    }
}

/// Gives each unserved task to the subproblem of its nearest served neighbour. A wanted task
/// sometimes goes to a random subproblem, since the room or the skill that it needs may be
/// elsewhere.
fn distribute_unserved(
    instance: &Instance,
    neighbours: &Neighbours,
    plan: &Plan,
    parts: &mut [Subproblem],
    random: &mut Random,
) {
    let leaders = plan.unserved(instance);
    if leaders.is_empty() {
        return;
    }
    let (route_of, mut part_of) = (plan.route_of(instance), vec![0; plan.routes.len()]);
    for (index, part) in parts.iter().enumerate() {
        part.routes.iter().for_each(|&route| part_of[route] = index);
    }
    for leader in leaders {
        let near = neighbours.of(leader).iter().find_map(|&other| route_of[other as usize]);
        let anywhere = instance.tasks.is_wanted(leader)
            && random.chance(DECOMPOSITION.unserved_anywhere_chance);
        let near = near.filter(|_| !anywhere).map(|route| part_of[route as usize]);
        parts[near.unwrap_or_else(|| random.below(parts.len()))].unserved.push(leader);
    }
}

/// A subproblem as an instance and a plan, with its nodes renumbered.
pub struct LocalProblem {
    pub instance: Instance,
    pub plan: Plan,
    /// By local node, its number in the whole instance.
    pub nodes: Vec<Node>,
    /// The inverse of `nodes`.
    numbers: FxHashMap<Node, Node>,
    /// By local vehicle type, its index in the whole fleet.
    vehicles: Vec<usize>,
}

impl LocalProblem {
    /// The local number of a customer of the whole problem, if it takes part.
    #[inline]
    pub fn number(&self, customer: Node) -> Option<Node> {
        self.numbers.get(&customer).copied()
    }

    /// A local plan in the numbering of the whole problem.
    pub fn to_whole_problem(&self, mut plan: Plan) -> Plan {
        plan.routes.iter_mut().for_each(|route| route.vehicle = self.vehicles[route.vehicle]);
        renumbered(plan, |stop| self.nodes[stop as usize])
    }
}

fn renumbered(mut plan: Plan, number: impl Fn(Node) -> Node) -> Plan {
    let stops = plan.routes.iter_mut().flat_map(|route| &mut route.stops);
    stops.for_each(|stop| *stop = number(*stop));
    plan
}
