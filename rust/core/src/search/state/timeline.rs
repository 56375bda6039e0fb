//! When a tour with time windows can leave each stop, and by when it must reach it.
//!
//! A vehicle that arrives late is taken back in time to the end of the window, and the sum of those
//! amounts is the tour's time warp (Nagata, Bräysy and Dullaert, 2010). At any leg, time warp =
//! that of the stops before + that of the stops after + max(departure + travel − latest arrival,
//! 0).

use crate::evaluate::DurationSegment;
use crate::problem::{Node, larger, smaller};
use crate::search::simd::LANES;

/// Times by position in the tour. Each row is padded, so that a whole chunk can be read at the last
/// position.
#[derive(Clone, Debug, Default)]
pub struct Timeline {
    /// The earliest departures.
    leaves: Vec<f64>,
    /// The latest arrivals that add no time warp.
    dues: Vec<f64>,
    /// The time spent driving and serving, up to each departure.
    busy_times: Vec<f64>,
}

/// A tour's stops, and where their times come from.
pub struct TimedStops<'a, Travel> {
    pub nodes: &'a [Node],
    /// By node, its window and service time.
    pub visits: &'a [DurationSegment],
    /// The same for the return to the depot, at the last position.
    pub depot_return: &'a DurationSegment,
    pub travel: Travel,
}

/// A vehicle part of the way along a route: when it leaves its latest stop, and its time warp so
/// far.
#[derive(Clone, Copy)]
pub struct Progress {
    pub clock: f64,
    pub time_warp: f64,
}

impl Progress {
    /// Drives to a stop and serves it. A negative `travel` is a forbidden leg, as in
    /// [`DurationSegment::then`].
    #[inline(always)]
    pub fn visit(&mut self, travel: f64, visit: &DurationSegment) {
        let start = larger(self.clock + larger(travel, 0.0), visit.earliest);
        let punctual = smaller(start, visit.latest);
        self.time_warp += (start - punctual) + larger(-travel, 0.0);
        self.clock = punctual + visit.duration;
    }

    /// The total time warp after one more leg, to a stop whose latest arrival is `due`.
    #[inline(always)]
    pub fn time_warp_at(self, travel: f64, due: f64) -> f64 {
        self.time_warp + larger(self.clock + larger(travel, 0.0) - due, 0.0) + larger(-travel, 0.0)
    }
}

impl Timeline {
    #[inline(always)]
    pub fn leave(&self, at: usize) -> f64 {
        self.leaves[at]
    }

    #[inline(always)]
    pub fn due(&self, at: usize) -> f64 {
        self.dues[at]
    }

    /// For eight legs from position `at` on: the departures at their starts, and the latest
    /// arrivals at their ends.
    #[inline(always)]
    pub fn chunk(&self, at: usize) -> (&[f64; LANES], &[f64; LANES]) {
        let rows = self.leaves[at..].first_chunk().zip(self.dues[at + 1..].first_chunk());
        rows.expect("the rows are padded")
    }

    #[inline(always)]
    fn reserve(&mut self, stops: usize) {
        if self.leaves.len() < stops + LANES {
            self.grow(stops);
        }
    }

    #[cold]
    fn grow(&mut self, stops: usize) {
        for row in [&mut self.leaves, &mut self.dues, &mut self.busy_times] {
            row.resize(stops + 2 * LANES, 0.0);
        }
    }

    #[inline(never)]
    pub fn copy_from(&mut self, other: &Self, stops: usize) {
        self.reserve(stops);
        self.leaves[..stops].copy_from_slice(&other.leaves[..stops]);
        self.dues[..stops].copy_from_slice(&other.dues[..stops]);
        self.busy_times[..stops].copy_from_slice(&other.busy_times[..stops]);
    }

    /// As [`Self::recompute`], for a tour without time warp that was edited after position `after`.
    /// The first unchanged stop behind the edit has moved from position `was` to `next`. Only the
    /// new legs are looked up. Returns `None` if the tour now has time warp.
    #[inline(always)]
    pub fn splice(
        &mut self,
        TimedStops { nodes, visits, depot_return, travel }: &TimedStops<impl Fn(Node, Node) -> f64>,
        after: usize,
        [was, next]: [usize; 2],
    ) -> Option<DurationSegment> {
        let last = nodes.len() - 1;
        let visit =
            |at: usize| if at == last { *depot_return } else { &visits[nodes[at] as usize] };
        self.reserve(nodes.len());
        let Self { leaves, dues, busy_times } = self;
        let before = busy_times[was];
        dues.copy_within(was..was + nodes.len() - next, next);
        busy_times.copy_within(was..was + nodes.len() - next, next);
        let mut progress = Progress { clock: leaves[after], time_warp: 0.0 };
        for at in after + 1..=next {
            let leg = travel(nodes[at - 1], nodes[at]);
            let latest = if at == next { dues[next] } else { visit(at).latest };
            progress.visit(leg, &DurationSegment { latest, ..*visit(at) });
            (leaves[at], busy_times[at]) =
                (progress.clock, busy_times[at - 1] + leg + visit(at).duration);
        }
        if progress.time_warp > 0.0 {
            return None;
        }

        // Departure − busy time changes only where a window forces a wait, so it is a running
        // maximum forwards. Likewise, latest arrival − busy time is a running minimum backwards.
        let (extra, mut waited) = (busy_times[next] - before, progress.clock - busy_times[next]);
        let tail = leaves[next + 1..=last].iter_mut().zip(&mut busy_times[next + 1..]);
        for ((leave, busy), &node) in tail.zip(&nodes[next + 1..]) {
            let visit = &visits[node as usize];
            *busy += extra;
            waited = larger(waited, visit.earliest + visit.duration - *busy);
            *leave = waited + *busy;
        }
        let mut spare = dues[next] + visit(next).duration - busy_times[next];
        for ((due, busy), &node) in dues[..next].iter_mut().zip(&*busy_times).zip(*nodes).rev() {
            let visit = &visits[node as usize];
            let reached = busy - visit.duration;
            spare = smaller(spare, visit.latest - reached);
            *due = spare + reached;
        }
        Some(DurationSegment {
            duration: larger(busy_times[last], leaves[last] - dues[0]),
            ..DurationSegment::default()
        })
    }

    /// Recomputes all rows, and returns the tour's duration and time warp.
    #[inline(always)]
    pub fn recompute(
        &mut self,
        timed_stops: &TimedStops<impl Fn(Node, Node) -> f64>,
    ) -> DurationSegment {
        let TimedStops { nodes, visits, depot_return, ref travel } = *timed_stops;
        let last = nodes.len() - 1;
        self.reserve(nodes.len());
        let (leaves, dues) = (&mut self.leaves[..=last], &mut self.dues[..=last]);
        let busy_times = &mut self.busy_times[..=last];
        let first = &visits[nodes[0] as usize];
        let mut progress = Progress { clock: first.finish(), time_warp: 0.0 };
        let (mut busy, mut due) = (first.duration, depot_return.latest);
        (leaves[0], busy_times[0], dues[last]) = (progress.clock, busy, due);
        // The forward and the backward pass share one loop, so that the processor can overlap them.
        for (at, back) in (1..=last).zip((0..last).rev()) {
            let visit = if at == last { depot_return } else { &visits[nodes[at] as usize] };
            let leg = travel(nodes[at - 1], nodes[at]);
            progress.visit(leg, visit);
            busy += leg.abs() + visit.duration;
            (leaves[at], busy_times[at]) = (progress.clock, busy);

            let visit = &visits[nodes[back] as usize];
            let needed = larger(travel(nodes[back], nodes[back + 1]), 0.0) + visit.duration;
            due = larger(smaller(due - needed, visit.latest), visit.earliest);
            dues[back] = due;
        }
        let duration = larger(busy, progress.clock - due + progress.time_warp);
        DurationSegment { duration, time_warp: progress.time_warp, ..DurationSegment::default() }
    }

    /// The timing that a tour of `last` legs would have with `visit` inserted after position
    /// `after`. `travels` holds the times of the legs to and from the visit, and of the leg that
    /// they replace. The time warp is exact. So is the duration, if there is no time warp and the
    /// detour saves no time.
    #[inline(always)]
    pub fn with_visit(
        &self,
        old: &DurationSegment,
        [after, last]: [usize; 2],
        visit: &DurationSegment,
        travels: [f64; 3],
    ) -> DurationSegment {
        let ([there, onward, direct], due) = (travels, self.dues[after + 1]);
        let mut progress = Progress { clock: self.leaves[after], time_warp: 0.0 };
        let elsewhere = old.time_warp - progress.time_warp_at(direct, due);
        progress.visit(there, visit);
        let added = progress.time_warp_at(onward, due);

        let [there, onward, direct] = travels.map(f64::abs);
        let (ahead, busy) = (self.busy_times[after], self.busy_times[last]);
        let behind = busy - ahead - direct;
        let end = larger(self.leaves[last], smaller(progress.clock + onward, due) + behind);
        let latest = larger(smaller(due - onward - visit.duration, visit.latest), visit.earliest);
        let start = smaller(self.dues[0], latest - there - ahead);
        let time_warp = larger(elsewhere, 0.0) + added;
        let duration = match time_warp > 0.0 {
            true => old.duration + (there + visit.duration + onward - direct),
            false => larger(ahead + there + visit.duration + onward + behind, end - start),
        };
        DurationSegment { duration, time_warp, ..DurationSegment::default() }
    }
}
