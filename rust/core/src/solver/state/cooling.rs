//! The temperature, which falls as an ant is annealed and is higher where customers are sparse; and
//! the prize factor and the route surcharge, which guide the early part of the cooling.

use crate::problem::{Instance, Node, Plan};
use crate::search::Neighbours;
use crate::solver::settings::Schedule;
use crate::tuning::COOLING;
use crate::workers::Halt;

pub struct Cooling {
    /// By node, the factor on the temperature around it. It is 1 at the mean spacing of customers.
    pub scales: Vec<f32>,
    /// The cost of a typical leg, which is the unit of temperatures.
    pub typical_leg: f64,
    /// The temperature at progress 0, in typical leg costs.
    first_temperature: f64,
}

impl Cooling {
    /// Takes the typical leg and the size of a route from `plan`. After a halt the scales may be
    /// incomplete, and no round may use them.
    pub fn new(instance: &Instance, neighbours: &Neighbours, plan: &Plan, halt: &Halt) -> Self {
        let spacing = |node: Node| {
            let near = neighbours.of(node).iter().take(COOLING.spacing_neighbours);
            near.map(|&other| instance.distance(node, other).min(instance.distance(other, node)))
                .sum()
        };
        let spacings: Vec<f64> = halt.cut(0..instance.nowhere()).map(spacing).collect();
        let mean = (spacings.iter().sum::<f64>() / spacings.len() as f64).max(f64::MIN_POSITIVE);
        let scale = |spacing: f64| {
            libm::powf(
                (COOLING.scale_base + (1.0 - COOLING.scale_base) * spacing / mean) as f32,
                COOLING.scale_power,
            )
        };
        let route_size = plan.stop_count() as f64 / plan.routes.len().max(1) as f64;
        let [lowest, highest] = COOLING.first_temperatures;
        Self {
            first_temperature: (COOLING.first_temperature_factor * route_size.sqrt())
                .clamp(lowest, highest),
            scales: spacings.into_iter().map(scale).collect(),
            typical_leg: match plan.routes.is_empty() {
                true => instance.fleet[0].distance_cost * mean / COOLING.spacing_neighbours as f64,
                false => mean_leg_cost(instance, plan),
            },
        }
    }

    /// The temperature around each of `nodes` in units of cost, given one in typical leg costs.
    pub fn local_temperatures(&self, nodes: &[Node], temperature: f64) -> Vec<f64> {
        nodes
            .iter()
            .map(|&node| temperature * self.typical_leg * f64::from(self.scales[node as usize]))
            .collect()
    }

    /// The temperature at the schedule's progress, in typical leg costs:
    /// `first × (last / first)^progress`.
    pub fn temperature(&self, Schedule { progress, budget, .. }: Schedule) -> f64 {
        if progress > COOLING.quench_progress {
            return COOLING.quench_factor * COOLING.last_temperature;
        }
        let last = (COOLING.last_temperature * (COOLING.short_budget / budget).sqrt())
            .clamp(COOLING.last_temperature, COOLING.highest_last_temperature);
        self.first_temperature * libm::pow(last / self.first_temperature, progress)
    }

    /// The temperature of an infeasible subproblem, in typical leg costs. Making room takes moves
    /// that gain nothing themselves, so the temperature doubles every few rounds and then starts
    /// over. Late in the cooling it is the ordinary one.
    pub fn infeasible_temperature(&self, schedule: Schedule, round: usize) -> f64 {
        let doublings = match schedule.progress < COOLING.hot_infeasible_until {
            true => round / COOLING.rounds_per_doubling % COOLING.infeasible_levels,
            false => 0,
        };
        self.temperature(schedule) * f64::from(1 << doublings)
    }
}

/// The factor on prizes, which falls to 1. A route may pay only once it is full, so prizes count
/// for more at first. Routes that do not pay then dwindle, which is far easier than growing one.
pub fn prize_factor(schedule: Schedule) -> f64 {
    1.0 + COOLING.first_prize_bonus * (1.0 - schedule.progress / COOLING.prize_bonus_until).max(0.0)
}

/// The extra cost that the ant with this `number` sees on each route. The annealing opens a route
/// far more easily than it empties one, so it would mostly end with one too many. The penalty is 0
/// where vehicles differ in size or routes earn prizes, since it would mislead there.
pub fn route_surcharge(instance: &Instance, plan: &Plan, number: usize, schedule: Schedule) -> f64 {
    let alike = instance.fleet.iter().all(|vehicle| vehicle.capacity == instance.fleet[0].capacity);
    let applies = alike && instance.extras.prizes.is_empty() && plan.score().is_complete();
    let share = COOLING.route_surcharges[number % COOLING.route_surcharges.len()];
    match applies && schedule.progress < COOLING.route_surcharge_until {
        true => share * plan.score().cost / plan.routes.len().max(1) as f64,
        false => 0.0,
    }
}

/// The mean cost of a leg between two customers, or a share of a route's if there is no such leg.
fn mean_leg_cost(instance: &Instance, plan: &Plan) -> f64 {
    let (mut cost, mut legs) = (0.0, 0);
    for route in &plan.routes {
        let vehicle = &instance.fleet[route.vehicle];
        for leg in route.stops.windows(2) {
            let (distance, time) = instance.leg(vehicle.extras.profile, leg[0], leg[1]);
            if (distance + time).is_finite() {
                cost += vehicle.distance_cost * distance + vehicle.extras.duration_cost * time;
                legs += 1;
            }
        }
    }
    match cost > 0.0 {
        true => cost / legs as f64,
        false => (COOLING.fallback_leg_share * plan.score().cost / plan.routes.len().max(1) as f64)
            .max(1e-100),
    }
}
