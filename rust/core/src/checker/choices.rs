//! In which window each stop is served, and on which leg each break is taken. Every choice that
//! might turn out best is followed to the route's end.

use super::route_check::exceeds;
use crate::problem::{Break, VehicleType};

/// The ways to follow along one route, over all stages and numbers of breaks. Only a route of
/// hundreds of stops with many breaks has more. Its timetable may then not be the very shortest.
const EFFORT: usize = 1_000_000;
/// However long the route, so many are followed for each number of breaks.
const FEWEST_KEPT: usize = 8;
/// If such a route then takes too long, but no more than this many times its limit, so many times
/// as many ways are followed before it is called too long.
const NEAR_MISS: f64 = 1.01;
const CLOSER_LOOK: usize = 8;

/// Something for which the vehicle stands still, and the driving that leads to it.
pub struct Stage<'a> {
    pub travel: f64,
    pub windows: &'a [[f64; 2]],
    pub duration: f64,
}

#[derive(Clone, Copy, Debug)]
pub enum Choice {
    /// The next stage, in this window.
    Stage([f64; 2]),
    /// The next break, in this window.
    Break([f64; 2]),
}

/// A route so far. Leaving at time t, no later than `latest`, it gets here at the later of `clock`
/// and t + `busy`.
#[derive(Clone, Copy, Debug)]
struct Way {
    late: f64,
    clock: f64,
    busy: f64,
    latest: f64,
    breaks: usize,
    /// The breaks so far cannot be over before this.
    rested: f64,
    /// The last choice, in the list of all choices.
    choice: Option<usize>,
    /// A further choice, which joins that list only if the way is kept.
    unrecorded: Option<Choice>,
}

impl Way {
    fn at(clock: f64) -> Way {
        let (latest, rested, choice, unrecorded) = (f64::INFINITY, clock, None, None);
        Way { late: 0.0, clock, busy: 0.0, latest, breaks: 0, rested, choice, unrecorded }
    }

    /// The ways on through a stage, one for each window worth trying.
    fn with_stage(self, stage: &Stage) -> impl Iterator<Item = Way> {
        let [earliest, latest] = [self.clock, self.latest + self.busy].map(|at| at + stage.travel);
        useful(stage.windows, earliest, latest).iter().map(move |&window| Way {
            unrecorded: Some(Choice::Stage(window)),
            ..self.spend(stage.travel, window, stage.duration)
        })
    }

    /// The same through a break on a leg that takes `travel`, or else `before_leaving`.
    fn with_break(
        self,
        own: &Break,
        travel: f64,
        before_leaving: bool,
    ) -> impl Iterator<Item = Way> {
        let windows = useful(&own.windows, self.clock.max(self.rested), self.latest + self.busy);
        windows.iter().map(move |&window| {
            let next = rest(self, window, own.duration, travel);
            let next = Way { unrecorded: Some(Choice::Break(window)), ..next };
            if before_leaving { Way { busy: 0.0, latest: f64::INFINITY, ..next } } else { next }
        })
    }

    fn spend(self, travel: f64, [opens, closes]: [f64; 2], duration: f64) -> Way {
        let arrival = self.clock + travel;
        Way {
            late: self.late + if exceeds(arrival, closes) { arrival - closes } else { 0.0 },
            clock: arrival.max(opens) + duration,
            busy: self.busy + travel + duration,
            latest: self.latest.min(closes - travel - self.busy),
            ..self
        }
    }

    fn duration(&self) -> f64 {
        self.busy.max(self.clock - self.latest)
    }

    /// Whether nothing that follows does better after `other`, which is as late and has taken as
    /// many breaks.
    fn dominates(&self, other: &Way) -> bool {
        let quicker = self.clock <= other.clock && self.rested <= other.rested.max(other.clock);
        quicker && self.busy <= other.busy && self.latest >= other.latest
    }
}

/// Leaves those `members` of `ways` that no other dominates, or about `most` of them, in ascending
/// order. All have taken as many breaks. Of equal ones the first stays. Returns whether there were
/// too many.
fn prune(ways: &[Way], members: &mut Vec<usize>, most: usize) -> bool {
    let least = members.iter().map(|&at| ways[at].late).fold(f64::INFINITY, f64::min);
    members.retain(|&at| ways[at].late == least);
    // A way then follows all that dominate it.
    let key = |at: usize| (-ways[at].latest, ways[at].clock, ways[at].busy, ways[at].rested);
    members.sort_by(|&a, &b| key(a).partial_cmp(&key(b)).expect("no time is NaN"));
    // The ways that stay, each with the earliest clock of it and those before it.
    let mut front: Vec<(usize, f64)> = Vec::with_capacity(members.len());
    for at in members.drain(..) {
        let way = &ways[at];
        let mut rivals = front.iter().rev().take_while(|(_, soonest)| *soonest <= way.clock);
        if !rivals.any(|&(rival, _)| ways[rival].dominates(way)) {
            front.push((at, front.last().map_or(way.clock, |last| last.1.min(way.clock))));
        }
    }
    let stride = if front.len() > most { 2 * front.len() / most } else { 1 };
    // The ways that are done soonest always stay, since they are the ones to meet later windows.
    let done = |at: usize| [ways[at].clock, ways[at].clock.max(ways[at].rested)];
    let soonest = [0, 1].map(|kind| {
        let thinned = front.iter().map(|own| own.0).filter(|_| stride > 1);
        thinned.min_by(|&a, &b| done(a)[kind].total_cmp(&done(b)[kind]))
    });
    for (rank, &(at, _)) in front.iter().enumerate() {
        members.extend((rank % stride == 0 || soonest.contains(&Some(at))).then_some(at));
    }
    members.sort_unstable();
    stride > 1
}

/// The windows worth trying: from the first that is still open at `earliest`, or else the last of
/// all, up to the first that is open at `latest`.
fn useful(windows: &[[f64; 2]], earliest: f64, latest: f64) -> &[[f64; 2]] {
    let but_last = &windows[..windows.len() - 1];
    let first = but_last.partition_point(|window| exceeds(earliest, window[1]));
    &windows[first..=first.max(but_last.partition_point(|window| window[1] < latest))]
}

/// The first stage is the departure and the last is the end. Breaks may come before the one, and
/// those that the choices leave over come after the other.
///
/// Of the ways that keep the rules it takes the cheapest, and then the first to end.
pub fn choose(stages: &[Stage], vehicle: &VehicleType) -> Vec<Choice> {
    let breaks = &vehicle.terms.breaks;
    if breaks.is_empty() && stages.iter().all(|stage| stage.windows.len() == 1) {
        return stages.iter().map(|stage| Choice::Stage(stage.windows[0])).collect();
    }
    let most = FEWEST_KEPT.max(EFFORT / (stages.len() * (breaks.len() + 1)));
    let (best, choices, thinned) = best_way(stages, vehicle, most);
    let (duration, limit) = (best.duration(), vehicle.max_duration);
    let near_miss = best.late == 0.0 && exceeds(duration, limit) && duration <= NEAR_MISS * limit;
    match thinned && near_miss {
        true => best_way(stages, vehicle, CLOSER_LOOK * most).1,
        false => choices,
    }
}

/// The best way and its choices, following up to `most` ways for each number of breaks; and whether
/// there were more.
fn best_way(stages: &[Stage], vehicle: &VehicleType, most: usize) -> (Way, Vec<Choice>, bool) {
    let (breaks, shift) = (&vehicle.terms.breaks, vehicle.terms.shift);
    // Every choice of a way that was kept, with the index of the choice before it.
    let mut made: Vec<(Choice, Option<usize>)> = Vec::new();
    let mut thinned = false;
    let mut settle = |ways: &mut [Way], members: &mut Vec<usize>| {
        thinned |= prune(ways, members, most);
        for &at in members.iter() {
            if let Some(choice) = ways[at].unrecorded.take() {
                made.push((choice, ways[at].choice.replace(made.len())));
            }
        }
    };
    let mut ways = vec![Way::at(shift[0])];
    // By the number of breaks taken, the indices of the ways that are kept.
    let mut kept = vec![Vec::new(); breaks.len() + 1];
    kept[0].push(0);
    for (at, stage) in stages.iter().enumerate() {
        for (taken, own) in breaks.iter().enumerate() {
            let first = ways.len();
            for &index in &kept[taken] {
                ways.extend(ways[index].with_break(own, stage.travel, at == 0));
            }
            kept[taken + 1].extend(first..ways.len());
            settle(&mut ways, &mut kept[taken + 1]);
        }
        ways = in_order(&ways, &kept).flat_map(|way| way.with_stage(stage)).collect();
        kept.iter_mut().for_each(Vec::clear);
        ways.iter().enumerate().for_each(|(index, way)| kept[way.breaks].push(index));
        kept.iter_mut().for_each(|members| settle(&mut ways, members));
    }

    let finished =
        |way: &Way| way.spend(0.0, [0.0, latest_end(&breaks[way.breaks..], shift[1])], 0.0);
    let merit = |way: &Way| {
        let way = finished(way);
        let long = exceeds(way.duration(), vehicle.max_duration);
        let counted = long || vehicle.terms.duration_cost > 0.0;
        // Rounded, so that the noise of adding up does not decide between equal durations.
        let hours = if counted { way.duration() as f32 } else { 0.0 };
        (way.late, long, hours, way.clock, way.duration())
    };
    let merits = in_order(&ways, &kept).map(|way| (merit(&way), way));
    let best = merits.reduce(|best, own| if own.0 < best.0 { own } else { best });
    let (_, best) = best.expect("a way without breaks always goes on");
    let chain = std::iter::successors(best.choice, |&index| made[index].1);
    let mut choices: Vec<_> = chain.map(|index| made[index].0).collect();
    choices.reverse();
    (finished(&best), choices, thinned)
}

/// The `kept` ways in the order in which they were made, which decides between equal ones.
fn in_order(ways: &[Way], kept: &[Vec<usize>]) -> impl Iterator<Item = Way> {
    let mut indices = kept.concat();
    indices.sort();
    indices.into_iter().map(|index| ways[index])
}

/// The latest end of a route that leaves time for `breaks` within the shift.
pub fn latest_end(breaks: &[Break], shift_end: f64) -> f64 {
    breaks.iter().rev().fold(shift_end, |over_by, own| {
        let starts = own.windows.iter().map(|window| window[1].min(over_by - own.duration));
        let fitting =
            starts.zip(&own.windows).filter(|(start, window)| !exceeds(window[0], *start));
        fitting.map(|(start, _)| start).fold(0.0, f64::max)
    })
}

/// A break that may be taken anywhere on a leg is as good as one at the leg's start, in a window
/// that opens earlier by the leg's `travel`.
fn rest(way: Way, [opens, closes]: [f64; 2], duration: f64, travel: f64) -> Way {
    let mut next = way.spend(0.0, [opens - travel, closes], duration);
    next.late += if exceeds(way.rested, closes) { way.rested - closes } else { 0.0 };
    Way { breaks: way.breaks + 1, rested: way.rested.max(opens) + duration, ..next }
}
