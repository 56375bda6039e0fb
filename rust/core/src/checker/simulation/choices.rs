//! The best windows, breaks and rests for one departure time, by a labelling algorithm. A label is
//! a driver with the choices that brought them there.

use super::driver::{Choice, Driver, Simulation};
use super::itinerary::Call;
use super::linear::Linear;
use super::replay::Timetable;
use crate::checker::stages::Role;

/// The most labels that are kept at a call. Dominated labels go first.
const MOST_LABELS: usize = 48;

#[derive(Clone, Copy)]
struct Label {
    driver: Driver,
    /// The index of its last choice in [`Labelling::history`].
    choice: Option<usize>,
    /// The index of the label from which it started the present block.
    origin: usize,
    /// The number of breaks before the departure.
    early_breaks: usize,
}

struct Labelling<'s, 'a> {
    simulation: &'s mut Simulation<'a>,
    /// Each choice, with the index of the choice before it.
    history: Vec<(Choice, Option<usize>)>,
}

/// The best timetable that leaves at `departure`. A dominated label may yet win, through a ride time
/// or by missing a rush hour. It is then kept only if the search `is_thorough`.
pub fn best(simulation: &mut Simulation, departure: f64, is_thorough: bool) -> Timetable {
    let (itinerary, leaving) = (simulation.itinerary, Linear { value: departure, slope: 1.0 });
    let is_over = |&end: &f64| simulation.breakpoint.at_most(end, leaving);
    let most = itinerary.early_breaks().take_while(is_over).count();
    let postponed =
        if itinerary.may_gain_by_pausing() { itinerary.most_voluntary_breaks() } else { 0 };
    let fewest = most.saturating_sub(postponed);
    let mut labelling =
        Labelling { simulation, history: Vec::with_capacity(itinerary.calls.len()) };
    let first_label = |early_breaks| Label {
        driver: Driver::leaving(itinerary, leaving, early_breaks),
        choice: None,
        origin: 0,
        early_breaks,
    };
    let (mut labels, mut next) =
        (Vec::from_iter((fewest..=most).rev().map(first_label)), Vec::new());
    let mut origins = Vec::new();
    for block in &itinerary.blocks {
        labels.iter_mut().enumerate().for_each(|(index, label)| label.origin = index);
        origins.clone_from(&labels);
        for at in block.clone() {
            let call = &itinerary.calls[at];
            labels.drain(..).for_each(|label| labelling.extend(label, call, &mut next));
            std::mem::swap(&mut labels, &mut next);
            let ends_block = at + 1 == block.end;
            for label in labels.iter_mut().filter(|_| ends_block && block.len() > 1) {
                let origin = origins[label.origin];
                let choices = labelling.choices_between(origin.choice, label.choice);
                label.driver = labelling.simulation.replay(origin.driver, block.clone(), &choices);
            }
            let may_win = !ends_block || itinerary.may_drive_less_later();
            labelling.prune(&mut labels, is_thorough && may_win);
        }
    }
    let judged = |label: &Label| (labelling.simulation.outcome(leaving, &label.driver), *label);
    let best = labels.iter().map(judged).reduce(|a, b| if b.0.beats(&a.0) { b } else { a });
    let (outcome, Label { choice, early_breaks, .. }) =
        best.expect("a label without breaks can always be extended");
    Timetable { departure, early_breaks, choices: labelling.choices_between(None, choice), outcome }
}

impl Labelling<'_, '_> {
    /// Adds the label's extensions through a call to `labels`, with any number of breaks on the way.
    fn extend(&mut self, label: Label, call: &Call, labels: &mut Vec<Label>) {
        let (mut on_the_way, mut waiting) = (Some(label), Vec::new());
        let mut voluntary = 0;
        while let Some(label) = on_the_way {
            let known = labels.len();
            self.serve(label, call, labels);
            let can_wait = |served: &Label| {
                served.driver.clock.value <= self.next_break_closes(&served.driver)
            };
            voluntary += usize::from(labels[known..].iter().any(can_wait));
            let breaks = &self.simulation.itinerary.vehicle.extras.breaks;
            let has_traffic = !self.simulation.itinerary.problem.extras.traffic.is_empty();
            if let Some(required) = breaks.get(label.driver.breaks)
                && voluntary <= self.simulation.itinerary.most_voluntary_breaks()
                && self.simulation.itinerary.permits(required, call.stage.role)
                && self.may_pause_before(call, label.driver.clock)
            {
                let open = self.first_open(&required.windows, label.driver.clock);
                let last = if has_traffic {
                    required.windows.len()
                } else {
                    self.end_of_useful(open, &required.windows)
                };
                for &window in &required.windows[open..last] {
                    let mut next = self.choose(label, Choice::Break(window));
                    self.simulation.take_break(&mut next.driver, call, window);
                    waiting.push(next);
                }
            }
            // Many breaks with many windows on one leg would be too many labels.
            waiting.truncate(MOST_LABELS);
            on_the_way = (!waiting.is_empty()).then(|| waiting.remove(0));
        }
    }

    fn serve(&mut self, mut label: Label, call: &Call, labels: &mut Vec<Label>) {
        self.simulation.arrive(&mut label.driver, call);
        let may_be_late = self.simulation.itinerary.lateness(call)[1] > 0.0;
        let windows = &call.stage.windows;
        let open = self.first_open(windows, label.driver.clock);
        for &window in &windows
            [open.saturating_sub(usize::from(may_be_late))..self.end_of_useful(open, windows)]
        {
            let may_rest = self.simulation.may_rest(&label.driver, call, window);
            for rests in [false, true].into_iter().take(1 + usize::from(may_rest)) {
                let mut next = self.choose(label, Choice::Call { window, rests });
                if rests {
                    self.simulation.rest(&mut next.driver, call);
                }
                self.simulation.serve(&mut next.driver, call, window[0].into(), window[1]);
                labels.push(next);
            }
        }
    }

    /// A break after a reload belongs to the next leg, unless the goods are yet to be released, or the
    /// break may be a rest.
    fn may_pause_before(&mut self, call: &Call, clock: Linear) -> bool {
        !matches!(call.stage.role, Role::Loading(_))
            || self.simulation.itinerary.rest.is_some()
            || self.simulation.breakpoint.is_less(clock, call.stage.windows[0][0])
    }

    /// The index of the first window that is still open at `clock`, or else of the last.
    fn first_open(&mut self, windows: &[[f64; 2]], clock: Linear) -> usize {
        let is_open = |window: &[f64; 2]| self.simulation.breakpoint.at_most(clock, window[1]);
        windows[..windows.len() - 1].iter().position(is_open).unwrap_or(windows.len() - 1)
    }

    /// The index after the last window that is worth trying. The first `open` one always is.
    fn end_of_useful(&self, open: usize, windows: &[[f64; 2]]) -> usize {
        if self.simulation.itinerary.may_gain_by_pausing() { windows.len() } else { open + 1 }
    }

    /// When the last window of a driver's next break closes, if a break is left.
    fn next_break_closes(&self, driver: &Driver) -> f64 {
        let next = self.simulation.itinerary.vehicle.extras.breaks.get(driver.breaks);
        next.and_then(|next| next.windows.last()).map_or(f64::INFINITY, |window| window[1])
    }

    fn choose(&mut self, label: Label, choice: Choice) -> Label {
        self.history.push((choice, label.choice));
        Label { choice: Some(self.history.len() - 1), ..label }
    }

    /// The choices after `first` up to `last`.
    fn choices_between(&self, first: Option<usize>, last: Option<usize>) -> Vec<Choice> {
        let chain = std::iter::successors(last, |&index| self.history[index].1);
        let since = chain.take_while(|&index| Some(index) != first);
        let mut choices: Vec<_> = since.map(|index| self.history[index].0).collect();
        choices.reverse();
        choices
    }

    /// Keeps the labels that miss their windows least. If it `keeps_dominated` ones, those go only
    /// where there are too many.
    fn prune(&mut self, labels: &mut Vec<Label>, keeps_dominated: bool) {
        if labels.len() < 2 {
            return;
        }
        let mut missed = |driver: &Driver| {
            let closes = self.next_break_closes(driver);
            driver.violation.value + self.simulation.breakpoint.excess(driver.clock, closes).value
        };
        let least = labels.iter().map(|label| missed(&label.driver)).fold(f64::INFINITY, f64::min);
        labels.retain(|label| missed(&label.driver) <= least);
        if keeps_dominated && labels.len() <= MOST_LABELS {
            return;
        }
        let key = |label: &Label| self.criteria(&label.driver).map(|it| it.value);
        labels.sort_by(|a, b| key(a).partial_cmp(&key(b)).expect("no time is NaN"));
        let (mut front, mut dominated) = (Vec::<Label>::new(), Vec::new());
        for label in labels.drain(..) {
            match front.iter().any(|rival| self.dominates(&rival.driver, &label.driver)) {
                true => dominated.extend(keeps_dominated.then_some(label)),
                false => front.push(label),
            }
        }
        labels.extend(front.into_iter().chain(dominated).take(MOST_LABELS));
    }

    /// What a driver should have least of.
    fn criteria(&self, driver: &Driver) -> [Linear; 4] {
        let itinerary = self.simulation.itinerary;
        let counted = |value, counts: bool| if counts { value } else { Linear::default() };
        [
            driver.clock,
            driver.lateness_cost,
            counted(driver.since_rest, itinerary.rest.is_some()),
            counted(driver.driving, itinerary.may_drive_less_later()),
        ]
    }

    fn dominates(&mut self, a: &Driver, b: &Driver) -> bool {
        let pairs = || self.criteria(a).into_iter().zip(self.criteria(b));
        let holds =
            a.breaks == b.breaks && pairs().all(|(a, b)| a.value <= b.value * (1.0 + 1e-13));
        if holds {
            // The dominance may end as the departure moves.
            pairs().for_each(|(a, b)| _ = self.simulation.breakpoint.at_most(a, b));
        }
        holds
    }
}
