//! The timing of the tours: kept up to date in the basic model, and predicted for a move.

use super::models::Model;
use super::timeline::{Progress, TimedStops};
use super::tour::Tour;
use super::tours::Tours;
use crate::evaluate::DurationSegment;
use crate::problem::{DEPOT, Node, larger};
use crate::search::simd::Legs;

impl<L: Legs, M: Model> Tours<'_, L, M> {
    /// Whether a tour's timing depends on when it reaches each stop, as with binding windows or
    /// forbidden legs. Otherwise it is just a sum of travel and service times.
    #[inline(always)]
    pub fn needs_timeline(&self) -> bool {
        !M::PLAIN && !self.instance.has_plain_durations()
    }

    /// The time from leaving the first of `nodes` to leaving the last, without waiting.
    #[inline(always)]
    pub fn busy_time(&self, nodes: &[Node]) -> f64 {
        let services = &self.instance.service_times;
        nodes.windows(2).map(|leg| self.travel(leg[0], leg[1]) + services[leg[1] as usize]).sum()
    }

    /// The timing of a tour that takes `duration`, where only the depot's window can bind.
    #[inline(always)]
    pub fn segment_of_duration(&self, duration: f64) -> DurationSegment {
        let back = self.depot_return.earliest + duration - self.depot_return.duration;
        DurationSegment {
            duration,
            time_warp: larger(back - self.depot_return.latest, 0.0),
            ..DurationSegment::default()
        }
    }

    /// Recomputes a tour's timing from its stops, in the basic model.
    #[inline(always)]
    pub fn retime(&mut self, slot: usize) {
        if M::FULL || !self.is_timed() {
            return;
        }
        if self.needs_timeline() {
            return self.reschedule(slot, None);
        }
        let busy = self.busy_time(self.tours[slot].stops.nodes());
        self.tours[slot].timing =
            self.segment_of_duration(self.instance.service_times[DEPOT as usize] + busy);
    }

    /// Updates a tour's timeline. If the `edit` is known, in the terms of [`Self::retime_edit`], a
    /// tour without time warp is updated incrementally.
    #[inline(never)]
    fn reschedule(&mut self, slot: usize, edit: Option<(usize, [usize; 2])>) {
        let (instance, tables) = (self.instance, self.tables);
        let Tour { stops, timeline, timing, .. } = &mut self.tours[slot];
        let travel = |from, to| tables.travel(instance, from, to);
        let timed_stops = TimedStops {
            nodes: stops.nodes(),
            visits: &self.visits,
            depot_return: &self.depot_return,
            travel,
        };
        let spliced = match edit {
            Some((after, next)) if timing.time_warp == 0.0 => {
                timeline.splice(&timed_stops, after, next)
            }
            _ => None,
        };
        *timing =
            if let Some(segment) = spliced { segment } else { timeline.recompute(&timed_stops) };
    }

    /// The travel and service time that the inner stops of `nodes` add to the direct leg from the
    /// first to the last. It is zero unless the timing is a plain sum.
    #[inline(always)]
    pub fn extra_busy_time(&self, nodes: &[Node]) -> f64 {
        match M::FULL || !self.is_timed() || self.needs_timeline() {
            true => 0.0,
            false => self.busy_time(nodes) - self.busy_time(&[nodes[0], nodes[nodes.len() - 1]]),
        }
    }

    /// As [`Self::retime`], but faster, for one insertion or removal after position `after`. `next`
    /// holds the old and the new position of the first unchanged stop behind the edit, and `extra`
    /// is the change in [`Self::extra_busy_time`].
    #[inline(always)]
    pub fn retime_edit(&mut self, slot: usize, after: usize, next: [usize; 2], extra: f64) {
        if !M::FULL && self.needs_timeline() {
            self.reschedule(slot, Some((after, next)));
        } else if !M::FULL && self.is_timed() {
            self.tours[slot].timing =
                self.segment_of_duration(self.tours[slot].timing.duration + extra);
        }
    }

    /// The timing that `tour` would have with `node` inserted after position `after`.
    #[inline(always)]
    pub fn segment_with(&self, tour: &Tour, after: usize, node: Node) -> DurationSegment {
        let nodes = tour.stops.nodes();
        let (from, to) = (nodes[after], nodes[after + 1]);
        if !self.needs_timeline() {
            return self.segment_of_duration(
                tour.timing.duration + self.extra_busy_time(&[from, node, to]),
            );
        }
        let travels = [self.travel(from, node), self.travel(node, to), self.travel(from, to)];
        let visit = &self.visits[node as usize];
        tour.timeline.with_visit(&tour.timing, [after, nodes.len() - 1], visit, travels)
    }

    /// The penalty on the time warp of leaving position `i` of `head`, serving `middle`, and going
    /// on from position `j` of `tail`. The vehicle and the penalty are those of `head`. Neither
    /// tour may have uncommitted edits.
    #[inline(always)]
    pub fn time_warp_price<'n>(
        &self,
        (head, i): (&Tour, usize),
        middle: impl IntoIterator<Item = &'n Node>,
        (tail, j): (&Tour, usize),
    ) -> f64 {
        let (clock, due) = match M::FULL {
            true => {
                (head.evaluated.evaluation.timing.leave(i), tail.evaluated.evaluation.timing.due(j))
            }
            false => (head.timeline.leave(i), tail.timeline.due(j)),
        };
        let route = self.route(head.vehicle, &[]);
        let travel =
            |from, to| if M::FULL { route.travel(from, to) } else { self.travel(from, to) };
        let (mut progress, mut from) = (Progress { clock, time_warp: 0.0 }, head.stops.nodes()[i]);
        for &node in middle {
            progress.visit(travel(from, node), &self.visits[node as usize]);
            from = node;
        }
        head.penalties.time * progress.time_warp_at(travel(from, tail.stops.nodes()[j]), due)
    }
}
