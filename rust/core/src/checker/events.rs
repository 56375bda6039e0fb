//! A checked route as a sequence of events, from which every output draws its times.

use super::report::{CheckedRoute, Visit};
use crate::problem::{Node, Problem};

/// `dant.model.events.Activity` has the same numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Activity {
    Drive = 0,
    Wait = 1,
    /// A customer's set-up and service.
    Serve = 2,
    Break = 3,
    /// The stay at a depot, until the next trip's goods are on board or a break begins.
    Reload = 4,
    /// A rest after so much driving.
    Rest = 5,
}

#[derive(Clone, Copy, Debug)]
pub struct Event {
    pub activity: Activity,
    /// The number of stops, reloads included, that are done when the event starts.
    pub stops_done: usize,
    pub start: f64,
    pub end: f64,
    /// The distance from the route's start to where the event ends.
    pub distance: f64,
}

/// The events from the route's departure to its end. Each starts when the one before it ends.
///
/// Every stop and every pause on the route has one event, even if it takes no time. Drives and
/// waits that take no time are left out. A vehicle drives as soon as it can, and waits on arrival.
pub fn events(problem: &Problem, stops: &[Node], route: &CheckedRoute) -> Vec<Event> {
    let mut log = EventLog::new(route);
    let breaks = route.breaks.iter().map(|pause| (pause, Activity::Break));
    let rests = route.rests.iter().map(|pause| (pause, Activity::Rest));
    let mut pauses: Vec<_> = breaks.chain(rests).filter(|(pause, _)| pause.on_route).collect();
    pauses.sort_by(|(a, _), (b, _)| a.after.cmp(&b.after).then(a.start.total_cmp(&b.start)));
    let mut pauses = pauses.into_iter().peekable();
    for (index, &visit) in route.visits.iter().chain([&route.end_visit()]).enumerate() {
        while let Some((pause, activity)) = pauses.next_if(|(pause, _)| pause.after == index) {
            let driving = pause.driving.min(visit.driving);
            log.travel(driving, distance_between(&log.last_stop, &visit, driving), pause.start);
            log.push(activity, pause.end);
        }
        log.travel(visit.driving, visit.distance, visit.start);
        match stops.get(index) {
            Some(&stop) if (stop as usize) < problem.depots => {
                let next_pause = pauses.peek().map_or(f64::INFINITY, |(pause, _)| pause.start);
                log.push(Activity::Reload, visit.departure.min(next_pause));
            }
            Some(_) => log.push(Activity::Serve, visit.departure),
            None => {}
        }
        (log.last_stop, log.stops_done) = (visit, index + 1);
    }
    log.events
}

/// The route's distance at the point of a leg where its driving time is `driving`, at even speed.
fn distance_between(from: &Visit, to: &Visit, driving: f64) -> f64 {
    let leg_time = to.driving - from.driving;
    let share = if leg_time > 0.0 { (driving - from.driving) / leg_time } else { 0.0 };
    from.distance + share * (to.distance - from.distance)
}

/// The events so far, and where they leave the vehicle.
#[derive(Default)]
struct EventLog {
    events: Vec<Event>,
    clock: f64,
    route_end: f64,
    last_stop: Visit,
    stops_done: usize,
    /// The driving time and the distance from the route's start.
    driving: f64,
    distance: f64,
}

impl EventLog {
    fn new(route: &CheckedRoute) -> Self {
        Self { clock: route.departure, route_end: route.end, ..Self::default() }
    }

    /// Drives on until the route's totals are `driving` and `distance`, and waits for `start`.
    fn travel(&mut self, driving: f64, distance: f64, start: f64) {
        // After a break during a reload, the goods may not be released yet.
        self.push(Activity::Wait, self.last_stop.departure.min(start));
        self.distance = distance;
        if driving > self.driving {
            self.push(Activity::Drive, (self.clock + driving - self.driving).min(start));
            self.driving = driving;
        }
        self.push(Activity::Wait, start);
    }

    /// Adds an event from the clock to `end`. The limits on `end` only undo rounding errors.
    fn push(&mut self, activity: Activity, end: f64) {
        let Self { clock: start, stops_done, distance, .. } = *self;
        let end = end.min(self.route_end).max(start);
        if end > start || !matches!(activity, Activity::Drive | Activity::Wait) {
            self.events.push(Event { activity, stops_done, start, end, distance });
        }
        self.clock = end;
    }
}
