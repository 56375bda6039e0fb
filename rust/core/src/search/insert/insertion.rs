//! One way to serve a task, and its price on a tour.

use std::hint::select_unpredictable;

use crate::evaluate::timetable::{Labelling, TimingScratch, has_choices};
use crate::evaluate::{
    Addition, Drive, DurationSegment, LegSum, RouteEvaluation, RouteView, Violations,
};
use crate::problem::{Features, Node, larger, smaller};
use crate::search::simd::{Legs, Tables};
use crate::search::state::{Model, Objective, PROHIBITIVE, Penalties, Tour, Tours};
use crate::tuning::RUIN_RECREATE;
use crate::workers::Halt;

/// The cheapest way to serve a task that has been found so far.
#[derive(Clone, Copy, Debug)]
pub struct Insertion {
    /// The rise in price, less the value of the customers served.
    pub price: f64,
    slot: u32,
    /// The type of vehicle that the tour is to take first, if any.
    pub vehicle: Option<usize>,
    pub addition: Addition,
}

impl Insertion {
    const NO_SLOT: u32 = u32::MAX;

    pub fn new(price: f64, slot: usize, vehicle: Option<usize>, addition: Addition) -> Self {
        Self { price, slot: slot as u32, vehicle, addition }
    }

    /// No insertion yet for the task of `leader`. One must cost less than `price` to replace it.
    #[inline(always)]
    pub fn below(price: f64, leader: Node) -> Self {
        Self { price, slot: Self::NO_SLOT, vehicle: None, addition: Addition::single(0, leader) }
    }

    /// The slot of its tour, if an insertion has been found.
    #[inline(always)]
    pub fn slot(&self) -> Option<usize> {
        (self.slot != Self::NO_SLOT).then_some(self.slot as usize)
    }

    /// Takes the insertion of a single stop if it is cheaper, without a branch.
    #[inline(always)]
    pub fn consider_position(&mut self, price: f64, slot: usize, after: usize, node: Node) {
        let better = price < self.price;
        self.addition.node = select_unpredictable(better, node, self.addition.node);
        self.slot = select_unpredictable(better, slot as u32, self.slot);
        self.addition.after = select_unpredictable(better, after, self.addition.after);
        self.price = smaller(price, self.price);
    }
}

/// How insertions are priced, and the buffers for that.
#[derive(Default)]
pub struct InsertionSearch {
    /// The factors on the tours' penalties.
    strictness: Penalties,
    /// If set, the tours are relaxed, and this many insertions may still be confirmed by evaluating
    /// the whole route.
    pub exact_trials_left: Option<usize>,
    /// Finds the timetables of those routes. Once its budget is spent, they are timed eagerly.
    pub(super) trial_labelling: Labelling,
    /// Ends those trials.
    pub(super) halt: Halt,
    /// By leg, the rough prices of a customer or a pickup, and of a delivery.
    pub(super) rough: [Vec<f32>; 2],
    /// The promising legs for a pickup and for a delivery.
    pub(super) promising: [Vec<usize>; 2],
    timing: TimingScratch,
    drive: Drive,
    /// Buffers for [`Self::evaluate_whole`].
    evaluation: RouteEvaluation,
    nodes: Vec<Node>,
    new_route_labelling: Labelling,
}

impl InsertionSearch {
    pub(super) fn until(halt: &Halt) -> Self {
        Self { halt: halt.clone(), ..Self::default() }
    }

    /// Under hard limits any violation costs more than a task is worth. A `strict` step under soft
    /// limits raises the penalty on overload.
    #[inline(always)]
    pub fn set_limits(&mut self, objective: &Objective, strict: bool) {
        self.strictness = match (objective.hard, strict) {
            (true, _) => Penalties { load: PROHIBITIVE, time: PROHIBITIVE },
            (_, true) => Penalties { load: RUIN_RECREATE.strict_penalty_factor, time: 1.0 },
            _ => Penalties { load: 1.0, time: 1.0 },
        };
    }

    /// The penalties that an insertion into `tour` pays.
    #[inline(always)]
    pub fn penalties(&self, tour: &Tour) -> Penalties {
        let (penalties, factors) = (tour.penalties, self.strictness);
        Penalties { load: factors.load * penalties.load, time: factors.time * penalties.time }
    }

    #[inline(always)]
    pub fn load_strictness(&self) -> f64 {
        self.strictness.load
    }

    #[inline(never)]
    pub(super) fn timing_with(
        &mut self,
        route: &RouteView,
        tour: &Tour,
        addition: Addition,
    ) -> DurationSegment {
        let RouteEvaluation { timetable, clock, .. } = &*tour.evaluation;
        match route.has(Features::CLOCK) {
            true => clock.estimate_with(route, timetable, &addition, &mut self.timing),
            false => timetable.with(route, &addition, &mut self.timing),
        }
    }

    /// The violations with an addition where rules depend on the clock. They may be too low if
    /// their price is `enough` or more.
    #[inline(never)]
    fn with_clock<L: Legs>(
        &mut self,
        target: &Target<L>,
        addition: &Addition,
        enough: f64,
    ) -> Violations {
        let (scratch, route) = ((&mut self.timing, &mut self.drive), &target.route);
        target
            .tour
            .evaluation
            .with_clock(route, addition, scratch, |it| target.price_of(it) < enough)
    }

    /// The violations of a whole route, with its best timetable. Only a new route, which is quick
    /// to label, does not depend on the budget for that.
    #[inline(never)]
    pub(super) fn evaluate_whole(&mut self, route: &RouteView, addition: &Addition) -> Violations {
        let Self { evaluation, nodes, new_route_labelling, trial_labelling, .. } = self;
        addition.apply(route.nodes, nodes);
        let longer = &RouteView { nodes, ..*route };
        evaluation.evaluate(longer);
        let is_new = route.last() == 1;
        evaluation.confirm(longer, if is_new { new_route_labelling } else { trial_labelling });
        evaluation.violations(longer)
    }

    /// Replaces `best` if an addition to the `target` is cheaper. Returns the violations that it
    /// would leave.
    #[inline(always)]
    pub(super) fn consider<L: Legs>(
        &mut self,
        target: &Target<L>,
        addition: Addition,
        detour_cost: f64,
        best: &mut Insertion,
    ) -> Violations {
        let mut violations = match target.route.has(Features::CLOCK) {
            true => self.with_clock(target, &addition, best.price - detour_cost),
            false => target.tour.evaluation.with(&target.route, &addition, &mut self.timing),
        };
        let mut price = detour_cost + target.price_of(&violations);
        if has_choices(&target.route)
            && price < best.price
            && let Some(trials) = &mut self.exact_trials_left
        {
            if *trials == 0 || self.halt.is_due() {
                return violations;
            }
            *trials -= 1;
            violations = self.evaluate_whole(&target.route, &addition);
            price = detour_cost + target.price_of(&violations);
        }
        if price < best.price {
            *best = Insertion::new(price, target.slot, None, addition);
        }
        violations
    }
}

/// A tour in use, on which a task is being tried.
pub struct Target<'a, L> {
    pub slot: usize,
    pub tour: &'a Tour,
    /// The tables of the vehicle's profile.
    pub tables: &'a Tables,
    pub route: RouteView<'a>,
    pub legs: L,
    /// The cost of a unit of leg length.
    pub rate: f64,
    pub penalties: Penalties,
    pub objective: &'a Objective,
    /// Whether limits are hard.
    pub is_hard: bool,
    /// The value of the task, less its preference cost on this tour.
    pub value: f64,
}

impl<'a, L: Legs> Target<'a, L> {
    #[inline(always)]
    pub fn new<M: Model>(
        tours: &'a Tours<L, M>,
        slot: usize,
        search: &InsertionSearch,
        value: f64,
    ) -> Self {
        let tour = &tours.tours[slot];
        let (route, legs) = (tours.route_of(tour), tours.legs_of(tour.vehicle));
        let (rate, penalties) = (tour.rates.distance_cost * legs.unit(), search.penalties(tour));
        let tables = match L::HAS_PROFILES && route.has(Features::OWN_LEGS) {
            true => tours.tables.of_profile(route.vehicle.extras.profile),
            false => tours.tables,
        };
        Self {
            slot,
            tour,
            tables,
            route,
            legs,
            rate,
            penalties,
            objective: &tours.objective,
            is_hard: tours.has_hard_limits(),
            value,
        }
    }

    #[inline(always)]
    pub fn before(&self) -> &Violations {
        &self.tour.violations
    }

    /// The price of an addition that leaves these violations, without the cost of its detour.
    #[inline(always)]
    fn price_of(&self, now: &Violations) -> f64 {
        self.penalties.load * (now.overload - self.before().overload)
            + self.penalties.time * (now.time_violation - self.before().time_violation)
            + (self.objective.hours_cost(&self.route, now) - self.tour.hours_cost)
            - self.value
    }

    #[inline(always)]
    pub fn detour_cost(&self, addition: &Addition) -> f64 {
        let leg = |from, to| f64::from(self.legs.between(from, to));
        self.rate * addition.on(self.route.nodes).sum(leg)
    }

    /// A lower bound on the price of an addition, apart from its change in overload.
    #[inline(always)]
    pub fn least_price(&self, addition: &Addition) -> f64 {
        let balance = self.objective.balance_penalty.most_decrease(self.before().duration);
        self.detour_cost(addition) - self.value - self.avoidable_penalty() - balance
    }

    /// Whether the loads or the release time alone make an addition cost `price` or more, with
    /// `least` for the rest. That is quick to find out, and timing the addition is not.
    #[inline(always)]
    pub fn rules_out(&self, addition: &Addition, least: f64, price: f64) -> bool {
        let (route, evaluation) = (&self.route, &self.tour.evaluation);
        let mut least = least
            + self.penalties.load
                * (evaluation.loads.with(route, addition) - evaluation.loads.overload);
        if route.has(Features::RELEASES) && least < price {
            least += self.penalties.time
                * larger(evaluation.timetable.least_release_delay(route, addition), 0.0);
        }
        least >= price
    }

    /// The penalty that a further stop might save. It is assumed to do so only by replacing a
    /// forbidden leg.
    #[inline(always)]
    pub fn avoidable_penalty(&self) -> f64 {
        match self.route.has(Features::FORBIDDEN_LEGS) {
            true => self.penalties.time * self.before().time_violation,
            false => 0.0,
        }
    }
}

impl<L: Legs, M: Model> Tours<'_, L, M> {
    /// Makes an insertion, and returns the slot of its tour; `None` if no insertion was found.
    #[inline(always)]
    pub fn accept(&mut self, insertion: &Insertion) -> Option<usize> {
        let (slot, Addition { after, node, second }) = (insertion.slot()?, insertion.addition);
        if let Some(vehicle) = insertion.vehicle {
            self.set_vehicle(slot, vehicle);
        }
        self.insert(slot, after, node);
        if let Some((until, second)) = second.filter(|_| M::GENERAL) {
            self.insert_second(slot, until + 1, second);
        }
        Some(slot)
    }

    #[inline(never)]
    fn insert_second(&mut self, slot: usize, after: usize, node: Node) {
        self.insert(slot, after, node);
    }
}
