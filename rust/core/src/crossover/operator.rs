//! One crossover: the best of several candidates, repaired.

use super::candidate::Candidate;
use super::context::Crossover;
use super::offspring::Offspring;
use super::parent::Parent;
use super::route_changes::RouteChanges;
use super::{edge_assembly, repair, route_exchange};
use crate::problem::Node;
use crate::random::Random;
use crate::tuning::CROSSOVER;

impl Crossover<'_> {
    /// Tries one crossover of two complete plans: both are feasible and serve every wanted task.
    /// Returns the annealing steps that it took, and feasible changes to the receiver if it found
    /// any. The caller decides whether they are worth their cost.
    pub fn cross(
        &self,
        receiver: &Parent,
        donor: &Parent,
        random: &mut Random,
    ) -> (u64, Option<RouteChanges>) {
        let by_edge_assembly = edge_assembly::applies_to(self.instance)
            && random.chance(CROSSOVER.edge_assembly_chance);
        let candidate = |_| {
            let start = self.differing_customer(receiver, donor, random)?;
            match by_edge_assembly {
                true => edge_assembly::candidate(self, receiver, donor, start, random),
                false => route_exchange::candidate(self, receiver, donor, start, random),
            }
        };
        let count = match by_edge_assembly {
            true => CROSSOVER.edge_assembly_candidates,
            false => CROSSOVER.route_exchange_candidates,
        };
        let candidates = (0..count).flat_map(candidate);
        let best = candidates.min_by(|a: &Candidate, b| {
            (a.cost_estimate + a.entropy_cost).total_cmp(&(b.cost_estimate + b.entropy_cost))
        });
        match best.and_then(|candidate| {
            Some((candidate.entropy_cost, Offspring::new(self, receiver, candidate)?))
        }) {
            Some((entropy_cost, offspring)) => {
                repair::repair(self, offspring, entropy_cost, random)
            }
            None => (0, None),
        }
    }

    /// A random customer whom the donor serves, and between other stops than the receiver does.
    pub(super) fn differing_customer(
        &self,
        receiver: &Parent,
        donor: &Parent,
        random: &mut Random,
    ) -> Option<Node> {
        let customers = self.instance.customers();
        let mut drawn = (0..CROSSOVER.start_draws)
            .map(|_| customers.start + random.below(customers.len()) as Node);
        drawn.find(|&customer| {
            donor.route_of(customer).is_some() && receiver.differs(donor, customer)
        })
    }
}
