//! Consecutive customers summed up without a vehicle, so that many vehicles can be tried quickly.

use super::segment::DurationSegment;
use crate::problem::{Features, Instance, Node, Score, VehicleType};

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
    /// The timing of a visit to a customer, at any time from its first window to its last.
    #[inline(always)]
    pub fn visit(&self, node: Node) -> DurationSegment {
        DurationSegment::within(self.windows[node as usize], self.service_times[node as usize])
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

    /// An estimate of the score of a summarised route on a vehicle of the given type.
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
            cost: vehicle.cost(distance) + vehicle.extras.duration_cost * timing.duration(),
            ..Score::default()
        }
    }
}
