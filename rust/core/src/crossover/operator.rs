//! One crossover: the best of several candidates, repaired.

use super::candidate::Draft;
use super::context::Grafter;
use super::offspring::Child;
use super::parent::Stock;
use super::route_changes::Patch;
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

impl Grafter<'_> {
    /// Tries one graft between two plans that keep their limits and serve all they should.
    /// Returns the steps that it took, and a patch that does so too, whatever it costs.
    pub fn graft(&self, host: &Stock, donor: &Stock, random: &mut Random) -> (u64, Option<Patch>) {
        let by_cycle = edge_assembly::applies_to(self.instance) && random.chance(CYCLES);
        let draft = |_| {
            let start = self.disagreement(host, donor, random)?;
            match by_cycle {
                true => edge_assembly::draft(self, host, donor, start, random),
                false => route_exchange::draft(self, host, donor, start, random),
            }
        };
        let drafts = (0..if by_cycle { CYCLES_DRAFTED } else { EXCHANGES_DRAFTED }).flat_map(draft);
        let best =
            drafts.min_by(|a: &Draft, b| (a.outlook + a.charge).total_cmp(&(b.outlook + b.charge)));
        match best.and_then(|draft| Some((draft.charge, Child::new(self, host, draft)?))) {
            Some((charge, child)) => repair::mend(self, child, charge, random),
            None => (0, None),
        }
    }

    pub(super) fn disagreement(
        &self,
        host: &Stock,
        donor: &Stock,
        random: &mut Random,
    ) -> Option<Node> {
        let customers = self.instance.customers();
        let mut drawn = (0..DRAWS).map(|_| customers.start + random.below(customers.len()) as Node);
        drawn.find(|&own| donor.route_of(own).is_some() && host.differs(donor, own))
    }
}
