//! Insertion at random, for very small instances. Forbidden legs, detours that save time, and
//! choices of windows and breaks can all hide a route from greedy insertion.

use super::insertion::Insertion;
use crate::evaluate::Addition;
use crate::problem::{Instance, Node, Task};
use crate::random::Random;
use crate::search::simd::Legs;
use crate::search::state::{Model, Tours, bits};
use crate::tuning::RUIN_RECREATE;

/// The probability that a step inserts at random.
pub fn chance(instance: &Instance) -> f64 {
    let crowding =
        (instance.customers().len() as f64 / RUIN_RECREATE.random_insertion_customers).max(1.0);
    let is_small = instance.customers().len() <= RUIN_RECREATE.most_customers_for_random_insertion;
    match !is_small || instance.has_fixed_edges() {
        true => 0.0,
        false => RUIN_RECREATE.random_insertion_chance / (crowding * crowding * crowding),
    }
}

/// Serves the tasks of `leaders` at random places, and leaves out some that may stay unserved.
/// `used` is the bit mask of the tours in use. Returns false if a task finds no vehicle.
#[inline(never)]
pub fn insert_at_random<L: Legs, M: Model>(
    tours: &mut Tours<L, M>,
    leaders: &[Node],
    mut used: u64,
    random: &mut Random,
) -> bool {
    let instance = tours.instance;
    leaders.iter().all(|&leader| {
        let may_stay_out = tours.objective.may_stay_out(instance, leader);
        if may_stay_out && random.chance(RUIN_RECREATE.random_skip_chance) {
            return true;
        }
        insert_task(tours, instance.task(leader), &mut used, random) || may_stay_out
    })
}

fn insert_task<L: Legs, M: Model>(
    tours: &mut Tours<L, M>,
    task: Task,
    used: &mut u64,
    random: &mut Random,
) -> bool {
    let (count, free) = (used.count_ones() as usize, used.trailing_ones() as usize);
    let spare = tours.vehicles.draw(random).filter(|_| tours.vehicles.allow_new_tour());
    let fresh = spare.filter(|_| free < tours.tours.len()).map(|vehicle| (free, Some(vehicle)));
    let drawn = bits(*used).nth(random.below(count + usize::from(fresh.is_some())));
    let Some((slot, vehicle)) = drawn.map(|slot| (slot, None)).or(fresh) else { return false };
    let (size, customers) = (tours.tours[slot].size(), task.customers());
    let (after, node) = (random.below(size + 1), customers[random.below(customers.len())]);
    let addition = match task {
        Task::Shipment([node, delivery]) => Addition {
            after,
            node,
            second: Some((after + random.below(size + 1 - after), delivery)),
        },
        _ => Addition::single(after, node),
    };
    tours.accept(&Insertion::new(0.0, slot, vehicle, addition));
    let reloads = &tours.vehicle_of(&tours.tours[slot]).extras.reloads;
    if let Some(&depot) =
        reloads.get(random.below(RUIN_RECREATE.random_tasks_per_reload * reloads.len()))
    {
        let at = random.below(tours.tours[slot].size());
        tours.rewrite([slot], |_, [before], after| {
            after.extend_from_slice(before);
            after.insert(at, depot);
        });
    }
    *used |= 1 << slot;
    true
}
