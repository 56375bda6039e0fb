//! Moves by which the tours of a mixed fleet change their vehicle types.

use crate::problem::Node;
use crate::random::Random;
use crate::search::simd::Legs;
use crate::search::state::{Model, Tours};
use crate::tuning::MOVES;

/// Changes vehicles at random after a ruin. Greedy insertion would never do so, since the change
/// pays off only once the tours are refilled. Returns whether `node` was inserted, into a tour of
/// its own.
#[inline(never)]
pub fn change_vehicle_at_random<L: Legs, M: Model>(
    tours: &mut Tours<L, M>,
    used: u64,
    node: Node,
    random: &mut Random,
) -> bool {
    let slot = tours.edited[random.below(tours.edited.len())];
    let drawn = random.below(tours.spare.types().count());
    let Some(mut vehicle) = tours.spare.types().nth(drawn) else { return false };
    let free = used.trailing_ones() as usize;
    let opens = free < tours.tours.len() && random.chance(MOVES.open_tour_chance);
    if opens && random.chance(MOVES.change_both_chance) {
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

/// Gives each edited tour its cheapest vehicle: its present one, a spare one, or that of another
/// edited tour in a swap.
#[inline(always)]
pub fn choose_vehicles<L: Legs, M: Model>(tours: &mut Tours<L, M>) {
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

/// Gives the tour of `centre` a spare vehicle, or swaps its vehicle with another tour's, in the
/// full model. Returns whether it did.
#[inline(never)]
pub fn reassign_vehicle<L: Legs, M: Model>(
    tours: &mut Tours<L, M>,
    centre: Node,
    neighbours: &[Node],
    random: &mut Random,
) -> bool {
    let slot_of = |customer: Node| tours.position(customer).map(|position| position.tour as usize);
    let Some(slot) = slot_of(centre).filter(|_| tours.instance.customers().contains(&centre))
    else {
        return false;
    };
    let near = neighbours.get(random.below(MOVES.swaps_per_neighbour_swap * neighbours.len()));
    let anywhere = tours.instance.customers().nth(random.below(tours.instance.customers().len()));
    let partner = near
        .copied()
        .or(anywhere)
        .and_then(slot_of)
        .filter(|_| random.chance(MOVES.swap_vehicles_chance));
    let drawn = random.below(tours.spare.types().count());
    let old = tours.tours[slot].vehicle;
    let new = partner.map(|other| tours.tours[other].vehicle).or(tours.spare.types().nth(drawn));
    let Some(new) = new.filter(|&new| new != old) else { return false };
    tours.set_vehicle(slot, new);
    partner.into_iter().for_each(|other| tours.set_vehicle(other, old));
    true
}
