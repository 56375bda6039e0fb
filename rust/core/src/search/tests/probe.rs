//! Records the steps of a real annealing run, with the state that the search holds at each.
//!
//! In test builds, the search calls [`loaded`] once. For each step it calls [`begins`], then
//! [`proposes`], and then [`kept`] or [`undone`]. These do nothing outside [`record`]. No other
//! file of the tests on random days reads the search's internals.

use std::cell::RefCell;

use crate::evaluate::Addition;
use crate::evaluate::timetable::{Labelling, TimingScratch};
use crate::problem::{Node, Score};
use crate::search::simd::Legs;
use crate::search::state::{Model, Tour, Tours};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum StepKind {
    #[default]
    RuinAndRecreate,
    Ejection,
    ReassignVehicle,
    ReplaceForbiddenLeg,
    TripExchange,
    TwoOpt,
    TwoOptStar,
    OrOpt,
    CrossExchange,
    ThreeOpt,
    LongCrossExchange,
}

/// A route as the search holds it. Nothing here is worked out afresh from its stops.
#[derive(Debug, PartialEq)]
pub struct HeldRoute {
    pub slot: usize,
    pub vehicle: usize,
    pub stops: Vec<Node>,
    /// Without the penalties on its violations and on its imbalance.
    pub cost: f64,
    /// Whether it is overloaded, and whether it has a time violation.
    pub violations: [bool; 2],
    /// Its legs, sums and summaries, which an undo must restore. Empty in a proposal.
    pub cached: Vec<f64>,
}

/// The state between two steps.
#[derive(Debug, Default, PartialEq)]
pub struct State {
    pub routes: Vec<HeldRoute>,
    /// For each served customer, in ascending order: its node, its slot and its index in `stops`.
    pub positions: Vec<(Node, usize, usize)>,
    /// By vehicle type.
    pub spare_vehicles: Vec<usize>,
    pub score: Score,
}

/// A step's edits before the search decides on them.
pub struct Proposal {
    pub slots: Vec<usize>,
    /// The routes in those slots, unless they are now empty.
    pub edited: Vec<HeldRoute>,
    /// Whether the search would keep them at some price.
    pub is_permitted: bool,
}

#[derive(Default)]
pub struct Step {
    pub kind: StepKind,
    /// None if the step was given up halfway.
    pub proposal: Option<Proposal>,
    pub is_kept: bool,
    pub after: State,
}

#[derive(Default)]
pub struct Recording {
    pub has_hard_limits: bool,
    pub start: State,
    /// Only the steps that edited a route.
    pub steps: Vec<Step>,
    next_kind: StepKind,
    unfinished: Option<Step>,
}

thread_local! {
    static RECORDING: RefCell<Option<Recording>> = const { RefCell::new(None) };
}

/// Records the one annealing run that `search` makes on this thread.
pub fn record<T>(search: impl FnOnce() -> T) -> (T, Recording) {
    RECORDING.set(Some(Recording::default()));
    (search(), RECORDING.take().unwrap())
}

#[inline(never)]
fn if_recording(note: &dyn Fn(&mut Recording)) {
    RECORDING.with_borrow_mut(|recording| recording.as_mut().map(note));
}

pub fn loaded<L: Legs, M: Model>(tours: &Tours<L, M>, score: Score) {
    if_recording(&|recording| {
        (recording.has_hard_limits, recording.start) = (tours.objective.hard, state(tours, score));
    });
}

/// `TwoOpt` and `OrOpt` also stand for their counterparts between two routes.
pub fn begins(kind: StepKind) {
    if_recording(&|recording| recording.next_kind = kind);
}

/// Confirms a complete step's edits, even those that the search would reject unconfirmed, and
/// with no limit on labels.
#[inline(never)]
pub fn proposes<L: Legs, M: Model>(tours: &mut Tours<L, M>, is_complete: bool) {
    let edited_tours = tours.edited.len();
    if edited_tours == 0 || RECORDING.with_borrow(Option::is_none) {
        return;
    }
    tours.labelling = Labelling::default();
    let is_permitted = is_complete && (M::PLAIN || tours.confirm());
    if_recording(&|recording| {
        let kind = match (recording.next_kind, edited_tours) {
            (StepKind::TwoOpt, 2) => StepKind::TwoOptStar,
            (StepKind::OrOpt, 2) => StepKind::CrossExchange,
            (kind, _) => kind,
        };
        let proposal = is_complete.then(|| Proposal {
            slots: tours.edited.clone(),
            edited: tours.edited.iter().filter_map(|&slot| held_route(tours, slot)).collect(),
            is_permitted,
        });
        recording.unfinished = Some(Step { kind, proposal, ..Step::default() });
    });
}

pub fn kept<L: Legs, M: Model>(tours: &Tours<L, M>, score: &dyn Fn() -> Score) {
    finish(true, &|| state(tours, score()));
}

pub fn undone<L: Legs, M: Model>(tours: &Tours<L, M>, score: &dyn Fn() -> Score) {
    finish(false, &|| state(tours, score()));
}

fn finish(is_kept: bool, state: &dyn Fn() -> State) {
    if_recording(&|recording| {
        let step = recording.unfinished.take();
        recording.steps.extend(step.map(|step| Step { is_kept, after: state(), ..step }));
    });
}

#[inline(never)]
fn state<L: Legs, M: Model>(tours: &Tours<L, M>, score: Score) -> State {
    let instance = tours.instance;
    let position = |node| {
        tours
            .position(node)
            .map(|position| (node, position.tour as usize, position.at as usize - 1))
    };
    let routes = (0..tours.tours.len()).filter_map(|slot| held_route(tours, slot));
    let with_cached =
        |route: HeldRoute| HeldRoute { cached: cached(tours, &tours.tours[route.slot]), ..route };
    State {
        routes: routes.map(with_cached).collect(),
        positions: instance.customers().filter_map(position).collect(),
        spare_vehicles: (0..instance.fleet.len())
            .map(|kind| tours.vehicles.spare.unused(kind))
            .collect(),
        score,
    }
}

fn held_route<L: Legs, M: Model>(tours: &Tours<L, M>, slot: usize) -> Option<HeldRoute> {
    let tour = Some(&tours.tours[slot]).filter(|tour| tour.size() > 0)?;
    let vehicle = &tours.instance.fleet[tour.vehicle];
    let cost = match tours.is_feasible(tour) {
        true => tours.price(tour),
        false => vehicle.cost(tour.distance) + tour.hours_cost + tour.preference_cost,
    };
    let duration = tour.violations.duration;
    Some(HeldRoute {
        slot,
        vehicle: tour.vehicle,
        stops: tour.inner_stops().to_vec(),
        cost: cost - tours.objective.balance_penalty.price(duration),
        violations: tours.violations(tour).map(|excess| excess > 0.0),
        cached: Vec::new(),
    })
}

/// The summaries of a route's prefixes and suffixes show in what an insertion at each leg would
/// cost.
fn cached<L: Legs, M: Model>(tours: &Tours<L, M>, tour: &Tour) -> Vec<f64> {
    let (nodes, scratch) = (tour.stops.nodes(), &mut TimingScratch::default());
    let mut values = vec![tour.distance, tour.load, tour.hours_cost, tour.preference_cost];
    values.extend(tours.violations(tour));
    values.extend([nodes[0], nodes[nodes.len() - 1]].map(f64::from));
    let (route, customer) = (tours.route(tour.vehicle, nodes), tours.instance.customers().start);
    for at in 0..=tour.size() {
        let prefix = tour.prefixes[at];
        values.extend([f64::from(tour.stops.legs()[at]), prefix.load, prefix.distance]);
        if !M::PLAIN {
            let longer = tour.evaluation.with(&route, &Addition::single(at, customer), scratch);
            values.extend([longer.overload, longer.time_violation, longer.duration]);
        }
    }
    values
}
