//! Refit: tours of a mixed fleet change their vehicles.

use super::legs::Legs;
use super::tours::Tours;
use crate::model::Node;
use crate::random::Random;

/// Makes a random change of vehicles after a ruin, which greedy insertion would never make since
/// it pays off only once the tours are refilled. Returns whether `node` got a tour of its own.
#[inline(always)]
pub fn shake<L: Legs, const P: bool>(
    tours: &mut Tours<L, P>,
    used: u64,
    node: Node,
    random: &mut Random,
) -> bool {
    let slot = tours.edited[random.below(tours.edited.len())];
    let drawn = random.below(tours.spare.types().count());
    let Some(mut vehicle) = tours.spare.types().nth(drawn) else { return false };
    let free = used.trailing_ones() as usize;
    let opens = free < tours.tours.len() && random.chance(0.5);
    if opens && random.chance(0.5) {
        // The ruined tour changes too, so that one large vehicle can give way to two small ones.
        tours.set_vehicle(slot, vehicle);
        let drawn = random.below(tours.spare.types().count());
        let Some(other) = tours.spare.types().nth(drawn) else { return false };
        vehicle = other;
    }
    let slot = if opens { free } else { slot };
    tours.set_vehicle(slot, vehicle);
    let empty = tours.tours[slot].size() == 0;
    if empty {
        tours.insert(slot, 0, node);
    }
    empty
}

/// Gives each edited tour the cheapest spare vehicle, or trades with another edited tour.
#[inline(always)]
pub fn settle<L: Legs, const P: bool>(tours: &mut Tours<L, P>) {
    for index in 0..tours.edited.len() {
        let slot = tours.edited[index];
        let tour = &tours.tours[slot];
        if tour.size() == 0 {
            continue;
        }
        let price = tours.price(tour);
        let mut best = (0.0, tour.vehicle, None);
        for vehicle in tours.spare.types() {
            let change = tours.price_on(vehicle, tour) - price;
            if change < best.0 {
                best = (change, vehicle, None);
            }
        }
        for &partner in &tours.edited[index + 1..] {
            let other = &tours.tours[partner];
            if other.size() > 0 && other.vehicle != tour.vehicle {
                let change = tours.price_on(other.vehicle, tour) - price
                    + (tours.price_on(tour.vehicle, other) - tours.price(other));
                if change < best.0 {
                    best = (change, other.vehicle, Some(partner));
                }
            }
        }
        if let Some(partner) = best.2 {
            tours.set_vehicle(partner, tour.vehicle);
        }
        tours.set_vehicle(slot, best.1);
    }
}
