//! The least that reinserting each task is expected to cost. A step gives up once its change so far
//! plus the floors of its remaining tasks reaches its limit.

use super::unserved::is_unserved;
use crate::problem::{Features, Instance, Node, Task, entry, smaller};
use crate::search::ruin::MOST_REMOVED;
use crate::search::simd::Legs;
use crate::search::state::{Model, Tour, Tours, bits};
use crate::tuning::RUIN_RECREATE;

pub struct CostFloors {
    by_node: Vec<f64>,
    /// By node, the least cost of its service on any vehicle. Empty if that is not paid for.
    service_costs: Vec<f64>,
}

impl CostFloors {
    pub fn new(instance: &Instance) -> Self {
        let service_costs = match instance.has(Features::PAID_SERVICE) {
            true => instance.least_service(|vehicle| vehicle.extras.service_cost),
            false => Vec::new(),
        };
        Self { by_node: vec![0.0; instance.demands.len()], service_costs }
    }

    /// Estimates each customer's floor from its present legs, on the tours of the bit mask `used`.
    #[inline(never)]
    pub fn update<L: Legs, M: Model>(&mut self, tours: &Tours<L, M>, used: u64) {
        for tour in bits(used).map(|slot| &tours.tours[slot]) {
            let (nodes, legs) = (tour.stops.nodes(), tour.stops.legs());
            let (rate, wage) = (tours.leg_rate(tour), tours.vehicle_of(tour).extras.duration_cost);

            for at in 1..=tour.size() {
                let shortcut = tours.legs_of(tour.vehicle).between(nodes[at - 1], nodes[at + 1]);
                let detour = (legs[at - 1] + legs[at] - shortcut).min(legs[at - 1]).min(legs[at]);
                self.by_node[nodes[at] as usize] =
                    RUIN_RECREATE.cost_floor_share * rate * f64::from(detour)
                        + wage * tours.route_of(tour).service(nodes[at])
                        + entry(&self.service_costs, nodes[at]);
            }
        }
    }

    /// For each of the `leaders` that a ruin has left, the least that serving its task is expected
    /// to change the price by.
    #[inline(always)]
    pub fn of<L: Legs, M: Model>(
        &self,
        tours: &Tours<L, M>,
        leaders: &[Node],
    ) -> [f64; MOST_REMOVED] {
        let (instance, objective, mut floors) =
            (tours.instance, &tours.objective, [0.0; MOST_REMOVED]);
        let is_simple = !(tours.has(Features::TASKS) || tours.has_hard_limits());
        let of_task = |leader: Node| -> f64 {
            let task = instance.task(leader);
            let served = task.customers().iter().filter(|&&node| tours.position(node).is_some());
            served.map(|&node| self.by_node[node as usize]).sum()
        };
        for (floor, &leader) in floors.iter_mut().zip(leaders) {
            *floor = if is_simple { self.by_node[leader as usize] } else { of_task(leader) };
        }
        let floors_in_use = &mut floors[..leaders.len()];
        if tours.has(Features::PAID_HOURS) {
            // Where a vehicle waits, removing a stop saves no wages and putting it back costs none.
            let cost = |tour: &Tour| {
                let service =
                    if tours.has(Features::PAID_SERVICE) { tour.preference_cost } else { 0.0 };
                tours.vehicle_of(tour).distance_cost * tour.distance + tour.hours_cost + service
            };
            let saving = |&slot: &usize| cost(&tours.saved[slot]) - cost(&tours.tours[slot]);
            let (saved, all) =
                (tours.edited.iter().map(saving).sum::<f64>(), floors_in_use.iter().sum());
            if saved < all {
                floors_in_use.iter_mut().for_each(|floor| *floor *= (saved / all).max(0.0));
            }
        }
        if tours.has_values() {
            for (floor, &leader) in floors_in_use.iter_mut().zip(leaders) {
                *floor -= expected_value(tours, instance.task(leader));
                *floor = if objective.may_stay_out(instance, leader) {
                    smaller(*floor, 0.0)
                } else {
                    *floor
                };
            }
        }
        floors
    }
}

/// The value that serving a task is expected to bring. For a task that was unserved, the cost is
/// unknown, so only a share of its prize counts.
#[inline(always)]
fn expected_value<L: Legs, M: Model>(tours: &Tours<L, M>, task: Task) -> f64 {
    let value = |node: Node| tours.value(node);
    let served = task.customers().iter().filter(|&&node| tours.position(node).is_some());
    match task {
        _ if !is_unserved(tours, task) => served.map(|&node| value(node)).sum(),
        Task::Shipment([pickup, delivery]) => value(pickup) + value(delivery),
        _ if tours.objective.hard => value(task.leader()),
        _ => value(task.leader()) * RUIN_RECREATE.expected_prize_share,
    }
}
