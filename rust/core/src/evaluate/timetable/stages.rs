//! What happens at each position of a route, as one duration segment. Every rule on time enters the
//! search here.

use crate::evaluate::route_view::RouteView;
use crate::evaluate::segment::DurationSegment;
use crate::problem::{Break, Features, Node, VehicleType, larger, lenient};

/// The leg to a position, and all that happens from the end of that leg to the next departure.
#[derive(Clone, Copy, Debug, Default)]
pub struct Stage {
    /// Negative for a forbidden leg.
    pub travel: f64,
    pub visit: DurationSegment,
}

impl Stage {
    /// A leg with `breaks` on it, followed by `visit`. A break anywhere on the leg is as good as
    /// one at its end, in a window that closes later by the travel time.
    #[inline(always)]
    pub fn new(travel: f64, breaks: &[PlacedBreak], visit: DurationSegment) -> Self {
        let before =
            |next: DurationSegment, pause: &PlacedBreak| pause.after_leg(travel).then(0.0, &next);
        Self { travel, visit: breaks.iter().rfold(visit, before) }
    }

    /// The leg from one node to a customer, who is served in `window`.
    #[inline(always)]
    pub fn serving(
        route: &RouteView,
        [from, customer]: [Node; 2],
        breaks: &[PlacedBreak],
        window: [f64; 2],
    ) -> Self {
        let visit = DurationSegment::within(window, route.work(from, customer));
        Self::new(route.travel_to(from, customer), breaks, visit)
    }
}

impl DurationSegment {
    /// These stops, followed by one more stage.
    #[inline(always)]
    pub fn through(&self, stage: &Stage) -> DurationSegment {
        self.then(stage.travel, &stage.visit)
    }
}

/// A break with its chosen window and leg.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PlacedBreak {
    /// The position to which its leg leads: 0 for a break before the departure, and
    /// [`Self::AFTER_END`] for one after the route.
    pub position: usize,
    /// Whether it is taken after the reload at that position, while the goods are not yet released.
    pub after_reload: bool,
    pub window: [f64; 2],
    pub duration: f64,
}

impl PlacedBreak {
    pub const AFTER_END: usize = usize::MAX;

    pub fn new(pause: &Break, window: [f64; 2], position: usize) -> Self {
        Self { position, after_reload: false, window, duration: pause.duration }
    }

    /// Its timing if it follows a leg, on which it may in truth be taken.
    #[inline(always)]
    pub fn after_leg(&self, travel: f64) -> DurationSegment {
        let [opens, closes] = self.window;
        DurationSegment::within([opens, closes + larger(travel, 0.0)], self.duration)
    }
}

/// The choices for a stop that is inserted into a leg.
#[derive(Clone, Copy, Debug, Default)]
pub struct Placement {
    /// The index of its window.
    pub window: u32,
    /// How many of the leg's breaks come before the stop.
    pub breaks: usize,
}

/// Which windows the stops of a route take, and where its breaks fall.
///
/// Without any choices, a stop may be served from its first window to its last and the driver
/// takes no break. That relaxation gives a lower bound on the route's timing.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Choices {
    /// By position, the index of the window. Empty unless some customer has several.
    pub windows: Vec<u32>,
    /// In the order in which they are taken.
    pub breaks: Vec<PlacedBreak>,
    /// The nodes at which the driver rests on arrival. Only `evaluate::clock` reads them.
    pub rests: Vec<Node>,
}

/// Whether the route can be timed in more than one way.
#[inline(always)]
pub fn has_choices(route: &RouteView) -> bool {
    route.has(Features::CHOICES)
        && route.instance.extras.several_windows.len() + route.vehicle.extras.breaks.len() > 0
}

impl Choices {
    #[inline(always)]
    pub fn copy_from(&mut self, other: &Self) {
        self.windows.clone_from(&other.windows);
        self.breaks.clone_from(&other.breaks);
        if self.rests.len() + other.rests.len() > 0 {
            self.rests.clone_from(&other.rests);
        }
    }

    /// Forgets all choices. With a `route`, each of its stops then has its first window.
    pub fn reset(&mut self, route: Option<&RouteView>) {
        let several = route.filter(|route| !route.instance.extras.several_windows.is_empty());
        self.windows.clear();
        self.windows.resize(several.map_or(0, |route| route.nodes.len()), 0);
        self.breaks.clear();
        self.rests.clear();
    }

    /// Completes the breaks that a labelling has listed from the last to the first. Those that are
    /// missing follow the route's end.
    pub fn finish_breaks(&mut self, route: &RouteView) {
        self.breaks.reverse();
        let later = route.vehicle.extras.breaks[self.breaks.len()..].iter().map(|pause| {
            PlacedBreak::new(pause, pause.windows[pause.windows.len() - 1], PlacedBreak::AFTER_END)
        });
        self.breaks.extend(later);
    }

    /// The windows among which a node may choose.
    #[inline(always)]
    pub fn windows_for<'a>(&self, route: &RouteView<'a>, node: Node) -> &'a [[f64; 2]] {
        match !route.has(Features::CHOICES) || self.windows.is_empty() {
            true => std::slice::from_ref(&route.instance.windows[node as usize]),
            false => route.instance.windows_of(node),
        }
    }

    #[inline(always)]
    pub fn window(&self, route: &RouteView, at: usize) -> [f64; 2] {
        match self.windows_for(route, route.nodes[at]) {
            &[window] => window,
            windows => windows[self.windows[at] as usize],
        }
    }

    /// The breaks on the leg to a position.
    #[inline(always)]
    pub fn breaks_before(&self, at: usize) -> &[PlacedBreak] {
        let first = self.breaks.partition_point(|pause| pause.position < at);
        let count = self.breaks[first..].partition_point(|pause| pause.position == at);
        &self.breaks[first..first + count]
    }

    /// Makes room for a stop at position `at`.
    #[inline(always)]
    pub fn insert(&mut self, at: usize, Placement { window, mut breaks }: Placement) {
        if !self.windows.is_empty() {
            self.windows.insert(at, window);
        }
        for pause in self.breaks.iter_mut().filter(|pause| pause.position >= at) {
            if pause.position == at && breaks > 0 {
                (breaks, pause.after_reload) = (breaks - 1, false);
            } else {
                pause.position = pause.position.saturating_add(1);
            }
        }
    }

    /// Drops `count` stops from position `at` on. Their breaks fall on the leg that replaces them.
    #[inline(always)]
    pub fn remove(&mut self, at: usize, count: usize) {
        if !self.windows.is_empty() {
            self.windows.drain(at..at + count);
        }
        for pause in &mut self.breaks {
            if (at..PlacedBreak::AFTER_END).contains(&pause.position) {
                pause.after_reload &= pause.position >= at + count;
                pause.position = pause.position.saturating_sub(count).max(at);
            }
        }
    }

    #[inline(always)]
    pub fn stage(&self, route: &RouteView, at: usize) -> Stage {
        match at {
            0 => Stage { travel: 0.0, visit: self.departure(route) },
            _ => {
                let breaks =
                    if route.has(Features::CHOICES) { self.breaks_before(at) } else { &[] };
                self.stage_from(route, route.nodes[at - 1], at, breaks)
            }
        }
    }

    /// As [`Self::stage`], for a leg that is known to take `travel`.
    #[inline(always)]
    pub fn stage_after(&self, route: &RouteView, at: usize, travel: f64) -> Stage {
        match at {
            0 => self.stage(route, 0),
            _ => self.stage_by(route, (route.nodes[at - 1], travel), at, self.breaks_before(at)),
        }
    }

    /// As [`Self::stage_from`], for a leg from some node that is known to take `travel`.
    #[inline(always)]
    pub fn stage_by(
        &self,
        route: &RouteView,
        (from, travel): (Node, f64),
        at: usize,
        breaks: &[PlacedBreak],
    ) -> Stage {
        if route.is_depot(at) {
            return self.depot_stage(route, travel, at, breaks);
        }
        let work = route.work(from, route.nodes[at]);
        Stage::new(travel, breaks, DurationSegment::within(self.window(route, at), work))
    }

    /// The stage of a position, if the vehicle came `from` some node with `breaks` on the way.
    #[inline(always)]
    pub fn stage_from(
        &self,
        route: &RouteView,
        from: Node,
        at: usize,
        breaks: &[PlacedBreak],
    ) -> Stage {
        match route.is_depot(at) {
            false => Stage::serving(route, [from, route.nodes[at]], breaks, self.window(route, at)),
            true => self.depot_stage(route, route.travel(from, route.nodes[at]), at, breaks),
        }
    }

    /// A reload, or the end of the route.
    pub fn depot_stage(
        &self,
        route: &RouteView,
        travel: f64,
        at: usize,
        breaks: &[PlacedBreak],
    ) -> Stage {
        if at == route.last() {
            return Stage::new(
                travel,
                breaks,
                DurationSegment::within(self.end_window(route), 0.0),
            );
        }
        let (on_leg, waiting) = breaks.split_at(breaks.partition_point(|b| !b.after_reload));
        let reload_time = route.vehicle.extras.reload_time;
        let goods = DurationSegment::within([release(route, at), f64::INFINITY], 0.0);
        let reload = DurationSegment::within(self.window(route, at), reload_time);
        Stage::new(travel, on_leg, reload.through(&Stage::new(0.0, waiting, goods)))
    }

    /// When the route may end, so that the breaks after it fit into the shift.
    pub fn end_window(&self, route: &RouteView) -> [f64; 2] {
        let taken = self.breaks.len() - self.breaks_before(PlacedBreak::AFTER_END).len();
        end_window(route, &route.vehicle.extras.breaks[taken..self.breaks.len()])
    }

    /// The departure, after any breaks before it. It also carries the time warp of breaks whose
    /// chosen windows do not leave time for one after the other.
    fn departure(&self, route: &RouteView) -> DurationSegment {
        let (mut breaks_end, mut ready, mut overlap) = (route.vehicle.extras.shift[0], 0.0, 0.0);
        for pause in self.breaks.iter().filter(|pause| pause.position != PlacedBreak::AFTER_END) {
            overlap += larger(breaks_end - lenient(pause.window[1]), 0.0);
            breaks_end = larger(breaks_end, pause.window[0]) + pause.duration;
            ready = if pause.position == 0 { breaks_end } else { ready };
        }
        let segment = departure(route, ready);
        DurationSegment { time_warp: segment.time_warp + overlap, ..segment }
    }
}

/// The departure of a driver who is `ready` at some time, once the first trip's goods are released.
pub fn departure(route: &RouteView, ready: f64) -> DurationSegment {
    let [opens, closes] = route.instance.start_and_end_windows(route.vehicle)[0];
    DurationSegment::within([larger(opens, larger(ready, release(route, 0))), closes], 0.0)
}

/// The end of the route, after which the `later` breaks must fit into the shift.
pub fn ending(route: &RouteView, later: &[Break]) -> DurationSegment {
    DurationSegment::within(end_window(route, later), 0.0)
}

fn end_window(route: &RouteView, later: &[Break]) -> [f64; 2] {
    let [opens, closes] = route.instance.start_and_end_windows(route.vehicle)[1];
    [opens, closes.min(latest_end(route.vehicle, later))]
}

/// The latest end of a route after which the `later` breaks still fit into the shift.
fn latest_end(vehicle: &VehicleType, later: &[Break]) -> f64 {
    later.iter().rfold(vehicle.extras.shift[1], latest_start)
}

/// The latest start of a break that must be over by `end`; 0 if there is none.
#[inline(always)]
pub fn latest_start(end: f64, pause: &Break) -> f64 {
    let last = pause.windows.iter().rfind(|window| window[0] + pause.duration <= lenient(end));
    last.map_or(0.0, |window| window[1].min(end - pause.duration))
}

/// When the goods of the trip that starts at a position are all released.
#[inline(always)]
pub fn release(route: &RouteView, at: usize) -> f64 {
    match &route.instance.extras.releases[..] {
        [] => 0.0,
        releases => {
            let trip = &route.nodes[at + 1..route.trip_end(at)];
            trip.iter().fold(0.0, |last, &node| larger(last, releases[node as usize]))
        }
    }
}

/// The index of the first of `windows` that has not closed at `time`, or else of the last.
#[inline(always)]
pub fn first_open(windows: &[[f64; 2]], time: f64) -> usize {
    windows[..windows.len() - 1].partition_point(|window| lenient(window[1]) < time)
}

/// As [`first_open`], but a vehicle is rather late for one window than wait for the next if that
/// opens only after a `deadline`.
#[inline(always)]
pub fn best_open(windows: &[[f64; 2]], time: f64, deadline: f64) -> usize {
    if windows.len() == 1 {
        return 0;
    }
    let index = first_open(windows, time);
    index - usize::from(index > 0 && windows[index][0] > larger(deadline, time))
}
