//! Time windows, shifts, the depots' hours and release times.
//!
//! These summaries take a customer's windows as one, and know no set-up and no break. Where a
//! route has any of those they give a lower bound, and `breaks` gives the truth.

use std::ops::Range;

use crate::evaluate::route_view::{Addition, Drive};
use crate::evaluate::segment::Span;
use crate::problem::{Instance, Node, VehicleType, entry, larger, smaller};

/// The windows in which a vehicle's route may start and end.
#[inline(always)]
pub fn day(instance: &Instance, vehicle: &VehicleType) -> [[f64; 2]; 2] {
    let [from, until] = vehicle.terms.shift;
    let from = larger(from, vehicle.terms.departure[0]);
    let hours = |depot: Node| instance.windows.get(depot as usize).copied();
    let [start, end] = instance.ends(vehicle).map(|at| hours(at).unwrap_or([0.0, f64::INFINITY]));
    [
        [larger(start[0], from), smaller(start[1], vehicle.terms.departure[1])],
        [end[0], end[1].min(until)],
    ]
}

/// When the goods of the trip that starts at a position are all released.
#[inline(always)]
pub fn release(drive: &Drive, at: usize) -> f64 {
    match &drive.instance.extras.releases[..] {
        [] => 0.0,
        releases => {
            let trip = &drive.nodes[at + 1..drive.trip_end(at)];
            trip.iter().fold(0.0, |last, &node| larger(last, releases[node as usize]))
        }
    }
}

/// The timing of the start or of a reload, with goods that are released no earlier than `released`.
#[inline(always)]
pub fn loading(drive: &Drive, at: usize, released: f64) -> Span {
    let released = larger(released, release(drive, at));
    if at == 0 {
        let [opens, closes] = day(drive.instance, drive.vehicle)[0];
        return Span::within([larger(opens, released), closes], 0.0);
    }
    let hours = drive.instance.windows[drive.nodes[at] as usize];
    Span::within(hours, drive.vehicle.terms.reload_time)
        .then(0.0, &Span::within([released, f64::INFINITY], 0.0))
}

#[inline(always)]
fn visit(drive: &Drive, at: usize) -> Span {
    match drive.is_depot(at) {
        false => drive.instance.visit(drive.nodes[at]),
        true if at < drive.last() => loading(drive, at, 0.0),
        true => Span::within(day(drive.instance, drive.vehicle)[1], 0.0),
    }
}

/// A route up to a position, perhaps with further stops, as far as its lateness goes.
#[derive(Clone, Copy)]
pub struct Head {
    /// The earliest departure from its last stop.
    clock: f64,
    lateness: f64,
    at: usize,
    /// The further stop with which it ends, if it does.
    last: Option<Node>,
}

impl Head {
    #[inline(always)]
    fn visit(&mut self, travel: f64, visit: &Span) {
        let arrival = self.clock + larger(travel, 0.0);
        self.lateness += larger(arrival - visit.latest, 0.0);
        self.clock = smaller(larger(arrival, visit.earliest), visit.latest) + visit.duration;
    }

    #[inline(always)]
    pub fn add(&mut self, drive: &Drive, node: Node) {
        let from = self.last.replace(node).unwrap_or(drive.nodes[self.at]);
        self.visit(drive.travel_to(from, node), &drive.instance.visit(node));
    }
}

/// The timing of a route up to each position, and from each position on.
#[derive(Clone, Debug, Default)]
pub struct Timing {
    ahead: Vec<Span>,
    behind: Vec<Span>,
    /// The time of the leg that leads to each position.
    travels: Vec<f64>,
}

impl Timing {
    #[inline(always)]
    pub fn summarise(&mut self, drive: &Drive) -> Span {
        let (nodes, last) = (drive.nodes, drive.last());
        self.travels.clear();
        self.travels.push(0.0);
        self.travels.extend(nodes.windows(2).map(|leg| drive.travel(leg[0], leg[1])));
        self.ahead.resize(last + 1, Span::default());
        self.behind.resize(last + 1, Span::default());
        let (mut head, mut tail) = (visit(drive, 0), visit(drive, last));
        (self.ahead[0], self.behind[last]) = (head, tail);
        // Both ends advance together, so that the processor can overlap their work.
        for (at, back) in (1..=last).zip((0..last).rev()) {
            head = head.then(self.travels[at], &visit(drive, at));
            tail = visit(drive, back).then(self.travels[back + 1], &tail);
            (self.ahead[at], self.behind[back]) = (head, tail);
        }
        head
    }

    /// The positions after which [`Self::least_lateness`] may be `late` or less.
    #[inline(always)]
    pub fn timely(&self, drive: &Drive, customer: Node, late: f64) -> Range<usize> {
        let (visit, legs) = (drive.instance.visit(customer), drive.last());
        let first = self.behind[1..].partition_point(|tail| tail.latest + late < visit.finish());
        let open =
            self.ahead[first..legs].partition_point(|head| head.finish() - late <= visit.latest);
        first..first + open
    }

    /// By the windows alone, without a look at the legs.
    #[inline(always)]
    pub fn least_lateness(&self, drive: &Drive, after: usize, customer: Node) -> f64 {
        let visit = drive.instance.visit(customer);
        larger(self.ahead[after].finish() - visit.latest, 0.0)
            + larger(visit.finish() - self.behind[after + 1].latest, 0.0)
    }

    /// The earliest departure from a position.
    #[inline(always)]
    pub fn leave(&self, at: usize) -> f64 {
        self.ahead[at].finish()
    }

    /// The latest arrival at a position that adds no lateness.
    #[inline(always)]
    pub fn due(&self, at: usize) -> f64 {
        self.behind[at].latest
    }

    /// It means nothing unless the instance is timed.
    #[inline(always)]
    pub fn head(&self, at: usize) -> Head {
        let span = self.ahead.get(at).copied().unwrap_or_default();
        Head { clock: span.finish(), lateness: span.lateness, at, last: None }
    }

    /// At most the lateness of a `head`, which moves on to position `after`, then of `node` and of
    /// the rest of the route.
    #[inline(always)]
    pub fn lateness_with(&self, drive: &Drive, head: &mut Head, after: usize, node: Node) -> f64 {
        while head.at < after {
            head.at += 1;
            let next = drive.nodes[head.at];
            let travel =
                head.last.take().map_or(self.travels[head.at], |from| drive.travel(from, next));
            head.visit(travel, &drive.instance.visit(next));
        }
        let (mut longer, tail) = (*head, &self.behind[after + 1]);
        longer.add(drive, node);
        longer.visit(drive.travel(node, drive.nodes[after + 1]), tail);
        longer.lateness + tail.lateness
    }

    #[inline(always)]
    pub fn with(&self, drive: &Drive, &Addition { after, node, second }: &Addition) -> Span {
        let (instance, nodes) = (drive.instance, drive.nodes);
        let along = |span: Span, positions: Range<usize>| {
            positions.fold(span, |span, at| span.then(self.travels[at], &instance.visit(nodes[at])))
        };
        let onward = |span: Span, from: Node, to: Node| {
            span.then(drive.travel_to(from, to), &instance.visit(to))
        };
        let mut span = self.ahead[after];
        let released = entry(&instance.extras.releases, node);
        if released > 0.0 && second.is_none() {
            let start = drive.trip_start(after);
            span = loading(drive, start, released);
            if start > 0 {
                span = self.ahead[start - 1].then(self.travels[start], &span);
            }
            span = along(span, start + 1..after + 1);
        }
        span = onward(span, nodes[after], node);
        let (until, last) = second.unwrap_or((after, node));
        if until > after {
            span = along(onward(span, node, nodes[after + 1]), after + 2..until + 1);
        }
        if second.is_some() {
            span = onward(span, if until > after { nodes[until] } else { node }, last);
        }
        span.then(drive.travel(last, nodes[until + 1]), &self.behind[until + 1])
    }
}
