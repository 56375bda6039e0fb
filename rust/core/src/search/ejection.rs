//! Guided ejection (Nagata and Bräysy, 2009): an unserved task is forced into a tour, and the least
//! valuable tasks leave that make the tour feasible again.
//!
//! A task's value rises with its urgency, and so with the time that it has been unserved. Tasks that
//! are hard to place thus stay, and those that leave are likely to find room elsewhere. Every trial
//! is a whole `RouteEvaluation`, so this file knows no constraint.

use super::insert::{Insertion, InsertionSearch};
use super::ruin::remove_whole_tasks;
use super::simd::Legs;
use super::state::{Model, Tours, bits};
use crate::evaluate::constraints::reloads;
use crate::evaluate::{RouteEvaluation, RouteView};
use crate::problem::{Features, FixedEdge, Node};
use crate::random::Random;
use crate::tuning::ELIMINATION;

/// The state of one search for an ejection, and its buffers.
#[derive(Default)]
pub struct EjectionSearch {
    evaluation: RouteEvaluation,
    /// The leader of the task that is forced in.
    leader: Node,
    /// The leaders of the tasks that the present trial ejects.
    ejected: Vec<Node>,
    /// The leaders of the tasks that it must keep, since earlier trials have covered their ejection.
    kept: Vec<Node>,
    /// The best ejection so far, and the value of its tasks.
    best: Vec<Node>,
    best_value: f64,
    /// The stops that may still be evaluated.
    effort: usize,
}

impl EjectionSearch {
    /// Forces the unserved task of `customer` into one of the tours in the bit mask `used`, and adds
    /// the leaders of the ejected tasks to `removed`. Without a way to do so, it makes no edit.
    #[inline(never)]
    pub fn force_in<L: Legs, M: Model>(
        &mut self,
        tours: &mut Tours<L, M>,
        (search, used): (&mut InsertionSearch, u64),
        customer: Node,
        removed: &mut Vec<Node>,
        random: &mut Random,
    ) {
        self.leader = tours.instance.task(customer).leader();
        self.best_value = ELIMINATION.most_ejected_value * task_value(tours, self.leader);
        self.effort = ELIMINATION.ejection_effort;
        let insertions = penalised_insertions(tours, search, used, self.leader, random);
        let (mut chosen, mut nodes) = (None, Vec::new());
        // Ejecting few tasks is quick to try, and its value then cuts the deeper searches short.
        for most in 1..=ELIMINATION.most_ejected {
            for &(slot, insertion) in &insertions {
                let (tour, before) = (&tours.tours[slot], self.best_value);
                insertion.addition.apply(tour.stops.nodes(), &mut nodes);
                self.extend(
                    tours,
                    &tours.route(tour.vehicle, &nodes),
                    (0.0, f64::INFINITY),
                    most,
                    random,
                );
                chosen = if self.best_value < before { Some((slot, insertion)) } else { chosen };
            }
        }
        let Some((slot, insertion)) = chosen else { return };
        tours.accept(&insertion);
        for leader in &self.best {
            let is_of_task =
                |&node: &Node| tours.instance.task(*leader).customers().contains(&node);
            let at = tours.tours[slot].stops.nodes().iter().position(is_of_task);
            tours.remove(slot, at.expect("an ejected task is on its tour"), 1, removed);
        }
        remove_whole_tasks(tours, removed);
        if tours.has(Features::CHOICES) {
            tours.time_eagerly(slot);
        }
    }

    /// Searches depth first for up to `most` further tasks to eject from `route`. It has lost tasks
    /// of this `value`, and had this `excess` before it lost the last.
    fn extend<L: Legs, M: Model>(
        &mut self,
        tours: &Tours<L, M>,
        route: &RouteView,
        (value, excess): (f64, f64),
        most: usize,
        random: &mut Random,
    ) {
        if self.effort == 0 {
            return;
        }
        self.effort = self.effort.saturating_sub(route.nodes.len());
        self.evaluation.evaluate(route);
        let (instance, violations) = (tours.instance, self.evaluation.violations(route));
        let now = instance.excess(violations.overload, violations.time_violation);
        if now == 0.0 {
            self.best_value = value;
            return self.best.clone_from(&self.ejected);
        }
        if most == 0 || now >= excess {
            return;
        }
        let (known, mut nodes) = (self.kept.len(), Vec::new());
        for (worth, leader) in self.candidates(tours, route, random) {
            if value + worth >= self.best_value {
                break;
            }
            let task = instance.task(leader);
            let inner = route.nodes[1..route.last()].iter();
            nodes.clear();
            nodes.extend(inner.filter(|node| !task.customers().contains(node)));
            if !route.vehicle.extras.reloads.is_empty() {
                reloads::tidy(instance, &mut nodes);
            }
            nodes.insert(0, route.nodes[0]);
            nodes.push(route.nodes[route.last()]);
            self.ejected.push(leader);
            let shorter = &RouteView { nodes: &nodes, ..*route };
            self.extend(tours, shorter, (value + worth, now), most - 1, random);
            self.ejected.pop();
            self.kept.push(leader);
        }
        self.kept.truncate(known);
    }

    /// The leaders of the tasks whose ejection might cure the first violation of the route that was
    /// last evaluated, each after its value, the least first. Noise on the values breaks ties.
    fn candidates<L: Legs, M: Model>(
        &self,
        tours: &Tours<L, M>,
        route: &RouteView,
        random: &mut Random,
    ) -> Vec<(f64, Node)> {
        let (instance, timeline) = (tours.instance, &self.evaluation.timetable.timeline);
        let late = route.has(Features::TIMELINE).then(|| timeline.first_delay()).flatten();
        let stops = &route.nodes[late.unwrap_or(0..=route.last())];
        let is_free = |&node: &Node| instance.fixed_edge(node) == FixedEdge::None;
        let customers = stops.iter().filter(|&&stop| instance.is_customer(stop));
        let mut leaders: Vec<_> = customers.map(|&stop| instance.task(stop).leader()).collect();
        leaders.sort_unstable();
        leaders.dedup();
        leaders.retain(|&leader| {
            leader != self.leader
                && !self.kept.contains(&leader)
                && instance.task(leader).customers().iter().all(is_free)
        });
        let valued = |leader: Node| {
            (
                task_value(tours, leader) * (1.0 + ELIMINATION.ejected_value_noise * random.unit()),
                leader,
            )
        };
        let mut candidates: Vec<_> = leaders.into_iter().map(valued).collect();
        candidates.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        candidates
    }
}

/// The value of serving a task, by its first set of stops.
fn task_value<L: Legs, M: Model>(tours: &Tours<L, M>, leader: Node) -> f64 {
    let task = tours.instance.task(leader);
    task.alternatives().take(1).flatten().map(|&node| tours.value(node)).sum()
}

/// For each tour that may serve the task, its slot and the insertion that is cheapest at the tour's
/// penalties. The cheapest come first, give or take some noise.
fn penalised_insertions<L: Legs, M: Model>(
    tours: &mut Tours<L, M>,
    search: &mut InsertionSearch,
    used: u64,
    leader: Node,
    random: &mut Random,
) -> Vec<(usize, Insertion)> {
    let (task, value) = (tours.instance.task(leader), task_value(tours, leader));
    tours.objective.hard = false;
    search.set_limits(&tours.objective, false);
    let cheapest = |slot: usize| {
        let mut best = Insertion::below(f64::MAX, leader);
        search.try_tour(tours, slot, &task, &mut best);
        best.price = (best.price + value) * random.exponential();
        let is_open = |(after, _)| !tours.tours[slot].stops.is_fixed(after);
        best.slot().filter(|_| best.addition.stops().all(is_open)).map(|slot| (slot, best))
    };
    let mut insertions: Vec<_> = bits(used).filter_map(cheapest).collect();
    tours.objective.hard = true;
    insertions.sort_unstable_by(|a, b| a.1.price.total_cmp(&b.1.price));
    insertions
}
