//! The customers at which steps start.
//!
//! A large subproblem whose rules depend on the clock cannot be searched cell by cell, and its tables
//! outgrow the cache. So its steps stay in one region for a while.

use crate::problem::{Features, Node};
use crate::random::Random;
use crate::search::run::AnnealingRun;
use crate::tuning::ANNEALING;

pub struct Focus {
    centres: Vec<Node>,
    /// The step at which the next region is drawn.
    moves_at: u64,
}

impl Focus {
    pub fn new(run: &AnnealingRun) -> Self {
        let instance = run.instance;
        let repair_centres =
            run.local_repair.map(|repair| repair.centres).filter(|list| !list.is_empty());
        let has_regions = repair_centres.is_none()
            && instance.has(Features::CLOCK)
            && instance.customers().len() >= ANNEALING.fewest_customers_for_regions;
        Self {
            centres: repair_centres.map_or_else(|| instance.customers().collect(), Vec::from),
            moves_at: if has_regions { 0 } else { u64::MAX },
        }
    }

    /// The centres for the next steps, once so many `steps` are done.
    #[inline(always)]
    pub fn centres(&mut self, run: &AnnealingRun, steps: u64, random: &mut Random) -> &[Node] {
        if steps >= self.moves_at {
            self.draw_region(run, random);
            self.moves_at = steps + ANNEALING.steps_per_region;
        }
        &self.centres
    }

    /// Grows a region from a random customer, breadth first along the neighbour lists.
    #[inline(never)]
    fn draw_region(&mut self, run: &AnnealingRun, random: &mut Random) {
        let (customers, region) = (run.instance.customers(), &mut self.centres);
        let mut is_taken = vec![false; customers.end as usize];
        let (first, mut next) = (customers.start + random.below(customers.len()) as Node, 0);
        is_taken[first as usize] = true;
        region.clear();
        region.push(first);
        while next < region.len() && region.len() < ANNEALING.region_customers {
            let is_new = |&&node: &&Node| !std::mem::replace(&mut is_taken[node as usize], true);
            region.extend(run.neighbours.of(region[next]).iter().filter(is_new));
            next += 1;
        }
        // Customers are numbered in driving order, and the small moves take them one by one.
        region.sort_unstable();
    }
}
