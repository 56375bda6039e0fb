//! What traffic, paid lateness and overtime add to the insertion scan.

use super::insertion::Target;
use super::scan_timing::{NEVER, ScanTiming, SoftLimits};
use crate::problem::{Features, Node, larger};
use crate::search::simd::{Chunk, Lanes, Legs, Tables, looked_up};

pub struct ClockTerms<'a> {
    node: Node,
    tables: &'a Tables,
    /// A price at or above this cannot beat the best insertion.
    cutoff: f32,
    /// When the route leaves.
    departure: f64,
    soft_limits: SoftLimits,
}

impl<'a> ClockTerms<'a> {
    pub const FEATURES: Features =
        Features::TRAFFIC.union(Features::LATENESS).union(Features::OVERTIME);

    #[inline(always)]
    pub fn new<L: Legs>(target: &Target<'a, L>, node: Node, cutoff: f64) -> Self {
        Self {
            node,
            cutoff: cutoff as f32,
            tables: target.tables,
            departure: target.tour.evaluation.timetable.departure,
            soft_limits: SoftLimits::new(&target.route, target.before().duration),
        }
    }

    /// The rough prices of the legs of a chunk at a position, at a `rate` for their detours. Legs in
    /// traffic are slow to look up, so it stops at any lower bound that rules out the whole chunk.
    #[inline(always)]
    pub fn price_chunk<L: Legs>(
        &self,
        timing: &ScanTiming,
        (legs, rate): (L, f32),
        at: usize,
        stops: Chunk,
    ) -> L::Lanes {
        let missed: L::Lanes = self.price_of_missing_window(timing, at);
        if missed.least() >= self.cutoff.max(f32::MIN_POSITIVE) {
            return missed;
        }
        let lengths = legs.around(stops, self.node);
        let detours = stops.detours(lengths).mul(L::Lanes::all(rate));
        if detours.add(missed).least() >= self.cutoff {
            return detours.add(missed);
        }
        let times = match timing.route.has(Features::TRAFFIC) {
            true => self.in_traffic(timing, at, (stops, lengths)),
            false => {
                let [there, onward] = timing.times.around(timing.route, stops, self.node, lengths);
                [there, onward.next()]
            }
        };
        detours.add(timing.price(at, times, Some(&self.soft_limits)))
    }

    /// The price of the time warp that the stop would cause even if its legs took no time.
    #[inline(always)]
    fn price_of_missing_window<V: Lanes>(&self, timing: &ScanTiming, at: usize) -> V {
        let (all, windows) = (V::all, timing.windows);
        let (origin, chunk) = (timing.timeline.total().finish, timing.timeline.chunk(at));
        let closes = all((windows[windows.len() - 1][1] - origin).min(NEVER) as f32);
        let served = all((windows[0][0] - origin) as f32 + timing.service);
        let too_late = V::since(origin, chunk.leaves).sub(closes);
        let too_early = served.sub(V::since(origin, chunk.dues));
        let time_warp = too_late.max(too_early).sub(all(timing.tolerance));
        let violation = self.soft_limits.beyond_lateness(time_warp).max(all(0.0));
        violation.mul(all(timing.penalty)).add(self.soft_limits.price(time_warp, all(0.0)))
    }

    /// For the legs of a chunk at a position, the travel times to the stop and on from it, at the
    /// hours at which the route would drive them. The chunk comes with those legs' lengths.
    #[inline(always)]
    fn in_traffic<V: Lanes>(
        &self,
        timing: &ScanTiming,
        at: usize,
        legs: (Chunk, [V; 2]),
    ) -> [V; 2] {
        let (timeline, opens) = (timing.timeline, timing.windows[0][0]);
        let (origin, first) = (timeline.total().finish, timeline.leave_for(self.departure, at));
        let leaves_without_waiting = V::since(origin - self.departure, timeline.busy_chunk(at)[0]);
        // The lanes past the route's end hold any times.
        let leaves = V::since(origin, timeline.chunk(at).leaves)
            .max(leaves_without_waiting)
            .min(V::all(0.0));
        let there = travel_times(
            timing,
            (leaves, first),
            #[inline(always)]
            |periods| self.times_in(timing, periods, legs)[0],
        );
        let served =
            leaves.add(there).max(V::all((opens - origin) as f32)).add(V::all(timing.service));
        let onward = travel_times(
            timing,
            (served, larger(first, opens)),
            #[inline(always)]
            |periods| self.times_in(timing, periods, legs)[1].next(),
        );
        [there, onward]
    }

    /// As `RouteView::travel_in`, from eight stops to the node and from the node to them.
    #[inline(always)]
    fn times_in<V: Lanes>(
        &self,
        timing: &ScanTiming,
        periods: usize,
        (stops, lengths): (Chunk, [V; 2]),
    ) -> [V; 2] {
        let (route, node) = (timing.route, self.node);
        let Some(period) = route.period_in_force(periods) else {
            return timing.times.around(route, stops, node, lengths);
        };
        let ([there, onward], factor) = match self.tables.traffic.rows(periods, node) {
            Some([out, back]) => {
                (looked_up((out, Some(back)), stops), period.factor * route.pace())
            }
            None if route.instance.times_in(period, self.tables.profile).is_none() => {
                (timing.times.around(route, stops, node, lengths), period.factor)
            }
            None => {
                let there = stops.nodes.map(|from| route.travel_in(periods, from, node) as f32);
                let onward = stops.nodes.map(|to| route.travel_in(periods, node, to) as f32);
                ([V::of(&there), V::of(&onward)], 1.0)
            }
        };
        [there.mul(V::all(factor as f32)), onward.mul(V::all(factor as f32))]
    }
}

/// The times that eight legs take if they start at `leaves`, which count from the route's end. None
/// starts before the time `first`. `whole` gives their times once so many periods have started.
#[inline(always)]
fn travel_times<V: Lanes>(
    timing: &ScanTiming,
    (leaves, first): (V, f64),
    whole: impl Fn(usize) -> V,
) -> V {
    let (route, origin) = (timing.route, timing.timeline.total().finish);
    let (mut periods, mut spent, mut left) = (route.periods_by(first), V::all(0.0), V::all(1.0));
    loop {
        let (whole, change) = (whole(periods), route.next_period_start(periods));
        let needed = left.mul(whole);
        let room =
            V::all((change - origin).min(NEVER) as f32).sub(leaves.add(spent)).max(V::all(0.0));
        if change == f64::INFINITY || room.sub(needed).least() >= 0.0 {
            return spent.add(needed);
        }
        let driven = needed.min(room);
        // A leg that takes no time in this period is left for the next, unless it starts in this.
        let tiny = V::all(f32::MIN_POSITIVE);
        left = left.sub(driven.add(tiny).min(room).div(whole.add(tiny))).max(V::all(0.0));
        (spent, periods) = (spent.add(driven), periods + 1);
    }
}
