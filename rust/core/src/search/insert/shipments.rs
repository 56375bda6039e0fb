//! The cheapest positions for a shipment's pickup and delivery on a tour.

use super::customers::scan;
use super::insertion::{Insertion, InsertionSearch, Target};
use crate::evaluate::Addition;
use crate::evaluate::constraints::skills;
use crate::problem::{Features, Node, larger};
use crate::search::simd::{Lanes, Legs};
use crate::search::state::{Model, Tours};
use crate::tuning::RUIN_RECREATE;

impl InsertionSearch {
    /// The cheaper of `best` and the shipment's insertion into the tour in `slot`, which is in use.
    ///
    /// Each stop is scanned alone. On two different legs, the two are assumed to cost at least the
    /// sum of their rough prices, and on one leg at least the larger.
    #[inline(never)]
    pub fn try_shipment<L: Legs, M: Model>(
        &mut self,
        tours: &Tours<L, M>,
        slot: usize,
        pair @ [pickup, delivery]: [Node; 2],
        mut best: Insertion,
    ) -> Insertion {
        let (instance, tour) = (tours.instance, &tours.tours[slot]);
        if !pair.iter().all(|&node| skills::serves(instance, tours.vehicle_of(tour), node)) {
            return best;
        }
        let value = pair.iter().map(|&node| tours.value_on(tour.vehicle, node)).sum();
        let target = &Target::new(tours, slot, self, value);
        let base = -value - target.avoidable_penalty();
        // A leg to or from one stop may be no leg at all once the other is there. That matters if
        // the leg is forbidden, or in an exact search where a detour may save time.
        let is_regular =
            !instance.has(Features::FORBIDDEN_LEGS) && self.exact_trials_left.is_none();
        let enough = if is_regular { best.price - base } else { f64::INFINITY };
        let mut least = [0.0; 2];
        for (row, node) in pair.into_iter().enumerate() {
            least[row] = f64::from(L::Lanes::call(
                #[inline(always)]
                || scan(target, node, enough, &mut self.rough[row]).0,
            ));
            if is_regular && base + least[row] >= best.price {
                return best;
            }
        }
        let addition =
            |after, until| Addition { after, node: pickup, second: Some((until, delivery)) };
        let open_legs = || (0..=tour.size()).filter(|&at| !tour.stops.is_fixed(at));
        let mut legs = std::mem::take(&mut self.promising);

        let together = |rough: &[Vec<f32>; 2], at: usize| match is_regular {
            true => larger(f64::from(rough[0][at]), f64::from(rough[1][at])),
            false => target.detour_cost(&addition(at, at)),
        };
        self.list(&mut legs[0], open_legs(), together, best.price - base);
        for &at in &legs[0] {
            if base + together(&self.rough, at) < best.price {
                self.try_pair(target, addition(at, at), &mut best);
            }
        }

        for row in 0..2 {
            let alone = |rough: &[Vec<f32>; 2], at: usize| f64::from(rough[row][at]);
            self.list(&mut legs[row], open_legs(), alone, best.price - base - least[1 - row]);
        }
        for &after in &legs[0] {
            for &until in legs[1].iter().filter(|&&until| until > after) {
                if base + f64::from(self.rough[0][after] + self.rough[1][until]) >= best.price {
                    break;
                }
                self.try_pair(target, addition(after, until), &mut best);
            }
        }
        self.promising = legs;
        best
    }

    /// Writes the legs whose `price` is below `room`, the cheapest first. Unless the search is
    /// exact, it keeps only a few.
    #[inline(always)]
    fn list(
        &self,
        legs: &mut Vec<usize>,
        all: impl Iterator<Item = usize>,
        price: impl Fn(&[Vec<f32>; 2], usize) -> f64,
        room: f64,
    ) {
        legs.clear();
        legs.extend(all.filter(|&at| price(&self.rough, at) < room));
        let order = |&a: &usize, &b: &usize| {
            price(&self.rough, a).total_cmp(&price(&self.rough, b)).then(a.cmp(&b))
        };
        let most = RUIN_RECREATE.most_legs_per_shipment_stop;
        if legs.len() > most && self.exact_trials_left.is_none() {
            legs.select_nth_unstable_by(most, order);
            legs.truncate(most);
        }
        legs.sort_unstable_by(order);
    }
}
