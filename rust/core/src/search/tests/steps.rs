//! On random days, every step of the annealing agrees with the checker, and every undo restores the
//! state. `fixtures::verdict` says what it means to agree.

use std::cmp::Ordering;
use std::collections::BTreeSet;

use super::probe::{HeldRoute, Proposal, Recording, State, Step, StepKind, record};
use super::runs::{any_start, balance_penalty, neighbours, short_run};
use crate::evaluate::BalancePenalty;
use crate::fixtures::{Day, FEATURES, Precision, Verdict, for_each_day};
use crate::problem::{Features, Node, Plan, Rule, SpareVehicles};

#[test]
fn every_step_agrees_with_the_checker_and_every_undo_restores_the_state() {
    let mut seen = Seen::default();
    for_each_day(170, |day, random| {
        let start = any_start(day, &neighbours(&day.instance), random);
        let penalty = balance_penalty(day, &start, random);
        let (result, recording) = record(|| short_run(&day.instance, &start, penalty, 64, random));
        assert_eq!(held_routes(&recording.start.routes), start.vehicles_and_stops());
        let states = Audit { day, penalty, recording: &recording, seen: &mut seen }.steps();
        assert_results_were_visited(&states, &result.last, &result.best);
    });
    seen.assert_all_cases();
}

fn held_routes(routes: &[HeldRoute]) -> Vec<(usize, Vec<Node>)> {
    routes.iter().map(|route| (route.vehicle, route.stops.clone())).collect()
}

/// A run returns its last feasible state, or its last if none is feasible, and its best.
fn assert_results_were_visited(states: &[&State], last: &Plan, best: &Plan) {
    let last_feasible = states.iter().rfind(|state| state.score.is_feasible());
    assert_eq!(
        last.vehicles_and_stops(),
        held_routes(&last_feasible.or(states.last()).unwrap().routes)
    );
    let least = states.iter().reduce(|a, b| if b.score.beats(&a.score) { b } else { a });
    assert_eq!(best.vehicles_and_stops(), held_routes(&least.unwrap().routes));
}

/// Holds one recorded run against the checker.
struct Audit<'a> {
    day: &'a Day,
    penalty: BalancePenalty,
    recording: &'a Recording,
    seen: &'a mut Seen,
}

impl<'a> Audit<'a> {
    /// Returns the states that the run kept, from its start on.
    fn steps(&mut self) -> Vec<&'a State> {
        let mut states = vec![&self.recording.start];
        self.state(&self.recording.start);
        for step in &self.recording.steps {
            let before = states[states.len() - 1];
            if let Some(proposal) = &step.proposal {
                self.proposal(step, proposal);
            }
            if step.is_kept {
                let proposal = step.proposal.as_ref().filter(|proposal| proposal.is_permitted);
                assert_only_edits_were_kept(
                    before,
                    proposal.expect("a kept step is permitted"),
                    &step.after,
                );
                self.state(&step.after);
                self.seen.served(before, &step.after);
                states.push(&step.after);
            } else {
                assert_eq!(step.after, *before, "after undoing {:?}", step.kind);
                self.seen.add(format!("{} undone", self.name(step.kind)));
            }
        }
        states
    }

    fn name(&self, kind: StepKind) -> String {
        step_name(kind, self.recording.has_hard_limits)
    }

    fn proposal(&mut self, step: &Step, proposal: &Proposal) {
        let (kind, plan) = (step.kind, held_routes(&proposal.edited));
        let verdict = Verdict::new(self.day, &plan);
        let breaks_hard_limit = self.recording.has_hard_limits && !verdict.is_feasible();
        let is_permitted = verdict.illegal.is_empty() && !breaks_hard_limit;
        let is_stricter = self.day.instance.has(Features::CLOCK)
            && self.recording.has_hard_limits
            && !proposal.is_permitted;
        assert!(
            proposal.is_permitted == is_permitted || is_stricter,
            "{kind:?} to {plan:?}: {:?} {:?}",
            verdict.illegal,
            verdict.routes
        );
        if let [rule, ..] = verdict.illegal[..] {
            return self.seen.add(format!("{rule:?} broken"));
        }
        assert_routes_agree(&proposal.edited, &verdict);

        let mut outcome = if step.is_kept { "feasible and kept" } else { "feasible" };
        for checked in verdict.routes.iter().filter(|checked| !checked.is_feasible()) {
            outcome = "infeasible";
            match checked.broken[..] {
                [] => self.seen.add("late only with eager breaks".into()),
                [rule] => self.seen.add(format!("{rule:?} broken")),
                _ => {}
            }
        }
        self.seen.add(format!("{} {outcome}", self.name(kind)));
        for feature in &self.day.features {
            self.seen.add(format!("{feature} {outcome}"));
        }
    }

    fn state(&self, state: &State) {
        let (instance, plan) = (&self.day.instance, held_routes(&state.routes));
        let verdict = Verdict::new(self.day, &plan);
        assert_routes_agree(&state.routes, &verdict);
        let stand_in = Some(self.penalty).filter(|penalty| !penalty.only_guides);
        verdict.assert_score(state.score, Precision::Single, stand_in);

        let (mut positions, mut spare) = (Vec::new(), SpareVehicles::new(instance, []));
        for route in &state.routes {
            positions.extend(route.stops.iter().zip(0..).map(|(&stop, at)| (stop, route.slot, at)));
            spare.take(route.vehicle);
        }
        positions.retain(|(stop, ..)| instance.is_customer(*stop));
        positions.sort_unstable();
        assert_eq!(state.positions, positions);
        let spare: Vec<_> =
            (0..instance.fleet.len()).map(|vehicle| spare.unused(vehicle)).collect();
        assert_eq!(state.spare_vehicles, spare);
    }
}

fn assert_only_edits_were_kept(before: &State, proposal: &Proposal, after: &State) {
    let is_edited = |route: &&HeldRoute| proposal.slots.contains(&route.slot);
    let mut expected: Vec<_> = before.routes.iter().filter(|route| !is_edited(route)).collect();
    expected.extend(&proposal.edited);
    expected.sort_by_key(|route| route.slot);
    let expected = expected.iter().map(|route| (route.vehicle, route.stops.clone()));
    assert_eq!(held_routes(&after.routes), expected.collect::<Vec<_>>());
}

fn assert_routes_agree(routes: &[HeldRoute], verdict: &Verdict) {
    for (route, checked) in routes.iter().zip(&verdict.routes) {
        checked.assert_agrees(route.violations, route.cost, Precision::Single);
    }
}

fn step_name(kind: StepKind, has_hard_limits: bool) -> String {
    format!("{kind:?} with {} limits", if has_hard_limits { "hard" } else { "soft" })
}

/// The cases that came up. A test that never meets a case proves nothing about it.
#[derive(Default)]
struct Seen(BTreeSet<String>);

impl Seen {
    fn add(&mut self, case: String) {
        self.0.insert(case);
    }

    fn served(&mut self, before: &State, after: &State) {
        match after.positions.len().cmp(&before.positions.len()) {
            Ordering::Greater => self.add("more customers served".into()),
            Ordering::Less => self.add("fewer customers served".into()),
            Ordering::Equal => {}
        }
    }

    fn assert_all_cases(&self) {
        use StepKind::*;
        let with_either_limits = [
            RuinAndRecreate,
            ReassignVehicle,
            TripExchange,
            TwoOpt,
            TwoOptStar,
            OrOpt,
            CrossExchange,
            ThreeOpt,
        ];
        // Hard limits need a feasible start, and the first of these steps an infeasible one. The
        // second is too rare to be seen in every case.
        let with_soft_limits = [ReplaceForbiddenLeg, LongCrossExchange];
        let soft =
            with_either_limits.iter().chain(&with_soft_limits).map(|&kind| step_name(kind, false));
        let steps = soft.chain(with_either_limits.map(|kind| step_name(kind, true)));
        let features = FEATURES.iter().map(|feature| feature.name.to_string());
        // A limit counts only where it is the one limit that a route breaks.
        let rules = {
            use Rule::*;
            [
                Load,
                Stops,
                TooManyReloads,
                Duration,
                Late,
                TooLate,
                Ride,
                Shift,
                Release,
                Break,
                Forbidden,
                Backhaul,
                Distance,
                Driving,
                Unqualified,
                ReloadDepot,
                Split,
                Reversed,
            ]
        };

        let mut cases =
            ["more customers served", "fewer customers served", "late only with eager breaks"]
                .map(String::from)
                .to_vec();
        cases.push(format!("{} feasible and kept", step_name(Ejection, true)));
        cases.extend(rules.map(|rule| format!("{rule:?} broken")));
        cases.extend(steps.clone().map(|step| format!("{step} undone")));
        for subject in steps.chain(features) {
            cases.extend(
                ["feasible and kept", "infeasible"].map(|outcome| format!("{subject} {outcome}")),
            );
        }
        // This step is made only if its predicted price is acceptable, so it is rarely undone.
        cases.retain(|case| *case != format!("{} undone", step_name(LongCrossExchange, false)));
        cases.retain(|case| !self.0.contains(case));
        assert!(cases.is_empty(), "never seen: {cases:#?}");
    }
}
