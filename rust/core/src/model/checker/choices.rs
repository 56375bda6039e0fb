//! In which window each stop is served, and on which leg each break is taken. Every choice that
//! might turn out best is followed to the route's end.

use super::exceeds;
use crate::model::{Break, VehicleType};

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
}

impl Way {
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

    fn outdoes(&self, other: &Way) -> bool {
        let quicker = self.clock <= other.clock && self.rested <= other.rested;
        let shorter = self.busy <= other.busy && self.latest >= other.latest;
        self.breaks == other.breaks
            && (self.late < other.late || (self.late == other.late && quicker && shorter))
    }
}

/// The first stage is the departure and the last is the end. Breaks may come before the one, and
/// those that the choices leave over come after the other.
///
/// Of the ways that keep the rules it takes the cheapest, and then the first to end.
pub fn choose(stages: &[Stage], vehicle: &VehicleType) -> Vec<Choice> {
    let (breaks, shift) = (&vehicle.terms.breaks, vehicle.terms.shift);
    if breaks.is_empty() && stages.iter().all(|stage| stage.windows.len() == 1) {
        return stages.iter().map(|stage| Choice::Stage(stage.windows[0])).collect();
    }
    let mut made: Vec<(Choice, Option<usize>)> = Vec::new();
    let mut add = |ways: &mut Vec<Way>, way: Way, choice: Choice| {
        if !ways.iter().any(|other| other.outdoes(&way)) {
            ways.retain(|other| !way.outdoes(other));
            made.push((choice, way.choice));
            ways.push(Way { choice: Some(made.len() - 1), ..way });
        }
    };
    let (clock, latest) = (shift[0], f64::INFINITY);
    let mut ways =
        vec![Way { late: 0.0, clock, busy: 0.0, latest, breaks: 0, rested: clock, choice: None }];
    for (at, stage) in stages.iter().enumerate() {
        for (index, own) in breaks.iter().enumerate() {
            for way in ways.clone().into_iter().filter(|way| way.breaks == index) {
                for &window in &own.windows {
                    let next = rest(way, window, own.duration, stage.travel);
                    let next = if at == 0 { Way { busy: 0.0, latest, ..next } } else { next };
                    add(&mut ways, next, Choice::Break(window));
                }
            }
        }
        for way in std::mem::take(&mut ways) {
            for &window in stage.windows {
                let next = way.spend(stage.travel, window, stage.duration);
                add(&mut ways, next, Choice::Stage(window));
            }
        }
    }

    let merit = |way: &Way| {
        let way = way.spend(0.0, [0.0, latest_end(&breaks[way.breaks..], shift[1])], 0.0);
        let long = exceeds(way.duration(), vehicle.max_duration);
        let counted = long || vehicle.terms.duration_cost > 0.0;
        // Rounded, so that the noise of adding up does not decide between equal durations.
        let hours = if counted { way.duration() as f32 } else { 0.0 };
        (way.late, long, hours, way.clock, way.duration())
    };
    let best = ways.iter().reduce(|best, way| if merit(way) < merit(best) { way } else { best });
    let chain = std::iter::successors(best.and_then(|way| way.choice), |&index| made[index].1);
    let mut choices: Vec<_> = chain.map(|index| made[index].0).collect();
    choices.reverse();
    choices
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
