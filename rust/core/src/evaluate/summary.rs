//! Consecutive customers summed up without a vehicle, so that many vehicles can be tried quickly.

use super::permissions::permits;
use super::preferences;
use super::segment::DurationSegment;
use crate::problem::{Features, Instance, Node, Score, SpareVehicles, VehicleType};
use crate::tuning::EVALUATION;

/// The distance, the load and the timing of consecutive customers. It knows only the first profile
/// and the first kind of load, and takes each customer's windows as one.
#[derive(Clone, Copy, Debug, Default)]
pub struct Summary {
    /// The first and the last customer.
    pub ends: [Node; 2],
    pub distance: f64,
    pub load: f64,
    pub timing: DurationSegment,
}

impl Instance {
    /// The timing of a visit to a customer, at any time from its first window to its last, by the
    /// quickest vehicle.
    #[inline(always)]
    pub fn visit(&self, node: Node) -> DurationSegment {
        DurationSegment::within(self.windows[node as usize], self.least_service_time(node))
    }

    /// The summary of `stops`, of which there is at least one.
    pub fn summarise(&self, stops: &[Node]) -> Summary {
        let mut summary = Summary {
            ends: [stops[0], stops[stops.len() - 1]],
            distance: 0.0,
            load: self.demands[stops[0] as usize],
            timing: self.visit(stops[0]),
        };
        for leg in stops.windows(2) {
            summary.distance += self.distance(leg[0], leg[1]);
            summary.load += self.demands[leg[1] as usize];
            if self.has(Features::TIMED) {
                summary.timing =
                    summary.timing.then(self.travel(leg[0], leg[1]), &self.visit(leg[1]));
            }
        }
        summary
    }

    /// The timing of a vehicle's route through customers with these `ends` and this `timing`.
    pub fn round_trip(
        &self,
        vehicle: &VehicleType,
        [first, last]: [Node; 2],
        timing: &DurationSegment,
    ) -> DurationSegment {
        let ([start, end], [leaving, ending]) =
            (self.ends(vehicle), self.start_and_end_windows(vehicle));
        DurationSegment::within(leaving, 0.0)
            .then(self.travel(start, first), timing)
            .then(self.travel(last, end), &DurationSegment::within(ending, 0.0))
    }

    /// The spare types that are worth pricing exactly for a new route of `stops`. In a small fleet
    /// those are all, even if they are not permitted.
    pub fn likely_vehicles(&self, spare: &SpareVehicles, stops: &[Node]) -> Vec<usize> {
        match self.fleet.len() <= EVALUATION.exactly_priced_vehicle_types {
            true => spare.types().collect(),
            false => {
                let ranked = self.ranked_vehicles(spare, stops);
                ranked.take(EVALUATION.exactly_priced_vehicle_types).collect()
            }
        }
    }

    /// The spare types that may drive `stops`, the best estimate first. Of a large fleet it gives
    /// only a sample, which depends on the first stop.
    pub fn ranked_vehicles(
        &self,
        spare: &SpareVehicles,
        stops: &[Node],
    ) -> impl Iterator<Item = usize> + use<> {
        let (summary, first) = (self.summarise(stops), stops[0] as usize % self.fleet.len());
        let types = (first..self.fleet.len()).chain(0..first);
        let able = types.filter(|&at| spare.count(at) > 0 && permits(self, &self.fleet[at], stops));
        let sample = able.take(EVALUATION.estimated_vehicle_types);
        let score = |at: usize| self.estimate_with_preferences(at, stops, &summary);
        let mut scored: Vec<_> = sample.map(|at| (score(at), at)).collect();
        scored.sort_unstable_by(|a, b| a.0.compare(&b.0).then(a.1.cmp(&b.1)));
        scored.into_iter().map(|(_, at)| at)
    }

    /// As [`Self::estimate`], with the preference costs of the summarised `stops`.
    pub fn estimate_with_preferences(
        &self,
        vehicle: usize,
        stops: &[Node],
        summary: &Summary,
    ) -> Score {
        let score = self.estimate(vehicle, summary);
        Score { cost: score.cost + preferences::cost_of(self, vehicle, stops), ..score }
    }

    /// An estimate of the score of a summarised route on a vehicle of the given type, without its
    /// preference costs.
    pub fn estimate(&self, vehicle: usize, summary: &Summary) -> Score {
        let (vehicle, [first, last]) = (&self.fleet[vehicle], summary.ends);
        let [start, end] = self.ends(vehicle);
        let distance = self.distance(start, first) + summary.distance + self.distance(last, end);
        let timing = match self.has(Features::TIMED) {
            true => self.round_trip(vehicle, summary.ends, &summary.timing),
            false => DurationSegment::default(),
        };
        Score {
            excess: self.excess(vehicle.overload(summary.load), vehicle.time_violation(&timing)),
            cost: vehicle.cost(distance) + vehicle.wages(timing.duration()),
            ..Score::default()
        }
    }
}
