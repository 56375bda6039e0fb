//! When a tour with time windows can leave each stop, and by when it must reach it.
//!
//! A late vehicle turns the clock back to the end of the window, and the sum of those turns is its
//! lateness (Nagata, Bräysy and Dullaert, 2010). It splits at any leg into that of the stops ahead,
//! that of the stops behind, and what the leg itself adds.

use crate::evaluate::DurationSegment;
use crate::problem::{Node, larger, smaller};
use crate::search::simd::LANES;

/// Rows by position, with room for a whole chunk after the last.
#[derive(Clone, Debug, Default)]
pub struct Timeline {
    /// The earliest departures.
    leaves: Vec<f64>,
    /// The latest arrivals that add no lateness.
    dues: Vec<f64>,
    /// The time spent driving and serving, up to each departure.
    busy_times: Vec<f64>,
}

/// A tour's stops, and where their times come from.
pub struct TimedStops<'a, Travel> {
    pub nodes: &'a [Node],
    /// By node, and for the last position.
    pub visits: &'a [DurationSegment],
    pub depot_return: &'a DurationSegment,
    pub travel: Travel,
}

/// A vehicle on its way: when it leaves its last stop, and how late it has been.
#[derive(Clone, Copy)]
pub struct Progress {
    pub clock: f64,
    pub time_warp: f64,
}

impl Progress {
    /// A negative `travel` is a forbidden leg, as in [`DurationSegment::then`].
    #[inline(always)]
    pub fn visit(&mut self, travel: f64, visit: &DurationSegment) {
        let start = larger(self.clock + larger(travel, 0.0), visit.earliest);
        let punctual = smaller(start, visit.latest);
        self.time_warp += (start - punctual) + larger(-travel, 0.0);
        self.clock = punctual + visit.duration;
    }

    /// The lateness after one more leg, to a stop that is `due` at some time.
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

    /// The departures at one end of eight legs from a position on, and the dues at the other.
    #[inline(always)]
    pub fn chunk(&self, at: usize) -> (&[f64; LANES], &[f64; LANES]) {
        let rows = self.leaves[at..].first_chunk().zip(self.dues[at + 1..].first_chunk());
        rows.expect("the rows are padded")
    }

    #[inline(always)]
    fn reserve(&mut self, stops: usize) {
        if self.leaves.len() < stops + LANES {
            for row in [&mut self.leaves, &mut self.dues, &mut self.busy_times] {
                row.resize(stops + 2 * LANES, 0.0);
            }
        }
    }

    #[inline(always)]
    pub fn copy_from(&mut self, other: &Self, stops: usize) {
        self.reserve(stops);
        self.leaves[..stops].copy_from_slice(&other.leaves[..stops]);
        self.dues[..stops].copy_from_slice(&other.dues[..stops]);
        self.busy_times[..stops].copy_from_slice(&other.busy_times[..stops]);
    }

    /// As [`Self::recompute`] for a punctual tour that was edited after a position, and whose `next`
    /// unchanged stop has moved from one position to another. Only the new legs are looked up.
    /// Returns nothing if the tour is now late.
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

        // A time less the work up to it changes only where a window forces it to.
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

    /// Follows a course from end to end, and returns its duration and lateness.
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
        // Both ends advance together, so that the processor can overlap their work.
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

    /// The timing of a tour of `last` legs with a further `visit` after a position. The `travels`
    /// are to it, on from it, and of the leg that it replaces. The lateness is exact, and so is
    /// the duration of a punctual tour on which the visit saves no time.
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
