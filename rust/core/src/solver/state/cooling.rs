//! The temperature: it falls over the whole run, and follows the local density of customers.

use crate::problem::{Instance, Node, Plan};
use crate::search::Neighbours;
use crate::solver::settings::Schedule;
use crate::workers::Halt;

/// The heat at the start and at the end of a run, in typical legs.
const FIRST_HEAT: f64 = 4.0;
const LAST_HEAT: f64 = 0.08;
/// A run with fewer steps for each customer than this ends warmer, up to a limit: it has no time
/// for the small gains that only the cold finds.
const SHORT_RUN: f64 = 1_000.0;
const WARMEST_LAST_HEAT: f64 = 0.3;
/// From this share of the run on, the search is all but a descent.
const QUENCH: f64 = 0.99;
/// Prizes start this share higher, and come down to their worth by this share of the run.
const FIRST_LURE: f64 = 0.5;
const LURING: f64 = 0.4;
/// The ants' tolls in turn, as shares of a route's mean cost, for this share of their cooling.
const TOLLS: [f64; 5] = [0.0, 0.3, 0.7, 0.15, 1.5];
const TOLLING: f64 = 0.7;
/// The temperature around a customer follows its distance to this many neighbours, to this power.
const SPACING_NEIGHBOURS: usize = 8;
const SPACING_POWER: f32 = 0.4;

pub struct Cooling {
    /// What a typical leg costs near each node.
    pub scales: Vec<f32>,
    /// The cost that a scale of 1 stands for.
    pub typical_leg: f64,
}

impl Cooling {
    /// After a halt, it is not fit for a round.
    pub fn new(instance: &Instance, neighbours: &Neighbours, plan: &Plan, halt: &Halt) -> Self {
        let spacing = |node: Node| {
            let near = neighbours.of(node).iter().take(SPACING_NEIGHBOURS);
            near.map(|&other| instance.distance(node, other).min(instance.distance(other, node)))
                .sum()
        };
        let spacings: Vec<f64> = halt.cut(0..instance.nowhere()).map(spacing).collect();
        let mean = (spacings.iter().sum::<f64>() / spacings.len() as f64).max(f64::MIN_POSITIVE);
        let scale = |spacing: f64| libm::powf((0.05 + 0.95 * spacing / mean) as f32, SPACING_POWER);
        Self {
            scales: spacings.into_iter().map(scale).collect(),
            typical_leg: match plan.routes.is_empty() {
                true => instance.fleet[0].distance_cost * mean / SPACING_NEIGHBOURS as f64,
                false => mean_leg_cost(instance, plan),
            },
        }
    }

    /// The temperature around each of `nodes`, at some `temperature` in typical legs.
    pub fn local_temperatures(&self, nodes: &[Node], temperature: f64) -> Vec<f64> {
        nodes
            .iter()
            .map(|&node| temperature * self.typical_leg * f64::from(self.scales[node as usize]))
            .collect()
    }

    /// The heat after a share of the run.
    pub fn temperature(&self, Schedule { progress, budget, .. }: Schedule) -> f64 {
        if progress > QUENCH {
            return 0.2 * LAST_HEAT;
        }
        let last = (LAST_HEAT * (SHORT_RUN / budget).sqrt()).clamp(LAST_HEAT, WARMEST_LAST_HEAT);
        FIRST_HEAT * libm::pow(last / FIRST_HEAT, progress)
    }

    /// The heat of a subproblem that breaks a limit. Room is found by moves that gain nothing
    /// themselves, so it is tried ever hotter, until the run must settle for what it has.
    pub fn repair_temperature(&self, schedule: Schedule, round: usize) -> f64 {
        let doublings = if schedule.progress < 0.7 { round / 3 % 6 } else { 0 };
        self.temperature(schedule) * f64::from(1 << doublings)
    }
}

/// The factor on prizes. A route may pay only once it is full, so they count for more at first:
/// routes that do not pay then dwindle, which is far easier than growing one.
pub fn prize_factor(schedule: Schedule) -> f64 {
    1.0 + FIRST_LURE * (1.0 - schedule.progress / LURING).max(0.0)
}

/// What an ant, by its `number`, takes each of its routes to cost besides. A walk opens a route far
/// more easily than it empties one, so it would mostly end with one too many. Where vehicles differ
/// in size or routes earn prizes, a toll would mislead.
pub fn route_penalty(instance: &Instance, plan: &Plan, number: usize, schedule: Schedule) -> f64 {
    let alike = instance.fleet.iter().all(|vehicle| vehicle.capacity == instance.fleet[0].capacity);
    let applies = alike && instance.extras.prizes.is_empty() && plan.score().is_complete();
    let share = TOLLS[number % TOLLS.len()];
    match applies && schedule.progress < TOLLING {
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
            let (distance, time) = instance.leg(vehicle.terms.profile, leg[0], leg[1]);
            if (distance + time).is_finite() {
                cost += vehicle.distance_cost * distance + vehicle.terms.duration_cost * time;
                legs += 1;
            }
        }
    }
    match cost > 0.0 {
        true => cost / legs as f64,
        false => (0.05 * plan.score().cost / plan.routes.len().max(1) as f64).max(1e-100),
    }
}
