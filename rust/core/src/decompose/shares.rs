//! Shares out what a feasible route has to spare among its pieces, in proportion to their stops.
//!
//! At each cut, the pieces on either side agree on a time and on the loads that pass. Each keeps to
//! that and assumes the worst of the other, so they need not see each other.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::evaluate::constraints::RouteTotals;
use crate::evaluate::timetable::{Choices, Stage};
use crate::evaluate::{RouteEvaluation, RouteView};
use crate::problem::{
    ContractedStop, Features, FixedEdge, Instance, Node, Task, VehicleExtras, VehicleType, entry,
    lenient,
};
use crate::tuning::DECOMPOSITION;

/// A route that is to be cut. A cut is named by the position before it.
pub struct Shares<'a> {
    route: RouteView<'a>,
    evaluation: RouteEvaluation,
    /// Only if the instance is timed.
    times: Option<Times>,
}

impl<'a> Shares<'a> {
    pub fn new(route: RouteView<'a>) -> Self {
        let evaluation = RouteEvaluation::of(&route);
        let choices = &evaluation.timetable.choices;
        let times = route.has(Features::TIMED).then(|| Times::new(&route, choices));
        Self { route, evaluation, times }
    }

    /// The contracted stops and the vehicle of the piece from position `first` to position `last`.
    /// A plain instance needs no vehicle, since the pinned stops carry all that limits it.
    pub fn of_piece(
        &self,
        first: usize,
        last: usize,
    ) -> (Vec<ContractedStop>, Option<VehicleType>) {
        let RouteView { instance, vehicle, nodes, .. } = self.route;
        let before = Some(first - 1).filter(|&cut| cut > 0);
        let after = Some(last).filter(|&cut| cut + 1 < self.route.last());
        let mut stops: Vec<_> = before.map(|cut| self.first_stop(cut)).into_iter().collect();
        stops.extend(after.map(|cut| self.last_stop(cut)));
        let unpinned = first + usize::from(before.is_some())..last + usize::from(after.is_none());
        let strays = stops_of_cut_shipments(instance, &nodes[unpinned]);
        stops.extend(strays.into_iter().map(|stop| ContractedStop::of(instance, vehicle, stop)));
        if instance.is_plain() {
            return (stops, None);
        }
        let mut vehicle = VehicleType { count: Some(1), ..vehicle.clone() };
        let extras = Arc::make_mut(&mut vehicle.extras);
        extras.start = extras.start.filter(|_| before.is_none());
        extras.end = extras.end.filter(|_| after.is_none());
        if instance.has(Features::ROUTE_LIMITS) {
            self.share_route_limits(extras, [first, last]);
        }
        if let Some(times) = &self.times {
            self.share_time(times, &mut vehicle, [before, after]);
        }
        (stops, Some(vehicle))
    }

    /// The share of the route's stops up to a cut.
    fn share_before(&self, cut: usize) -> f64 {
        cut as f64 / (self.route.last() - 1) as f64
    }

    /// The last stop of a piece. It delivers all that the later pieces may deliver on its trip, and
    /// collects so much that its own piece cannot bring more than its share to the cut.
    fn last_stop(&self, cut: usize) -> ContractedStop {
        let instance = self.route.instance;
        let mut pin = ContractedStop::of(instance, self.route.vehicle, self.route.nodes[cut]);
        pin.fixed_edge = FixedEdge::End(0.0);
        for (kind, load) in pin.loads.iter_mut().enumerate() {
            let passing = self.load_at(cut, kind);
            let [_, later] = passing.spare;
            load.delivered += passing.undelivered + later;
            if instance.has(Features::LOAD_PROFILES) {
                load.collected += passing.peak - passing.collected - passing.shipped + later;
            }
        }
        // The next piece may take on any goods that are released by the time its trip leaves.
        if let Some(times) = self.times.as_ref().filter(|_| !instance.extras.releases.is_empty()) {
            pin.release = times.earliest[self.route.trip_start(cut)];
        }
        pin
    }

    /// The first stop of a piece. It loads all that the earlier pieces may bring to the cut, and
    /// delivers so much that its own piece cannot deliver more than its share on that trip.
    ///
    /// It starts when its trip leaves, and lasts for as long as the earlier pieces may take.
    fn first_stop(&self, cut: usize) -> ContractedStop {
        let instance = self.route.instance;
        let mut pin = ContractedStop::of(instance, self.route.vehicle, self.route.nodes[cut + 1]);
        pin.fixed_edge = FixedEdge::Start(0.0);
        for (kind, load) in pin.loads.iter_mut().enumerate() {
            let passing = self.load_at(cut, kind);
            let [earlier, _] = passing.spare;
            load.delivered += passing.peak - passing.undelivered + earlier;
            if instance.has(Features::LOAD_PROFILES) {
                load.collected += passing.collected + earlier;
                load.shipped += passing.shipped;
            }
        }
        if let Some(times) = &self.times {
            let departure = times.earliest[self.route.trip_start(cut)];
            let leaves = leave_after(self.time_at(times, cut), &times.stages[cut + 1]);
            (pin.window, pin.service_time) = (Some([departure; 2]), leaves - departure);
            pin.setup = 0.0;
        }
        pin
    }

    fn load_at(&self, cut: usize, kind: usize) -> PassingLoad {
        let (route, amounts) = (&self.route, self.route.instance.amounts(kind));
        let (start, end) = (route.trip_start(cut), route.trip_end(cut));
        let sum = |amounts: &[f64], stops: &[Node]| -> f64 {
            stops.iter().map(|&stop| entry(amounts, stop)).sum()
        };
        let peak = match route.has(Features::LOAD_PROFILES) {
            true => self.evaluation.loads.legs(route, kind)[cut].peak(),
            false => sum(amounts.delivered, &route.nodes[1..end]),
        };
        let capacity = route.vehicle.capacity_for(kind);
        let spare = if capacity.is_finite() { (capacity - peak).max(0.0) } else { 0.0 };
        let share = (cut - start) as f64 / (end - start - 1) as f64;
        PassingLoad {
            undelivered: sum(amounts.delivered, &route.nodes[cut + 1..end]),
            collected: sum(amounts.collected, &route.nodes[start + 1..=cut]),
            shipped: sum(amounts.shipped, &route.nodes[1..=cut]),
            peak,
            spare: [share * spare, (1.0 - share) * spare],
        }
    }

    /// The time by which the vehicle leaves the stop before a cut.
    fn time_at(&self, times: &Times, cut: usize) -> f64 {
        let (earliest, latest) = (times.earliest[cut], times.latest[cut]);
        earliest + self.share_before(cut) * (latest - earliest).max(0.0)
    }

    /// Gives a piece's vehicle its hours, and the breaks that fall between its cuts. A break on the
    /// leg of a cut stays there, as part of the next pinned stop.
    fn share_time(
        &self,
        times: &Times,
        vehicle: &mut VehicleType,
        [before, after]: [Option<usize>; 2],
    ) {
        let extras = Arc::make_mut(&mut vehicle.extras);
        let breaks = &self.evaluation.timetable.choices.breaks;
        let taken_by = |at: usize| breaks.partition_point(|pause| pause.position <= at);
        if let Some(cut) = after {
            extras.breaks.truncate(taken_by(cut));
            extras.shift[1] = self.time_at(times, cut);
        }
        if let Some(cut) = before {
            let departure = times.earliest[self.route.trip_start(cut)];
            extras.breaks.drain(..taken_by(cut + 1));
            (extras.shift[0], extras.departure) = (departure, [departure; 2]);
            vehicle.max_duration -= departure - times.earliest[0];
        } else if vehicle.max_duration.is_finite() {
            extras.departure[0] = times.earliest[0];
        }
    }

    /// Limits each sum of a piece to what it is now, plus its share of what the route has to spare.
    fn share_route_limits(&self, extras: &mut VehicleExtras, [first, last]: [usize; 2]) {
        let (route, nowhere) = (&self.route, self.route.instance.nowhere());
        let mut nodes = route.nodes[first - 1..=last + 1].to_vec();
        if first > 1 {
            nodes[0] = nowhere;
        }
        if last + 1 < route.last() {
            nodes[last + 2 - first] = nowhere;
        }
        let piece = RouteTotals::of(&RouteView { nodes: &nodes, ..*route });
        let all = RouteTotals::of(route);
        let share = |limit: &mut f64, [piece, all]: [f64; 2], round: fn(f64) -> f64| {
            let spare_before = |cut| round(self.share_before(cut) * (*limit - all).max(0.0));
            if limit.is_finite() {
                *limit = piece + (spare_before(last) - spare_before(first - 1));
            }
        };
        // Stops and reloads are shared out whole.
        (extras.max_stops, extras.max_reloads) =
            (extras.max_stops.floor(), extras.max_reloads.floor());
        share(&mut extras.max_stops, [piece.stops, all.stops], f64::round);
        share(&mut extras.max_reloads, [piece.reloads, all.reloads], f64::round);
        share(&mut extras.max_distance, [piece.distance, all.distance], |spare| spare);
        share(&mut extras.max_driving, [piece.driving, all.driving], |spare| spare);
    }
}

/// The load of one kind on the leg of a cut.
struct PassingLoad {
    /// The trip's deliveries after the cut, its collections before it, and the shipments on board.
    undelivered: f64,
    collected: f64,
    shipped: f64,
    /// The highest load of the trip.
    peak: f64,
    /// The trip's spare capacity, as it is shared between the stops before the cut and those after.
    spare: [f64; 2],
}

/// When a route can leave each position, with the windows and breaks of its exact timetable.
struct Times {
    stages: Vec<Stage>,
    /// If hours count, these follow from a departure that gives the shortest duration.
    earliest: Vec<f64>,
    /// These also keep the longest duration from that departure. All are finite.
    latest: Vec<f64>,
}

impl Times {
    fn new(route: &RouteView, choices: &Choices) -> Self {
        let mut stages: Vec<_> = (0..=route.last()).map(|at| choices.stage(route, at)).collect();
        // The tolerance on each deadline is left to the pieces.
        stages.iter_mut().for_each(|stage| stage.visit.latest /= lenient(1.0));
        let total = stages[1..].iter().fold(stages[0].visit, |total, stage| total.through(stage));
        let mut clock = stages[0].visit.finish;
        if route.counts_hours() {
            clock = clock.max(total.earliest());
        }
        let mut earliest = vec![clock];
        for stage in &stages[1..] {
            clock = leave_after(clock, stage);
            earliest.push(clock);
        }

        let mut latest = vec![earliest[0] + route.vehicle.max_duration; stages.len()];
        for (at, Stage { travel, visit }) in stages.iter().enumerate().skip(1).rev() {
            latest[at - 1] = visit.latest.min(latest[at] - visit.elapsed) - travel;
        }
        // A stop after the last deadline has no less spare time than any stop before it.
        let mut spare = DECOMPOSITION.spare_time_without_deadline * (clock - earliest[0]);
        for (latest, earliest) in latest.iter_mut().zip(&earliest) {
            match latest.is_finite() {
                true => spare = spare.max(*latest - earliest),
                false => *latest = earliest + spare,
            }
        }
        Self { stages, earliest, latest }
    }
}

/// The departure from a stage's position, for a vehicle that leaves the one before at `time`.
fn leave_after(time: f64, stage: &Stage) -> f64 {
    (time + stage.travel + stage.visit.elapsed).max(stage.visit.finish)
}

/// Those of `stops` that belong to a shipment whose other stop is not among them.
fn stops_of_cut_shipments(instance: &Instance, stops: &[Node]) -> Vec<Node> {
    let ships = |stop: &Node| matches!(instance.task(*stop), Task::Shipment(_));
    let mut strays: Vec<_> = stops.iter().copied().filter(ships).collect();
    let present: FxHashSet<_> = strays.iter().copied().collect();
    strays.retain(|&stop| !instance.task(stop).customers().iter().all(|at| present.contains(at)));
    strays
}
