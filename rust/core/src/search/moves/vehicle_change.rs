//! Moves by which the tours of a mixed fleet change their vehicle types.

use crate::evaluate::constraints::skills;
use crate::evaluate::permits;
use crate::problem::{Features, FixedEdge, Node};
use crate::random::Random;
use crate::search::ruin::{MOST_REMOVED, remove_whole_tasks};
use crate::search::simd::Legs;
use crate::search::state::{Model, Tour, Tours};
use crate::tuning::MOVES;

/// Now and then puts a ruined tour on a spare vehicle, or returns a vehicle on which the step is to
/// open a new tour, or both. Greedy insertion would do neither, since the change pays off only once
/// the tours are refilled. `leaders` are the step's tasks.
#[inline(always)]
pub fn change_vehicles_at_random<L: Legs, M: Model>(
    tours: &mut Tours<L, M>,
    leaders: &mut Vec<Node>,
    random: &mut Random,
) -> Option<usize> {
    let is_mixed = tours.vehicles.differ_in_size || tours.vehicles.differ_in_extras;
    let chance = match tours.vehicles.differ_in_size {
        true => MOVES.vehicle_change_chance,
        false if is_mixed || tours.has(Features::TASKS) => MOVES.equal_vehicle_change_chance,
        false => return None,
    };
    if !random.chance(chance) {
        return None;
    }
    let opens = !is_mixed || random.chance(MOVES.open_tour_chance);
    // With both changes, one large vehicle can give way to two small ones.
    if is_mixed && (!opens || random.chance(MOVES.change_both_chance)) {
        change_ruined_tour(tours, leaders, random);
    }
    tours.vehicles.draw(random).filter(|_| opens)
}

/// Puts a ruined tour on a spare vehicle. The tasks which that vehicle may not serve join the
/// `leaders`, unless they are too many.
#[inline(never)]
fn change_ruined_tour<L: Legs, M: Model>(
    tours: &mut Tours<L, M>,
    leaders: &mut Vec<Node>,
    random: &mut Random,
) {
    let Some(&slot) = tours.edited.get(random.below(tours.edited.len())) else { return };
    let Some(vehicle) = tours.vehicles.draw(random) else { return };
    let (instance, nodes) = (tours.instance, tours.tours[slot].stops.nodes());
    let is_barred = |node: Node| {
        instance.is_customer(node) && !skills::serves(instance, &instance.fleet[vehicle], node)
    };
    let barred: Vec<_> = (1..nodes.len() - 1).rev().filter(|&at| is_barred(nodes[at])).collect();
    let is_fixed = |&at: &usize| instance.fixed_edge(nodes[at]) != FixedEdge::None;
    if leaders.len() + barred.len() > MOST_REMOVED || barred.iter().any(is_fixed) {
        return;
    }
    if !barred.is_empty() {
        let mut dropped = Vec::new();
        barred.into_iter().for_each(|at| tours.remove(slot, at, 1, &mut dropped));
        remove_whole_tasks(tours, &mut dropped);
        leaders.append(&mut dropped);
    }
    tours.set_vehicle(slot, vehicle);
}

impl<L: Legs, M: Model> Tours<'_, L, M> {
    /// Whether a vehicle may drive a tour as it is, in the same times and in the same shift or a
    /// longer one. [`Self::price_on`] is then a fair prediction.
    #[inline(always)]
    pub fn may_take_over(&self, vehicle: usize, tour: &Tour) -> bool {
        if !self.vehicles.differ_in_extras {
            return true;
        }
        let (other, current) = (&self.instance.fleet[vehicle], &self.vehicle_of(tour).extras);
        let (new, timing) = (&other.extras, tour.evaluation.timetable.total(&self.route_of(tour)));
        (new.start, new.end, new.profile, new.pace)
            == (current.start, current.end, current.profile, current.pace)
            && (new.service_profile == current.service_profile || !self.has(Features::TIMED))
            && new.shift[0] <= timing.latest.max(current.shift[0])
            && new.shift[1] >= timing.finish.min(current.shift[1])
            && permits(self.instance, other, tour.inner_stops())
    }
}

/// Gives each edited tour its cheapest vehicle: its present one, a spare one, or that of another
/// edited tour in a swap.
#[inline(never)]
pub fn choose_vehicles<L: Legs, M: Model>(tours: &mut Tours<L, M>) {
    for index in 0..tours.edited.len() {
        let slot = tours.edited[index];
        let tour = &tours.tours[slot];
        if tour.size() == 0 {
            continue;
        }
        let price = tours.price_on(tour.vehicle, tour);
        let mut best = (0.0, tour.vehicle, None);
        for vehicle in tours.vehicles.sample() {
            let change = tours.price_on(vehicle, tour) - price;
            if change < best.0 && tours.may_take_over(vehicle, tour) {
                best = (change, vehicle, None);
            }
        }
        for &partner in &tours.edited[index + 1..] {
            let other = &tours.tours[partner];
            if other.size() > 0 && other.vehicle != tour.vehicle {
                let change = tours.price_on(other.vehicle, tour) - price
                    + (tours.price_on(tour.vehicle, other) - tours.price_on(other.vehicle, other));
                if change < best.0
                    && tours.may_take_over(other.vehicle, tour)
                    && tours.may_take_over(tour.vehicle, other)
                {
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

/// Gives the tour of `centre` a spare vehicle, or swaps its vehicle with another tour's. Returns
/// whether it did.
#[inline(never)]
pub fn reassign_vehicle<L: Legs, M: Model>(
    tours: &mut Tours<L, M>,
    centre: Node,
    neighbours: &[Node],
    random: &mut Random,
) -> bool {
    let slot_of = |customer: Node| tours.position(customer).map(|position| position.tour as usize);
    let Some(slot) = slot_of(centre).filter(|_| tours.instance.is_customer(centre)) else {
        return false;
    };
    let near = neighbours.get(random.below(MOVES.swaps_per_neighbour_swap * neighbours.len()));
    let anywhere = tours.instance.customers().nth(random.below(tours.instance.customers().len()));
    let partner = near
        .copied()
        .or(anywhere)
        .and_then(slot_of)
        .filter(|_| random.chance(MOVES.swap_vehicles_chance));
    let old = tours.tours[slot].vehicle;
    let new =
        partner.map(|other| tours.tours[other].vehicle).or_else(|| tours.vehicles.draw(random));
    let Some(new) = new.filter(|&new| new != old) else { return false };
    let may_drive = |vehicle: usize, slot: usize| {
        permits(tours.instance, &tours.instance.fleet[vehicle], tours.tours[slot].inner_stops())
    };
    if !may_drive(new, slot) || partner.is_some_and(|other| !may_drive(old, other)) {
        return false;
    }
    tours.set_vehicle(slot, new);
    partner.into_iter().for_each(|other| tours.set_vehicle(other, old));
    true
}
