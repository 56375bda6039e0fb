//! One route under search, with its sums and summaries.

use super::penalties::Penalties;
use super::timeline::Timeline;
use crate::evaluate::{DurationSegment, RouteEvaluation};
use crate::problem::Node;
use crate::search::simd::Stops;

/// A slot for a route. An empty one holds no vehicle and costs nothing.
#[derive(Clone, Debug, Default)]
pub struct Tour {
    pub stops: Stops,
    pub vehicle: usize,
    pub distance: f64,
    pub load: f64,
    /// Each tour has its own, since room is worth more on some than on others.
    pub penalties: Penalties,
    /// Its duration and lateness, if the instance is timed.
    pub segment: DurationSegment,
    /// Empty unless the order of the stops can make it late.
    pub timeline: Timeline,
    /// The full model keeps these instead of those two.
    pub evaluated: Box<TourEvaluation>,
}

impl Tour {
    /// The number of customers and reloads.
    #[inline(always)]
    pub fn size(&self) -> usize {
        self.stops.len() - 2
    }

    #[inline(always)]
    pub fn customers(&self) -> &[Node] {
        &self.stops.nodes()[1..self.stops.len() - 1]
    }

    /// The type of the vehicle that the tour takes from the fleet, if it takes one.
    #[inline(always)]
    pub fn vehicle_in_use(&self) -> Option<usize> {
        (self.size() > 0).then_some(self.vehicle)
    }
}

#[derive(Clone, Debug, Default)]
pub struct TourEvaluation {
    pub evaluation: RouteEvaluation,
    /// What the tour's duration costs.
    pub hours_cost: f64,
    /// The sum of its customers' values.
    pub value: f64,
    /// By position, as of the last commit.
    pub prefixes: Vec<Prefix>,
}

/// Sums from the start up to a stop.
#[derive(Clone, Copy, Debug, Default)]
pub struct Prefix {
    pub load: f64,
    pub distance: f64,
}
