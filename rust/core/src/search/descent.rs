//! The paper's local search: swap between tours, then 2-opt within them, until neither improves.

use super::moves::{Move, Swap, TwoOpt};
use super::simd::{Lookup, Tables};
use super::state::{General, Penalties, Tours, bits};
use crate::filter::retain;
use crate::problem::{Instance, Node, Plan};
use crate::tuning::MOVES;
use crate::workers::Halt;

/// A first-improvement descent. Its penalties are so high that limits are hard in effect.
pub struct Descent<'a> {
    tours: Tours<'a, Lookup<'a>, General>,
    penalties: Penalties,
    /// The least fall in price that counts as an improvement. A smaller one is rounding noise.
    least_gain: f64,
    /// A buffer for the customers with which the current one might swap.
    partners: Vec<Node>,
    halt: Halt,
}

impl<'a> Descent<'a> {
    pub fn new(instance: &'a Instance, tables: &'a Tables, halt: Halt) -> Self {
        let longest = instance
            .fleet
            .iter()
            .map(|v| v.cost(instance.twice_longest_leg()))
            .fold(1e-100, f64::max)
            + instance.most_preference_cost();
        let penalties = Penalties {
            load: MOVES.descent_penalty_factor * longest / instance.load_unit(),
            time: MOVES.descent_penalty_factor * longest / instance.time_unit(),
        };
        let tours = Tours::new(instance, tables, Lookup::new(instance, tables));
        Self { tours, penalties, least_gain: 1e-7 * longest, partners: Vec::new(), halt }
    }

    pub fn improve(&mut self, plan: &Plan) -> Plan {
        self.tours.load(plan, 0);
        (0..plan.routes.len()).for_each(|slot| self.tours.set_penalties(slot, self.penalties));
        if self.tours.instance.customers().len() <= MOVES.most_customers_for_swap {
            self.repeat(Self::swap);
        }
        for tour in 0..plan.routes.len() {
            self.repeat(|descent| descent.two_opt(tour));
        }
        self.tours.plan()
    }

    /// Repeats `pass` until it no longer improves the plan.
    fn repeat(&mut self, pass: impl Fn(&mut Self) -> bool) {
        for _ in 0..MOVES.most_descent_passes {
            if !pass(self) || self.halt.is_due() {
                return;
            }
        }
    }

    /// Whether a pass should stop at this `turn`. Only some turns read the clock.
    fn is_halted(&self, turn: usize) -> bool {
        turn % MOVES.customers_per_halt_check == MOVES.customers_per_halt_check - 1
            && self.halt.is_due()
    }

    /// Tries a swap for each customer, and returns whether any improved the plan.
    fn swap(&mut self) -> bool {
        let simple = self.tours.vehicles.types.len() == 1
            && self.tours.instance.depots == 1
            && self.tours.tours.iter().all(|tour| self.tours.is_feasible(tour));
        let mut improved = false;
        for customer in self.tours.instance.customers() {
            if self.is_halted(customer as usize) {
                break;
            }
            let here = self.tours.positions[customer as usize];
            let (a, i) = (here.tour as usize, here.at as usize);
            self.find_partners(a, i, simple);
            for index in 0..self.partners.len() {
                let there = self.tours.positions[self.partners[index] as usize];
                let swap = Swap { a, i, b: there.tour as usize, j: there.at as usize };
                if swap.predict(&self.tours) < -self.least_gain {
                    swap.apply(&mut self.tours);
                    if self.keep_if_better() {
                        improved = true;
                        break;
                    }
                }
            }
        }
        improved
    }

    /// Lists the customers of other tours that might swap with the one at position `at` of a tour.
    ///
    /// A `simple` plan is feasible and has one vehicle type, so only distance can be gained. An
    /// improving swap then shortens at least one of its two tours, and it is enough to try it from
    /// that side. That rules out nearly all partners.
    fn find_partners(&mut self, slot: usize, at: usize, simple: bool) {
        let Self { tours, partners, .. } = self;
        let elsewhere = |node: &Node| tours.positions[*node as usize].tour as usize != slot;
        let stops = &tours.tours[slot].stops;
        let row = |at: usize| tours.legs.row(stops.nodes()[at]).filter(|_| simple);
        partners.clear();
        let (Some(before), Some(after)) = (row(at - 1), row(at + 1)) else {
            return partners.extend(tours.instance.customers().filter(elsewhere));
        };
        let around = stops.legs()[at - 1] + stops.legs()[at];
        let rows = before[1..].chunks(32).zip(after[1..].chunks(32));
        for (first, (before, after)) in (1..).step_by(32).zip(rows) {
            let mut shorter = [0u8; 32];
            for (flag, (there, onward)) in shorter.iter_mut().zip(before.iter().zip(after)) {
                *flag = u8::from(there + onward < around);
            }
            // The multiplication packs eight bytes of 0 or 1 into the top eight bits.
            let pack = |bytes: &[u8; 8]| {
                u64::from_le_bytes(*bytes).wrapping_mul(0x0102_0408_1020_4080) >> 56
            };
            let set =
                shorter.as_chunks().0.iter().rev().fold(0, |set, bytes| set << 8 | pack(bytes));
            partners.extend(bits(set).map(|bit| first + bit as Node));
        }

        // Most tours are nearly full, so the capacity rules out most of the remaining partners.
        let (demands, most) = (&tours.instance.demands, tours.instance.fleet[0].most_load());
        let (demand, load) = (demands[stops.nodes()[at] as usize], tours.tours[slot].load);
        let kept = retain(partners, |&other| {
            let other = other as usize;
            let (there, shift) = (tours.positions[other].tour as usize, demands[other] - demand);
            let fits = (load + shift <= most) & (tours.tours[there].load - shift <= most);
            fits & (there != slot)
        });
        partners.truncate(kept);
    }

    /// Tries every 2-opt move on one tour, and returns whether any improved it.
    fn two_opt(&mut self, tour: usize) -> bool {
        let mut improved = false;
        let simple = self.tours.is_feasible(&self.tours.tours[tour]);
        for i in 0..self.tours.tours[tour].size() {
            let mut next = i + 2;
            while let Some(j) = self.next_cut(tour, i, next, simple) {
                next = j + 1;
                let reversal = TwoOpt { tour, i, j };
                if reversal.predict(&self.tours) < -self.least_gain {
                    reversal.apply(&mut self.tours);
                    improved |= self.keep_if_better();
                }
            }
            if self.is_halted(i) {
                break;
            }
        }
        improved
    }

    /// The first leg from position `from` on that 2-opt might cut together with leg `i`. In a
    /// `simple` tour, which is a feasible one, the two new legs must be shorter than the old.
    fn next_cut(&self, tour: usize, i: usize, from: usize, simple: bool) -> Option<usize> {
        let stops = &self.tours.tours[tour].stops;
        let (nodes, legs) = (stops.nodes(), stops.legs());
        let row = |at: usize| self.tours.legs.row(nodes[at]).filter(|_| simple);
        let mut later = from..nodes.len() - 1;
        let (Some(first), Some(second)) = (row(i), row(i + 1)) else { return later.next() };
        later
            .find(|&j| first[nodes[j] as usize] + second[nodes[j + 1] as usize] < legs[i] + legs[j])
    }

    fn keep_if_better(&mut self) -> bool {
        let better = self.tours.are_acceptable(-self.least_gain);
        match better {
            true => self.tours.commit(|_, _| ()),
            false => self.tours.roll_back(),
        }
        better
    }
}
