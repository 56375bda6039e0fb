//! The vehicle for a route of which only the first task is known: the one that would cost least for
//! each stop, if it were filled with average stops.

use crate::evaluate::{permits, preferences};
use crate::problem::{Instance, Node, Score, SpareVehicles};
use crate::search::Neighbours;
use crate::tuning::CONSTRUCTION;

pub struct VehicleChoice<'a> {
    instance: &'a Instance,
    /// The mean distance from a task to a near one.
    leg: f64,
    /// The mean time for such a leg and a service.
    stop_time: f64,
    /// By type, the number of average tasks for which a vehicle has room and time.
    room: Vec<f64>,
}

impl<'a> VehicleChoice<'a> {
    pub fn new(instance: &'a Instance, neighbours: &Neighbours, leaders: &[Node]) -> Self {
        let mean = |value: &dyn Fn(Node) -> f64| {
            leaders.iter().map(|&leader| value(leader)).sum::<f64>() / leaders.len().max(1) as f64
        };
        let near = |leader: Node| neighbours.of(leader).get(1).copied().unwrap_or(leader);
        let leg = mean(&|leader| instance.distance(leader, near(leader)));
        let stop_time = mean(&|leader| {
            instance.travel(leader, near(leader)).abs() + instance.least_service_time(leader)
        });
        let amount = |kind| mean(&|leader| instance.amounts(kind).most(leader));
        let amounts: Vec<_> = (0..instance.load_kinds()).map(amount).collect();
        // `f64::min` ignores the NaN of 0 / 0.
        let room = instance.fleet.iter().map(|vehicle| {
            let [leaving, ending] = instance.start_and_end_windows(vehicle);
            let hours = vehicle.max_duration.min(ending[1] - leaving[0]);
            let by_load =
                amounts.iter().enumerate().map(|(kind, a)| vehicle.capacity_for(kind) / a);
            let by_load = by_load.filter(|_| vehicle.extras.reloads.is_empty());
            by_load.fold(vehicle.extras.max_stops.min(hours / stop_time), f64::min)
        });
        Self { instance, leg, stop_time, room: room.collect() }
    }

    /// A few spare types that may serve the task of `leader`, the best first. `waiting` tasks are
    /// left to fill the route.
    pub fn best_for(
        &self,
        leader: Node,
        waiting: usize,
        spare: &SpareVehicles,
    ) -> impl Iterator<Item = usize> + use<> {
        let (instance, task) = (self.instance, self.instance.task(leader));

        let mut scored = Vec::new();
        for stops in task.alternatives() {
            let summary = instance.summarise(stops);
            let able = spare.types().filter(|&at| permits(instance, &instance.fleet[at], stops));
            scored.extend(able.map(|at| {
                let (vehicle, alone) = (&instance.fleet[at], instance.estimate(at, &summary));
                let tasks = self.room[at].min(waiting as f64).max(1.0);
                let per_task = vehicle.distance_cost * self.leg
                    + vehicle.extras.duration_cost * self.stop_time
                    + preferences::cost_of(instance, at, stops);
                (Score { cost: alone.cost / tasks + per_task, ..alone }, at)
            }));
        }
        scored.sort_by(|a, b| a.0.compare(&b.0));
        scored.into_iter().map(|(_, at)| at).take(CONSTRUCTION.vehicles_tried_per_seed)
    }
}
