//! How the pheromone steers an annealed ant: through the order of each customer's neighbours.

use super::{ColonySettings, Pheromone};
use crate::model::{Instance, Neighbours};

/// The `fast` preset keeps a trail to this many of each customer's neighbours.
pub const TRAILS: usize = 20;

/// Annealed ants feel this share of α. With all of it they would only repeat the best plan.
const TEMPERING: f64 = 0.2;

/// Ranks each customer's nearest neighbours as equation 9 ranks merges, by `τ^α / rank^β`. Ruin,
/// reinsertion and links all work down these lists, so they try first what other plans have tried.
pub fn familiar_first(
    neighbours: &mut Neighbours,
    instance: &Instance,
    pheromone: &Pheromone,
    settings: &ColonySettings,
) {
    let biases: Vec<_> =
        (0..TRAILS as u32).map(|rank| -settings.beta * libm::log(f64::from(rank + 1))).collect();
    let alpha = settings.alpha * TEMPERING;
    let mut keyed = Vec::new();
    for customer in instance.customers() {
        let row = neighbours.of_mut(customer);
        keyed.clear();
        keyed.extend(row.iter().zip(&biases).map(|(&other, bias)| {
            let back = instance.is_directed().then(|| pheromone.arc(other, customer));
            let arcs = [pheromone.arc(customer, other), back.flatten()];
            let log = arcs
                .into_iter()
                .flatten()
                .map(|arc| pheromone.trails.logs[arc])
                .fold(0.0, f64::max);
            (alpha * log + bias, other)
        }));
        keyed.sort_by(|a, b| b.0.total_cmp(&a.0));
        row.iter_mut().zip(&keyed).for_each(|(place, &(_, other))| *place = other);
    }
}
