//! One crossover: the best of several candidates, repaired.

use super::candidate::Candidate;
use super::context::Crossover;
use super::offspring::Offspring;
use super::parent::Parent;
use super::route_changes::RouteChanges;
use super::{edge_assembly, repair, route_exchange};
use crate::problem::Node;
use crate::random::Random;

/// The share of grafts that exchange a cycle of legs rather than routes.
const CYCLES: f64 = 0.55;
/// A graft is the best of so many drafts, which cost a hundredth of mending one.
const EXCHANGES_DRAFTED: usize = 6;
const CYCLES_DRAFTED: usize = 3;
/// So many customers are tried in search of one that two plans serve differently.
const DRAWS: usize = 200;

impl Crossover<'_> {
    /// Tries one graft between two plans that keep their limits and serve all they should.
    /// Returns the steps that it took, and a patch that does so too, whatever it costs.
    pub fn cross(
        &self,
        receiver: &Parent,
        donor: &Parent,
        random: &mut Random,
    ) -> (u64, Option<RouteChanges>) {
        let by_cycle = edge_assembly::applies_to(self.instance) && random.chance(CYCLES);
        let candidate = |_| {
            let start = self.disagreement(receiver, donor, random)?;
            match by_cycle {
                true => edge_assembly::candidate(self, receiver, donor, start, random),
                false => route_exchange::candidate(self, receiver, donor, start, random),
            }
        };
        let candidates =
            (0..if by_cycle { CYCLES_DRAFTED } else { EXCHANGES_DRAFTED }).flat_map(candidate);
        let best = candidates
            .min_by(|a: &Candidate, b| (a.outlook + a.charge).total_cmp(&(b.outlook + b.charge)));
        match best.and_then(|candidate| {
            Some((candidate.charge, Offspring::new(self, receiver, candidate)?))
        }) {
            Some((charge, offspring)) => repair::repair(self, offspring, charge, random),
            None => (0, None),
        }
    }

    pub(super) fn disagreement(
        &self,
        receiver: &Parent,
        donor: &Parent,
        random: &mut Random,
    ) -> Option<Node> {
        let customers = self.instance.customers();
        let mut drawn = (0..DRAWS).map(|_| customers.start + random.below(customers.len()) as Node);
        drawn.find(|&own| donor.route_of(own).is_some() && receiver.differs(donor, own))
    }
}
