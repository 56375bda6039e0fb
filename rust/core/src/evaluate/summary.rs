//! Routes of the basic model, summed up as a distance, a load and a duration segment.

use super::segment::DurationSegment;
use crate::problem::{DEPOT, Instance, Node, Score, lenient};

/// All that decides the cost and the feasibility of consecutive stops.
#[derive(Clone, Copy, Debug, Default)]
pub struct RouteSummary {
    pub distance: f64,
    pub load: f64,
    pub timing: DurationSegment,
}

impl Instance {
    /// The timing of a visit to a customer, or of the departure from the depot.
    #[inline(always)]
    pub fn visit(&self, node: Node) -> DurationSegment {
        let [earliest, latest] = self.windows[node as usize];
        let duration = self.service_times[node as usize];
        DurationSegment { duration, time_warp: 0.0, earliest, latest: lenient(latest) }
    }

    /// The timing of a route's end in the basic model. An open route need not end while the depot
    /// is open.
    #[inline(always)]
    pub fn return_to_depot(&self) -> DurationSegment {
        let depot = self.visit(DEPOT);
        DurationSegment {
            latest: if self.open_routes { f64::INFINITY } else { depot.latest },
            ..depot
        }
    }

    /// The summary of a route from the depot through `stops` and back, in the basic model.
    pub fn summarise(&self, stops: &[Node]) -> RouteSummary {
        self.summarise_from(DEPOT, stops.iter().chain(&[DEPOT]))
    }

    /// The summary of `stops` alone, from the first to the last.
    pub fn summarise_segment(&self, stops: &[Node]) -> RouteSummary {
        let summary = self.summarise_from(stops[0], &stops[1..]);
        RouteSummary { load: self.demands[stops[0] as usize] + summary.load, ..summary }
    }

    fn summarise_from<'a>(
        &self,
        first: Node,
        more: impl IntoIterator<Item = &'a Node>,
    ) -> RouteSummary {
        let mut summary = RouteSummary { timing: self.visit(first), ..RouteSummary::default() };
        let mut last = first;
        for &node in more {
            summary.distance += self.distance(last, node);
            summary.load += self.demands[node as usize];
            if self.is_timed() {
                let next = if node == DEPOT { self.return_to_depot() } else { self.visit(node) };
                summary.timing = summary.timing.then(self.travel(last, node), &next);
            }
            last = node;
        }
        summary
    }

    /// The score of a summarised route on a vehicle of the given type.
    pub fn score(&self, vehicle: usize, route: &RouteSummary) -> Score {
        let vehicle = &self.fleet[vehicle];
        let excess =
            self.excess(vehicle.overload(route.load), vehicle.time_violation(&route.timing));
        Score { excess, cost: vehicle.cost(route.distance), ..Score::default() }
    }

    /// A route's two violations as one number without a unit: [`Score::excess`].
    #[inline(always)]
    pub fn excess(&self, overload: f64, time_violation: f64) -> f64 {
        overload / self.load_unit() + time_violation / self.time_unit()
    }
}
