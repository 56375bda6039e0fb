//! The receiver with a candidate applied, and with every unplaced task on a route again.

use super::candidate::Candidate;
use super::context::Crossover;
use super::parent::{NONE, Parent};
use super::route_changes::RouteChanges;
use crate::evaluate::permits;
use crate::problem::{Instance, Node, Route, SpareVehicles, Task, VehicleType};
use crate::tuning::CROSSOVER;

/// A plan that is held as its differences from the receiver. The receiver's routes keep their
/// indices as numbers, and `routes[i]` has the number `first_new() + i`.
pub struct Offspring<'a> {
    pub receiver: &'a Parent,
    /// The indices of the receiver's routes that are not part of the offspring.
    pub removed: Vec<usize>,
    /// The new routes, which may be infeasible.
    pub routes: Vec<Route>,
    pub spare: SpareVehicles,
    /// The customers at changed edges.
    pub changed_customers: Vec<Node>,
    /// By customer, the number of the route that serves its task.
    route_numbers: Vec<u32>,
}

impl<'a> Offspring<'a> {
    /// None if the candidate has too many unplaced tasks, or no vehicle may serve one of them.
    pub fn new(crossover: &Crossover, receiver: &'a Parent, candidate: Candidate) -> Option<Self> {
        let Candidate { removed, routes, spare, unplaced, changed_customers, .. } = candidate;
        let (instance, route_numbers) = (crossover.instance, receiver.route_indices.clone());
        let mut offspring = Self {
            receiver,
            removed: Vec::new(),
            routes: Vec::new(),
            spare,
            changed_customers,
            route_numbers,
        };
        removed.into_iter().for_each(|number| offspring.remove_route(instance, number));
        routes.into_iter().for_each(|route| _ = offspring.push(instance, route));
        let placed = unplaced.len() <= CROSSOVER.most_unplaced_tasks
            && unplaced
                .into_iter()
                .all(|customer| offspring.insert_task(crossover, customer).is_some());
        placed.then_some(offspring)
    }

    pub fn route_of(&self, customer: Node) -> Option<usize> {
        Some(self.route_numbers[customer as usize])
            .filter(|&number| number != NONE)
            .map(|number| number as usize)
    }

    /// The number of the first new route.
    pub fn first_new(&self) -> usize {
        self.receiver.plan.routes.len()
    }

    pub fn route(&self, number: usize) -> &Route {
        self.receiver
            .plan
            .routes
            .get(number)
            .unwrap_or_else(|| &self.routes[number - self.first_new()])
    }

    /// Returns the index in `routes` of the route with this number. A route of the receiver is
    /// first copied there, so that it can be changed.
    pub fn make_editable(&mut self, instance: &Instance, number: usize) -> usize {
        number.checked_sub(self.first_new()).unwrap_or_else(|| {
            self.removed.push(number);
            self.push(instance, self.receiver.plan.routes[number].clone())
        })
    }

    /// The changes to the receiver. None if there are none, or if a new route is infeasible.
    pub fn into_changes(self, instance: &Instance) -> Option<RouteChanges> {
        let Self { receiver, mut removed, mut routes, .. } = self;
        routes.retain(|route| {
            let same = receiver
                .route_of(route.stops[0])
                .filter(|&index| receiver.plan.routes[index] == *route);
            removed.retain(|&index| Some(index) != same);
            same.is_none()
        });
        let old: Vec<_> =
            removed.into_iter().map(|index| receiver.plan.routes[index].clone()).collect();
        let feasible = routes.iter().all(|route| route.score.is_feasible());
        (feasible && old.len() + routes.len() > 0).then(|| RouteChanges::new(instance, old, routes))
    }

    fn remove_route(&mut self, instance: &Instance, number: usize) {
        self.removed.push(number);
        assign(instance, &mut self.route_numbers, &self.receiver.plan.routes[number].stops, NONE);
    }

    fn push(&mut self, instance: &Instance, route: Route) -> usize {
        let number = self.first_new() + self.routes.len();
        assign(instance, &mut self.route_numbers, &route.stops, number as u32);
        self.routes.push(route);
        self.routes.len() - 1
    }

    /// Inserts a customer's task beside a neighbour or on a new route, whichever has the lowest
    /// price. The route may become infeasible. None if no vehicle may serve the task.
    fn insert_task(&mut self, crossover: &Crossover, customer: Node) -> Option<()> {
        let instance = crossover.instance;
        let added = match instance.task(customer) {
            Task::Shipment(pair) => pair.to_vec(),
            _ => vec![customer],
        };
        let beside = self.places(crossover, customer).into_iter().map(|(number, at)| {
            let Route { vehicle, stops, .. } = self.route(number);
            (
                Some(number),
                *vehicle,
                inserted(instance, &instance.fleet[*vehicle], stops, at, &added),
            )
        });
        let alone = instance.likely_vehicles(&self.spare, &added).into_iter();
        let alone = alone.map(|vehicle| (None, vehicle, added.clone()));
        let is_permitted = |(_, vehicle, stops): &(_, usize, Vec<_>)| {
            permits(instance, &instance.fleet[*vehicle], stops)
        };
        let priced = if !instance.is_plain() { CROSSOVER.exactly_priced_insertions } else { 1 };
        let excess_price = crossover.excess_price(customer);
        let price = |(number, vehicle, stops): (Option<usize>, _, _)| {
            let route = Route::new(instance, vehicle, stops);
            let change = route.score - number.map(|old| self.route(old).score).unwrap_or_default();
            (change.cost + excess_price * change.excess, number, route)
        };
        let insertions =
            beside.filter(is_permitted).take(priced).chain(alone.filter(is_permitted)).map(price);
        let (_, number, route) = insertions.min_by(|a, b| a.0.total_cmp(&b.0))?;
        if let Some(number) = number {
            let index = self.make_editable(instance, number);
            let number = (self.first_new() + index) as u32;
            assign(instance, &mut self.route_numbers, &added, number);
            self.routes[index] = route;
        } else {
            self.spare.take(route.vehicle);
            self.push(instance, route);
        }
        Some(())
    }

    /// The route numbers and positions beside a customer's neighbours, sorted by the cost of the
    /// detour plus the penalty on added overload.
    fn places(&self, crossover: &Crossover, customer: Node) -> Vec<(usize, usize)> {
        let (instance, mut places) = (crossover.instance, Vec::new());
        let near = crossover.neighbours.of(customer).iter();
        for (other, number) in near
            .filter_map(|&other| Some((other, self.route_of(other)?)))
            .take(CROSSOVER.insertion_neighbours)
        {
            let Route { vehicle, stops, .. } = self.route(number);
            let Some(at) = stops.iter().position(|&stop| stop == other) else { continue };
            let (vehicle, demand) =
                (&instance.fleet[*vehicle], instance.demands[customer as usize]);
            let load: f64 = stops.iter().map(|&stop| instance.demands[stop as usize]).sum();
            let overload = vehicle.overload(load + demand) - vehicle.overload(load);
            let load_price = crossover.penalties[customer as usize].load * overload;
            let detour_cost =
                |at| vehicle.distance_cost * detour(instance, vehicle, stops, at, customer);
            places.extend([at, at + 1].map(|at| (load_price + detour_cost(at), (number, at))));
        }
        places.sort_by(|a, b| a.0.total_cmp(&b.0));
        places.dedup();
        places.into_iter().map(|(_, place)| place).collect()
    }
}

/// Records `number` as the route of every customer of the tasks at `stops`.
fn assign(instance: &Instance, route_numbers: &mut [u32], stops: &[Node], number: u32) {
    for &stop in stops.iter().filter(|&&stop| stop as usize >= instance.depots) {
        instance
            .task(stop)
            .customers()
            .iter()
            .for_each(|&member| route_numbers[member as usize] = number);
    }
}

/// `stops` with `added[0]` inserted at index `at`. A shipment's delivery, `added[1]`, goes to the
/// later position with the shortest detour.
fn inserted(
    instance: &Instance,
    vehicle: &VehicleType,
    stops: &[Node],
    at: usize,
    added: &[Node],
) -> Vec<Node> {
    let mut stops = [&stops[..at], &added[..1], &stops[at..]].concat();
    if let Some(&delivery) = added.get(1) {
        let price = |&at: &usize| detour(instance, vehicle, &stops, at, delivery);
        let best = (at + 1..=stops.len()).min_by(|a, b| price(a).total_cmp(&price(b)));
        stops.insert(best.unwrap_or(at + 1), delivery);
    }
    stops
}

/// The distance that a customer adds to a vehicle's route, at index `at` of its stops.
fn detour(
    instance: &Instance,
    vehicle: &VehicleType,
    stops: &[Node],
    at: usize,
    customer: Node,
) -> f64 {
    let [start, end] = instance.ends(vehicle);
    let from = stops.get(at.wrapping_sub(1)).copied().unwrap_or(start);
    let to = stops.get(at).copied().unwrap_or(end);
    let leg = |from, to| instance.distance_by(vehicle.extras.profile, from, to);
    leg(from, customer) + leg(customer, to) - leg(from, to)
}
