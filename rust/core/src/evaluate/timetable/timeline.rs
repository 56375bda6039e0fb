//! When a route can leave each stop, and by when it must reach it.
//!
//! The rows give the route's head and tail at any leg as duration segments. At any leg, time warp
//! = that of the head + that of the tail + max(departure + travel − latest arrival, 0).

use std::ops::{Range, RangeInclusive};

use super::stages::Stage;
use crate::evaluate::segment::DurationSegment;
use crate::problem::{larger, smaller};

/// The entries of a row that a vector scan reads at once.
const CHUNK: usize = 8;

/// A route's stages, and its times by position. Each row of times is padded, so that a whole chunk
/// can be read at the last position.
#[derive(Clone, Debug, Default)]
pub struct Timeline {
    stages: Vec<Stage>,
    /// The earliest departures.
    leaves: Vec<f64>,
    /// The latest arrivals that add no time warp.
    dues: Vec<f64>,
    /// The time spent without waiting, up to each arrival.
    busy_on_arrival: Vec<f64>,
    /// The same up to each departure.
    busy: Vec<f64>,
    /// Only for a route with time warp: the later of each due time and the present arrival.
    late_dues: Vec<f64>,
    /// The timing of the whole route.
    total: DurationSegment,
}

/// The times around eight consecutive legs.
pub struct TimelineChunk<'a> {
    /// The earliest departures at their starts.
    pub leaves: &'a [f64; CHUNK],
    /// The latest arrivals at their ends that make the route no later than it is.
    pub dues: &'a [f64; CHUNK],
}

impl Timeline {
    #[inline(always)]
    pub fn total(&self) -> &DurationSegment {
        &self.total
    }

    #[inline(always)]
    pub fn stages(&self) -> &[Stage] {
        &self.stages
    }

    #[inline(always)]
    pub fn leave(&self, at: usize) -> f64 {
        self.leaves[at]
    }

    /// When a position is left if the route leaves no earlier than `departure`.
    #[inline(always)]
    pub fn leave_for(&self, departure: f64, at: usize) -> f64 {
        larger(self.leaves[at], departure + self.busy[at])
    }

    #[inline(always)]
    pub fn due(&self, at: usize) -> f64 {
        self.dues[at]
    }

    /// The route's duration without its waiting.
    #[inline(always)]
    pub fn busy_time(&self) -> f64 {
        self.busy[self.stages.len() - 1]
    }

    /// The time spent without waiting from leaving one position to leaving a later one.
    #[inline(always)]
    pub fn busy_between(&self, from: usize, to: usize) -> f64 {
        self.busy[to] - self.busy[from]
    }

    /// The positions that cause the first late arrival, if there is one: from the last stop at which
    /// the vehicle waits, to the stop that it reaches late.
    pub fn first_delay(&self) -> Option<RangeInclusive<usize>> {
        let mut waited = 0;
        for (at, Stage { travel, visit }) in self.stages.iter().enumerate().skip(1) {
            let arrival = self.leaves[at - 1] + travel;
            if arrival > visit.latest {
                return Some(waited..=at);
            }
            waited = if arrival <= visit.earliest() { at } else { waited };
        }
        None
    }

    /// The legs from position `at` on.
    #[inline(always)]
    pub fn chunk(&self, at: usize) -> TimelineChunk<'_> {
        let dues = if self.total.time_warp > 0.0 { &self.late_dues } else { &self.dues };
        TimelineChunk { leaves: chunk(&self.leaves, at), dues: chunk(dues, at + 1) }
    }

    /// For the same legs, the busy time up to their starts and up to their ends.
    #[inline(always)]
    pub fn busy_chunk(&self, at: usize) -> [&[f64; CHUNK]; 2] {
        [chunk(&self.busy, at), chunk(&self.busy_on_arrival, at + 1)]
    }

    /// The route up to the departure from a position, without its time warp. Its latest start is
    /// the whole route's, which is exact for any change that saves no time.
    #[inline(always)]
    pub fn head(&self, at: usize) -> DurationSegment {
        let (finish, latest) = (self.leaves[at], self.total.latest);
        let elapsed = larger(self.busy[at], finish - latest);
        DurationSegment { elapsed, time_warp: 0.0, finish, latest }
    }

    /// Likewise, the route from the arrival at a position on.
    #[inline(always)]
    pub fn tail(&self, at: usize) -> DurationSegment {
        let (finish, latest) = (self.total.finish, self.dues[at]);
        let elapsed = larger(self.busy_time() - self.busy_on_arrival[at], finish - latest);
        DurationSegment { elapsed, time_warp: 0.0, finish, latest }
    }

    /// The route's timing with one more stage after position `after`, from which the next position
    /// is `onward` away.
    #[inline(always)]
    pub fn with_stage(&self, after: usize, stage: &Stage, onward: f64) -> DurationSegment {
        let (head, tail) = (self.head(after), self.tail(after + 1));
        let new = head.through(stage).then(onward, &tail);
        self.changed(|| head.then(self.stages[after + 1].travel, &tail), new)
    }

    /// The route's timing with `new` stages in place of those in a range. Neither may be empty.
    #[inline(always)]
    pub fn with_stages(
        &self,
        old: Range<usize>,
        new: impl Iterator<Item = Stage>,
    ) -> DurationSegment {
        let kept = self.stages[old.clone()].iter().copied();
        self.changed(|| self.joined(&old, kept), self.joined(&old, new))
    }

    /// The head before a range of positions, `stages`, and the tail after the range.
    #[inline(always)]
    fn joined(&self, range: &Range<usize>, stages: impl Iterator<Item = Stage>) -> DurationSegment {
        let mut segment = match range.start {
            0 => DurationSegment::within([0.0, f64::INFINITY], 0.0),
            first => self.head(first - 1),
        };
        for stage in stages {
            segment = segment.through(&stage);
        }
        match self.stages.get(range.end) {
            Some(next) => segment.then(next.travel, &self.tail(range.end)),
            None => segment,
        }
    }

    /// `old` and `new` join the same head and tail, so both lack the time warp within those.
    #[inline(always)]
    fn changed(
        &self,
        old: impl FnOnce() -> DurationSegment,
        new: DurationSegment,
    ) -> DurationSegment {
        if self.total.time_warp == 0.0 {
            return new;
        }
        let old = old();
        DurationSegment {
            elapsed: self.total.elapsed + (new.elapsed - old.elapsed),
            time_warp: larger(self.total.time_warp - old.time_warp, 0.0) + new.time_warp,
            ..new
        }
    }

    pub fn copy_from(&mut self, other: &Self) {
        let len = other.stages.len();
        self.stages.clone_from(&other.stages);
        self.reserve();
        self.leaves[..len].copy_from_slice(&other.leaves[..len]);
        self.dues[..len].copy_from_slice(&other.dues[..len]);
        self.busy_on_arrival[..len].copy_from_slice(&other.busy_on_arrival[..len]);
        self.busy[..len].copy_from_slice(&other.busy[..len]);
        if other.total.time_warp > 0.0 {
            self.late_dues[..len].copy_from_slice(&other.late_dues[..len]);
        }
        self.total = other.total;
    }

    /// Replaces all stages by `count` others, given by their positions.
    #[inline(always)]
    pub fn set(&mut self, count: usize, stage: impl Fn(usize) -> Stage) {
        self.stages.resize(count, Stage::default());
        self.reserve();
        self.renew(0..count, count, stage);
    }

    /// Replaces all stages by `others`, which get the old ones.
    pub fn swap_stages(&mut self, others: &mut Vec<Stage>) {
        std::mem::swap(&mut self.stages, others);
        self.reserve();
        self.update(0..self.stages.len());
    }

    /// Renews the stages in a range, each from its position and its present travel time.
    #[inline(always)]
    pub fn rechoose(&mut self, range: Range<usize>, stage: impl Fn(usize, f64) -> Stage) {
        for at in range.clone() {
            self.stages[at] = stage(at, self.stages[at].travel);
        }
        self.update(range);
    }

    /// Replaces the stages in a range by `count` others, which `write` fills in.
    #[inline(always)]
    pub fn splice(&mut self, old: Range<usize>, count: usize, write: impl FnOnce(&mut [Stage])) {
        let (len, end) = (self.stages.len(), old.start + count);
        if end > old.end {
            self.stages.resize(len + end - old.end, Stage::default());
            self.reserve();
        }
        if end != old.end {
            // The last of the old stages moves too, so that `write` can keep parts of it.
            self.stages.copy_within(old.end - 1..len, end - 1);
            self.stages.truncate(len + end - old.end);
            self.dues.copy_within(old.end..len, end);
        }
        write(&mut self.stages[old.start..end]);
        self.update(old.start..end);
    }

    /// Replaces the stages in a range by `count` others, given by their positions.
    #[inline(always)]
    pub fn renew(&mut self, old: Range<usize>, count: usize, stage: impl Fn(usize) -> Stage) {
        let first = old.start;
        self.splice(old, count, |stages| {
            for (slot, at) in stages.iter_mut().zip(first..) {
                *slot = stage(at);
            }
        });
    }

    #[inline(always)]
    fn reserve(&mut self) {
        if self.leaves.len() < self.stages.len() + CHUNK {
            let Self { leaves, dues, busy_on_arrival, busy, late_dues, .. } = self;
            for row in [leaves, dues, busy_on_arrival, busy, late_dues] {
                row.resize(self.stages.len() + 2 * CHUNK, 0.0);
            }
        }
    }

    /// Renews the departures from the first `changed` stage on, and the due times up to the last.
    ///
    /// Both loops do what [`DurationSegment::then`] does, on the offset = clock − busy time. That
    /// changes only where a window binds, so each step waits for one maximum and one minimum.
    #[inline(never)]
    fn update(&mut self, changed: Range<usize>) {
        let Self { stages, leaves, dues, busy_on_arrival, busy, late_dues, total } = self;
        let len = stages.len();
        // The time warp of the unchanged stages is known only if there is none.
        let (first, end) =
            if total.time_warp > 0.0 { (0, len) } else { (changed.start, changed.end) };
        let time_warp_of = |stage: &Stage| stage.visit.time_warp + larger(-stage.travel, 0.0);
        let within_stages: f64 =
            stages[first..end].iter().fold(0.0, |sum, stage| sum + time_warp_of(stage));

        let mut lateness = 0.0;
        let (mut spent, mut offset) = match first {
            0 => (0.0, f64::NEG_INFINITY),
            _ => (busy[first - 1], leaves[first - 1] - busy[first - 1]),
        };
        let rows = leaves[first..].iter_mut().zip(&mut busy_on_arrival[first..]);
        for (Stage { travel, visit }, ((leave, on_arrival), on_leaving)) in
            stages[first..].iter().zip(rows.zip(&mut busy[first..]))
        {
            let travel = larger(*travel, 0.0);
            let arrived = spent + travel;
            spent += travel + visit.elapsed;
            let most = visit.latest - arrived;
            lateness += larger(offset - most, 0.0);
            offset = smaller(larger(offset, visit.finish - spent), most);
            (*leave, *on_arrival, *on_leaving) = (offset + spent, arrived, spent);
        }

        let end = changed.end;
        offset = if end < len { dues[end] - busy_on_arrival[end] } else { f64::INFINITY };
        let rows = dues[..end].iter_mut().zip(&busy_on_arrival[..end]).zip(&busy[..end]);
        for (Stage { visit, .. }, ((due, arrived), spent)) in stages[..end].iter().zip(rows).rev() {
            offset = larger(smaller(offset, visit.latest - arrived), visit.finish - spent);
            *due = offset + arrived;
        }

        let (finish, latest) = (leaves[len - 1], dues[0]);
        let (elapsed, time_warp) =
            (larger(spent - lateness, finish - latest), within_stages + lateness);
        *total = DurationSegment { elapsed, time_warp, finish, latest };
        if time_warp > 0.0 {
            for at in 1..len {
                late_dues[at] = larger(dues[at], leaves[at - 1] + larger(stages[at].travel, 0.0));
            }
        }
    }
}

#[inline(always)]
fn chunk(row: &[f64], at: usize) -> &[f64; CHUNK] {
    row[at..].first_chunk().expect("the rows are padded")
}
