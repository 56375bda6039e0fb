//! The temperature: it falls over the whole run, and follows the local density of customers.

use crate::model::{Instance, Neighbours, Node, Plan};
use crate::t;

pub struct Cooling {
    /// What a typical leg costs near each node.
    scales: Vec<f32>,
    /// The cost that a scale of 1 stands for.
    pub unit: f64,
}

impl Cooling {
    pub fn new(instance: &Instance, neighbours: &Neighbours, plan: &Plan) -> Self {
        let spacing = |node: Node| {
            let near = neighbours.of(node).iter().take(t!("SPN", 8) as usize);
            near.map(|&other| instance.distance(node, other).min(instance.distance(other, node)))
                .sum()
        };
        let spacings: Vec<f64> = (0..instance.demands.len() as Node).map(spacing).collect();
        let mean = (spacings.iter().sum::<f64>() / spacings.len() as f64).max(f64::MIN_POSITIVE);
        let scale = |spacing: f64| {
            libm::powf((0.05 + 0.95 * spacing / mean) as f32, t!("GAMMA", 0.4) as f32)
        };
        Self {
            scales: spacings.into_iter().map(scale).collect(),
            unit: typical_leg(instance, plan),
        }
    }

    /// The temperature around each of `nodes`, at some `heat` in typical legs.
    pub fn temperatures(&self, nodes: &[Node], heat: f64) -> Vec<f64> {
        nodes.iter().map(|&node| heat * self.unit * f64::from(self.scales[node as usize])).collect()
    }
}

/// The heat after a share of the run.
pub fn heat(progress: f64) -> f64 {
    let (first, last) = (t!("T0", 4), t!("T1", 0.08));
    if progress > t!("QUENCH", 0.99) {
        return 0.2 * last;
    }
    first * libm::pow(last / first, progress)
}

/// The heat of a subproblem that breaks a limit. Room is found by moves that gain nothing
/// themselves, so it is tried ever hotter, until the run must settle for what it has.
pub fn repair_heat(progress: f64, round: usize) -> f64 {
    let doublings = if progress < 0.7 { round / 3 % 6 } else { 0 };
    heat(progress) * f64::from(1 << doublings)
}

/// The mean cost of a leg between two customers, or a share of a route's if there is no such leg.
fn typical_leg(instance: &Instance, plan: &Plan) -> f64 {
    let (mut cost, mut legs) = (0.0, 0);
    for route in &plan.routes {
        let distance: f64 =
            route.stops.windows(2).map(|leg| instance.distance(leg[0], leg[1])).sum();
        cost += instance.fleet[route.vehicle].distance_cost * distance;
        legs += route.stops.len() - 1;
    }
    match cost > 0.0 {
        true => cost / legs as f64,
        false => (0.05 * plan.score().cost / plan.routes.len().max(1) as f64).max(1e-100),
    }
}
