//! On random days, the checker agrees with every plan that the search hands back: alone, in
//! subproblems and in a crossover.

use super::runs::{any_start, feasible_plan, neighbours, short_run, with_fewer_tasks};
use crate::checker::check;
use crate::crossover::{Crossover, EdgeFrequencies, Parent};
use crate::decompose::Subproblem;
use crate::evaluate::BalancePenalty;
use crate::fixtures::{Day, FEATURES, for_each_day};
use crate::problem::Plan;
use crate::random::Seed;
use crate::search::{AnnealingResult, Penalties, insert_unserved, make_feasible};
use crate::workers::Halt;

/// Asserts that each feature was on one of `days`.
fn assert_all_features(days: &[Vec<&str>]) {
    for feature in FEATURES {
        assert!(days.iter().any(|day| day.contains(&feature.name)), "never {}", feature.name);
    }
}

#[test]
fn every_feature_changes_how_some_plan_is_drawn_or_judged() {
    let outcome = |day: &Day| {
        let plan = day.random_plan(&mut Seed(0).stream());
        (check(&day.problem, &plan.vehicles_and_stops()).findings, plan)
    };
    for feature in FEATURES {
        let matters = |number| {
            let day = Day::numbered(number);
            let others = day.features.iter().copied().filter(|&name| name != feature.name);
            day.features.contains(&feature.name)
                && outcome(&day) != outcome(&Day::new(number, others.collect()))
        };
        assert!((0..300).any(matters), "{}", feature.name);
    }
}

#[test]
fn any_plan_is_scored_as_the_checker_does_and_can_be_made_feasible() {
    for_each_day(300, |day, random| {
        let (plan, neighbours) = (day.random_plan(random), neighbours(&day.instance));
        day.assert_checker_agrees(&plan);
        let feasible = make_feasible(&day.instance, &neighbours, &plan, &Halt::default());
        day.assert_checker_agrees(&feasible);
        assert!(feasible.score().is_feasible());
    });
}

#[test]
fn inserting_unserved_tasks_breaks_no_limit_and_drops_no_customer() {
    let mut improved = Vec::new();
    for_each_day(150, |day, random| {
        let (instance, neighbours) = (&day.instance, &neighbours(&day.instance));
        let before = with_fewer_tasks(day, &feasible_plan(day, neighbours, random), random);
        let after = insert_unserved(instance, neighbours, &before, &Halt::default());
        day.assert_checker_agrees(&after);
        assert!(after.score().is_feasible() || !before.score().is_feasible());
        let (was_out, is_out) = (before.unserved(instance), after.unserved(instance));
        assert!(is_out.iter().all(|leader| was_out.contains(leader)));
        improved.extend((is_out.len() < was_out.len()).then(|| day.features.clone()));
    });
    assert_all_features(&improved);
}

#[test]
fn a_whole_run_returns_true_scores_and_a_best_plan_no_worse_than_its_start() {
    let mut improved = Vec::new();
    for_each_day(40, |day, random| {
        let start = any_start(day, &neighbours(&day.instance), random);
        let mut penalty = BalancePenalty::of(&day.instance, &start.routes);
        if day.instance.balance > 0.0 {
            penalty = penalty.as_guide(true);
        }
        let AnnealingResult { last, best, .. } =
            short_run(&day.instance, &start, penalty, 320, random);
        day.assert_checker_agrees(&last);
        day.assert_checker_agrees(&best);
        // The run chooses its best plan by costs in single precision.
        let mut lenient = best.score();
        lenient.cost *= 1.0 - f64::from(f32::EPSILON);
        lenient.excess *= 1.0 - 1e-9;
        assert!(
            !start.score().beats(&lenient) && !last.score().beats(&lenient),
            "{:?} {:?} {:?}",
            start.score(),
            last.score(),
            best.score()
        );
        improved.extend(best.score().beats(&start.score()).then(|| day.features.clone()));
    });
    assert_all_features(&improved);
}

#[test]
fn annealed_subproblems_join_into_a_plan_with_true_scores() {
    let mut split = Vec::new();
    for_each_day(70, |day, random| {
        let (instance, neighbours) = (&day.instance, &neighbours(&day.instance));
        let plan = any_start(day, neighbours, random);
        let count = plan.routes.len().min(2 + random.below(2));
        if count < 2 {
            return;
        }
        let group = |first| (first..plan.routes.len()).step_by(count).collect();
        let groups: Vec<Vec<usize>> = (0..count).map(group).collect();
        let (penalty, mut routes) = (BalancePenalty::of(instance, &plan.routes), Vec::new());
        for subproblem in Subproblem::split(instance, neighbours, &plan, &groups, random) {
            let local = subproblem.localise(instance);
            assert!(local.plan.fits(&local.instance));
            let result = short_run(&local.instance, &local.plan, penalty, 64, random);
            routes.extend(local.to_whole_problem(result.last).routes);
        }
        let joined = Plan::new(instance, routes);
        day.assert_checker_agrees(&joined);
        assert!(joined.score().is_feasible() || !plan.score().is_feasible());
        split.push(day.features.clone());
    });
    assert_all_features(&split);
}

#[test]
fn a_crossover_of_complete_plans_is_complete_and_has_true_scores() {
    let mut crossed = Vec::new();
    for_each_day(90, |day, random| {
        let (instance, neighbours) = (&day.instance, &neighbours(&day.instance));
        let plans = [(); 2].map(|()| feasible_plan(day, neighbours, random));
        if !plans.iter().all(|plan| plan.score().is_complete()) {
            return;
        }
        let (mut frequencies, nodes) = (EdgeFrequencies::default(), instance.demands.len());
        plans.iter().for_each(|plan| frequencies.add(instance, plan));
        let crossover = Crossover {
            instance,
            neighbours,
            typical_leg: 10.0,
            scales: &vec![1.0; nodes],
            penalties: &vec![Penalties { load: 20.0, time: 5.0 }; nodes],
            frequencies: &frequencies,
            entropy_rate: 1.0,
            halt: &Halt::default(),
        };
        let [receiver, donor] = plans.map(|plan| Parent::new(instance, plan));
        if let (_, Some(changes)) = crossover.cross(&receiver, &donor, random) {
            let offspring = receiver.plan_after(instance, &changes).unwrap();
            day.assert_checker_agrees(&offspring);
            assert!(offspring.score().is_complete());
            crossed.push(day.features.clone());
        }
    });
    assert_all_features(&crossed);
}
