//! The paper's local search: swap between tours, then 2-opt within them, until neither improves.

use super::legs::{Lookup, Tables};
use super::penalties::Penalties;
use super::swap::Swap;
use super::tours::Tours;
use super::two_opt::TwoOpt;
use crate::model::{Instance, Plan};
use crate::workers::Halt;

/// A unit of excess costs this many of the longest legs, so limits are in effect hard.
const STRICTNESS: f64 = 1e6;

/// Above this many customers, trying all pairs for a swap would take too long for one ant.
const MOST_CUSTOMERS_FOR_SWAP: usize = 5_000;

pub struct Descent<'a> {
    tours: Tours<'a, Lookup<'a>, false>,
    penalties: Penalties,
    /// A smaller gain is rounding noise.
    least_gain: f64,
    /// The number of the last pass that changed each tour.
    changed: Vec<usize>,
    halt: Halt,
}

impl<'a> Descent<'a> {
    pub fn new(instance: &'a Instance, tables: &'a Tables, halt: Halt) -> Self {
        let longest = instance.fleet.iter().map(|v| v.cost(instance.far())).fold(1e-100, f64::max);
        let penalties = Penalties {
            load: STRICTNESS * longest / instance.load_unit(),
            time: STRICTNESS * longest / instance.time_unit(),
        };
        let tours = Tours::new(instance, tables, Lookup { instance, tables });
        Self { tours, penalties, least_gain: 1e-7 * longest, changed: Vec::new(), halt }
    }

    pub fn improve(&mut self, plan: &Plan) -> Plan {
        self.tours.load(plan, 0);
        (0..plan.routes.len()).for_each(|slot| self.tours.set_penalties(slot, self.penalties));
        if self.tours.instance.customers().len() <= MOST_CUSTOMERS_FOR_SWAP {
            self.swap(plan.routes.len());
        }
        for tour in 0..plan.routes.len() {
            while self.two_opt(tour) && !self.halt.is_requested() {}
        }
        self.tours.plan()
    }

    fn swap(&mut self, count: usize) {
        self.changed.clear();
        self.changed.resize(count, 0);
        let mut pass = 0;
        while self.changed.contains(&pass) && !self.halt.is_requested() {
            pass += 1;
            for a in 0..count {
                for b in a + 1..count {
                    if self.changed[a].max(self.changed[b]) + 1 >= pass && self.swap_between(a, b) {
                        (self.changed[a], self.changed[b]) = (pass, pass);
                    }
                }
            }
        }
    }

    fn swap_between(&mut self, a: usize, b: usize) -> bool {
        let mut improved = false;
        let mut from = Swap { a, i: 1, b, j: 1 };
        while let Some(swap) = self.next_promising(from) {
            swap.apply(&mut self.tours);
            improved |= self.keep_if_better();
            from = Swap { j: swap.j + 1, ..swap };
        }
        improved
    }

    /// The first swap from this one on that is predicted to gain. Nearly all are ruled out by
    /// their four new legs alone.
    fn next_promising(&self, Swap { a, i: first, b, j: mut skipped }: Swap) -> Option<Swap> {
        let tours = &self.tours;
        let (one, other) = (&tours.tours[a], &tours.tours[b]);
        let simple = one.vehicle == other.vehicle && self.penalty(a) + self.penalty(b) == 0.0;
        let promising = |swap: &Swap| swap.predict(tours) < -self.least_gain;
        let (nodes, legs) = (other.stops.nodes(), other.stops.legs());
        let legs = &legs[..nodes.len()];
        for i in first..=one.size() {
            let places = std::mem::replace(&mut skipped, 1)..nodes.len() - 1;
            let row = |at: usize| tours.legs.row(one.stops.nodes()[at]).filter(|_| simple);
            let (Some(before), Some(own), Some(after)) = (row(i - 1), row(i), row(i + 1)) else {
                match places.map(|j| Swap { a, i, b, j }).find(promising) {
                    None => continue,
                    found => return found,
                }
            };
            let around = one.stops.legs()[i - 1] + one.stops.legs()[i];
            for j in places {
                let [previous, node, next] = [j - 1, j, j + 1].map(|at| nodes[at] as usize);
                let added = (before[node] + after[node]) + (own[previous] + own[next]);
                if added < around + (legs[j - 1] + legs[j]) && promising(&Swap { a, i, b, j }) {
                    return Some(Swap { a, i, b, j });
                }
            }
        }
        None
    }

    /// The part of a tour's price that is not its cost.
    fn penalty(&self, slot: usize) -> f64 {
        let tour = &self.tours.tours[slot];
        self.tours.price(tour) - self.tours.instance.fleet[tour.vehicle].cost(tour.distance)
    }

    fn two_opt(&mut self, tour: usize) -> bool {
        let mut improved = false;
        let size = self.tours.tours[tour].size();
        for i in 0..size {
            for j in i + 2..=size {
                let reversal = TwoOpt { tour, i, j };
                if reversal.predict(&self.tours) < -self.least_gain {
                    reversal.apply(&mut self.tours);
                    improved |= self.keep_if_better();
                }
            }
            if self.halt.is_requested() {
                break;
            }
        }
        improved
    }

    fn keep_if_better(&mut self) -> bool {
        let better = self.tours.change() < -self.least_gain;
        match better {
            true => self.tours.commit(|_, _| ()),
            false => self.tours.roll_back(),
        }
        better
    }
}
