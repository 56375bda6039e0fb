//! The price of the change in a route's timing, for eight legs of the insertion scan at once.

use crate::evaluate::RouteView;
use crate::evaluate::timetable::Timeline;
use crate::search::simd::{Lanes, RoughTimes};

/// Stands for an infinite time in single precision, where a difference of two must stay finite.
pub const NEVER: f64 = 1e30;

/// What the scan needs to price time too. Clock times count from the route's end, which keeps more
/// digits in single precision.
pub struct ScanTiming<'a> {
    pub route: &'a RouteView<'a>,
    pub times: RoughTimes<'a>,
    pub timeline: &'a Timeline,
    /// The windows and the service time of the stop to insert.
    pub windows: &'a [[f64; 2]],
    pub service: f32,
    /// The price of one unit of time violation.
    pub penalty: f32,
    /// A time violation below this is taken for a rounding error.
    pub tolerance: f32,
    /// Only if the route's duration is paid for or limited.
    pub hours: Option<HoursPrice>,
}

/// The price of a rise r in a route's duration: r × (`rate` + `curvature` × r), plus the penalty on
/// max(r − `room`, 0).
#[derive(Clone, Copy)]
pub struct HoursPrice {
    pub rate: f32,
    pub curvature: f32,
    pub room: f32,
}

impl ScanTiming<'_> {
    /// `Timeline::with_stage` for eight legs from position `at` on, given the travel times to the
    /// stop and from it.
    #[inline(always)]
    pub fn price<V: Lanes>(
        &self,
        at: usize,
        [there, onward]: [V; 2],
        soft: Option<&SoftLimits>,
    ) -> V {
        let (origin, chunk) = (self.timeline.total().finish, self.timeline.chunk(at));
        let times = [
            V::since(origin, chunk.leaves),
            there,
            onward.add(V::all(self.service)),
            V::since(origin, chunk.dues),
        ];
        let mut least = self.price_in(self.windows[0], at, times, soft);
        for &window in &self.windows[1..] {
            least = least.min(self.price_in(window, at, times, soft));
        }
        least
    }

    /// The price in one window. Here `onward` includes the service.
    #[inline(always)]
    fn price_in<V: Lanes>(
        &self,
        window: [f64; 2],
        at: usize,
        [leaves, there, onward, dues]: [V; 4],
        soft: Option<&SoftLimits>,
    ) -> V {
        let (all, total) = (V::all, self.timeline.total());
        let (opens, closes) =
            (all((window[0] - total.finish) as f32), all((window[1] - total.finish) as f32));
        let start = leaves.add(there).max(opens);
        let punctual = start.min(closes);
        let next = punctual.add(onward);
        let time_warp = start.sub(punctual).add(next.sub(dues).max(all(0.0)));
        let time_warp = time_warp.sub(all(self.tolerance));
        let violation =
            if let Some(soft) = soft { soft.beyond_lateness(time_warp) } else { time_warp };
        let Some(HoursPrice { rate, curvature, room }) = self.hours else {
            let price = violation.max(all(0.0)).mul(all(self.penalty));
            return if let Some(soft) = soft {
                price.add(soft.price(time_warp, all(0.0)))
            } else {
                price
            };
        };
        let [ahead, reached] = self.timeline.busy_chunk(at);
        let ahead = V::since(0.0, ahead).add(there);
        let behind = all(0.0).sub(V::since(self.timeline.busy_time(), reached));
        let end = next.min(dues).add(behind).max(all(0.0));
        let latest = dues.sub(onward).min(closes).sub(ahead);
        let departure = latest.min(all((total.latest - total.finish) as f32));
        let duration = ahead.add(onward).add(behind).max(end.sub(departure));
        let rise = duration.sub(all(total.duration() as f32));
        let violation = violation.add(rise.sub(all(room)).max(all(0.0))).max(all(0.0));
        let price = rise.mul(all(rate).add(rise.mul(all(curvature))));
        let price = price.add(violation.mul(all(self.penalty)));
        if let Some(soft) = soft { price.add(soft.price(time_warp, rise)) } else { price }
    }
}

/// The prices of passing a window's end and the regular duration.
pub struct SoftLimits {
    /// The least cost of a unit of lateness and the most lateness, which may be of different stops.
    lateness_cost: f32,
    most_lateness: f32,
    /// The cost of a unit of overtime, and the rise in the duration at which that begins.
    overtime_cost: f32,
    regular_room: f32,
}

impl SoftLimits {
    /// For a route that now has this `duration`.
    #[inline(always)]
    pub fn new(route: &RouteView, duration: f64) -> Self {
        let (lateness, extras) = (route.instance.cheapest_lateness(), &route.vehicle.extras);
        Self {
            lateness_cost: lateness.cost.min(f64::from(f32::MAX).sqrt()) as f32,
            most_lateness: lateness.most.min(NEVER) as f32,
            overtime_cost: extras.overtime_cost as f32,
            regular_room: (extras.regular_duration - duration).min(NEVER) as f32,
        }
    }

    /// The `time_warp` that no lateness can pay for. It may be negative.
    #[inline(always)]
    pub fn beyond_lateness<V: Lanes>(&self, time_warp: V) -> V {
        time_warp.sub(time_warp.max(V::all(0.0)).min(V::all(self.most_lateness)))
    }

    /// The least price of paying for some `time_warp`, and of the overtime in a `rise` of duration.
    #[inline(always)]
    pub fn price<V: Lanes>(&self, time_warp: V, rise: V) -> V {
        let all = V::all;
        let lateness = time_warp.max(all(0.0)).min(all(self.most_lateness));
        let overtime = rise.sub(all(self.regular_room)).max(all(0.0));
        let overtime = overtime.sub(all((-self.regular_room).max(0.0)));
        lateness.mul(all(self.lateness_cost)).add(overtime.mul(all(self.overtime_cost)))
    }
}
