//! One thread's work on one subproblem: a single walk or, where routes are long, one in each cell.

use std::time::Instant;

use crate::decompose::{Excerpt, Subproblem, cells};
use crate::problem::{Instance, Node, Plan, Route, entry};
use crate::search::{Annealed, Annealing, anneal, kick};
use crate::solver::settings::Schedule;
use crate::solver::state::{AnnealedAnt, Ground, lure};
use crate::workers::Halt;

/// Shorter routes are searched whole. A cell hides the room that a route has elsewhere, so where
/// there are no tables to keep small, it pays only on far longer ones.
const LONG_ROUTE: usize = 40;
const LONG_ROUTE_IN_THE_PLANE: usize = 200;
/// The customers of a cell, times those of a route: the longer the routes, the fewer share a cell,
/// and the more stops each step meets.
const CELL_BY_ROUTE: usize = 60_000;
const SMALLEST_CELL: usize = 200;
/// Tables of more would not stay in the processor's cache.
const LARGEST_CELL: usize = 500;
/// A repair may need room from far away, and a kick costs the same in a cell of any size.
const CELL_IN_REPAIR: usize = 1_500;
const CELL_FOR_KICKS: usize = 1_000;
/// A cell is so many patches, drawn at random. Full routes can then trade stops in one place for
/// stops in another. With windows, the longer border costs more than that gains.
const PATCHES: usize = 2;
/// Routes of this many stops are kicked in every other round.
const ROUTE_FOR_KICKS: usize = 500;

/// What the subproblems of a round have in common.
pub struct Weather<'a> {
    pub ground: &'a Ground,
    pub schedule: Schedule,
    /// Of a subproblem that keeps its limits.
    pub heat: f64,
    pub round: usize,
    /// The number of routes in a whole plan.
    pub routes: usize,
    pub urgencies: &'a [f32],
    /// That of the whole run.
    pub halt: &'a Halt,
}

/// Anneals a subproblem of an ant for some steps, or until a halt.
pub fn anneal_part(
    weather: &Weather,
    ant: &AnnealedAnt,
    part: &Subproblem,
    steps: u64,
    halt: Halt,
) -> Annealed {
    let Weather { ground, schedule, round, .. } = *weather;
    let penalties: Vec<_> =
        part.routes.iter().filter_map(|&route| ant.penalties.get(route).copied()).collect();
    if weather.halt.is_due() || part.customers() == 0 {
        let (last, best) = (part.plan.clone(), part.plan.clone());
        return Annealed { last, best, penalties, ..Annealed::default() };
    }
    let local = part.localise(&ground.instance);
    let neighbours = ground.neighbours.restrict(&local.nodes, |node| local.number(node));
    let heat = match part.plan.score().is_feasible() {
        true => weather.heat,
        false => ground.cooling.repair_heat(schedule, round),
    };
    let urgencies: Vec<_> =
        local.nodes.iter().map(|&node| entry(weather.urgencies, node)).collect();
    let whole = Annealing {
        instance: &local.instance,
        neighbours: &neighbours,
        start: &local.plan,
        route_size: (part.customers() - part.unserved.len()) as f64
            / part.routes.len().max(1) as f64,
        temperatures: &ground.cooling.temperatures(&local.nodes, heat),
        penalties: &penalties,
        urgencies: Some(&urgencies[..]).filter(|_| !weather.urgencies.is_empty()),
        mending: None,
        pull: part.pull,
        progress: schedule.progress,
        lure: lure(schedule),
        budget: schedule.budget,
        steps,
        halt,
        solve_halt: weather.halt,
        seed: part.seed,
    };
    let position = |node: Node| ground.layout[local.nodes[node as usize] as usize];
    let route_size = ground.instance.customers().len() / weather.routes.max(1);
    let kicks = round % 2 == 1
        && route_size >= ROUTE_FOR_KICKS
        && ground.instance.is_reversible()
        && !ground.instance.is_full()
        && part.unserved.is_empty()
        && part.plan.score().is_feasible();
    let search = if kicks { kick } else { anneal };
    let mut result = match cell_count(&ground.instance, part, route_size, kicks) {
        1 => search(&whole),
        count => anneal_cells(&whole, search, count, &position, weather.halt),
    };
    result.urgencies.iter_mut().for_each(|(node, _)| *node = local.nodes[*node as usize]);
    let restore = |plan: Plan| match local.restore(plan) {
        plan if part.toll == 0.0 => plan,
        plan => {
            let routes = plan.routes.into_iter();
            routes.map(|route| Route::new(&ground.instance, route.vehicle, route.stops)).collect()
        }
    };
    Annealed { last: restore(result.last), best: restore(result.best), ..result }
}

fn cell_count(instance: &Instance, part: &Subproblem, route_size: usize, kicks: bool) -> usize {
    let (customers, feasible) = (part.customers(), part.plan.score().is_feasible());
    // Bridges over forbidden legs know no ties.
    let whole =
        instance.is_full() || !part.unserved.is_empty() || instance.forbids_legs() && !feasible;
    let in_plane =
        instance.distances.plane().is_some() && !instance.open_routes && !instance.is_timed();
    let long = if in_plane { LONG_ROUTE_IN_THE_PLANE } else { LONG_ROUTE };
    if whole || customers < long * part.plan.routes.len() {
        return 1;
    }
    let size = match (kicks, feasible) {
        (true, _) => CELL_FOR_KICKS,
        (_, false) => CELL_IN_REPAIR,
        _ => (CELL_BY_ROUTE / route_size.max(1)).clamp(SMALLEST_CELL, LARGEST_CELL),
    };
    ((customers + 2 * size / 3) / size).max(1)
}

/// Anneals one cell after another, each for its share of the steps and of the time. Only the
/// run's own `halt` lets a cell go without.
fn anneal_cells(
    whole: &Annealing,
    search: fn(&Annealing) -> Annealed,
    count: usize,
    position: &impl Fn(Node) -> [f64; 2],
    halt: &Halt,
) -> Annealed {
    let (instance, started) = (whole.instance, Instant::now());
    let mut customers: Vec<Node> = instance.customers().collect();
    let (total, mut done) = (customers.len() as f64, 0.0);
    let (last, best) = (whole.start.clone(), whole.start.clone());
    let mut all =
        Annealed { last, best, penalties: whole.penalties.to_vec(), ..Annealed::default() };
    let random = &mut whole.seed.stream();
    let patches = if instance.has_tight_windows() { 1 } else { PATCHES };
    let mut cells = cells(&mut customers, count * patches, position, random);
    (1..cells.len()).for_each(|at| cells.swap(at, random.below(at + 1)));
    for (index, cell) in
        cells.chunks(patches).map(<[_]>::concat).enumerate().take_while(|_| !halt.is_due())
    {
        let share = cell.len() as f64 / total;
        done += share;
        let until = |end: Instant| started + end.saturating_duration_since(started).mul_f64(done);
        let deadline =
            if whole.steps == u64::MAX { whole.halt.deadline.map(until) } else { halt.deadline };
        let excerpt = Excerpt::new(instance, &all.last, &cell);
        let temperature = |&node: &Node| whole.temperatures[node as usize];
        let result = search(&Annealing {
            instance: &excerpt.instance,
            neighbours: &whole.neighbours.restrict(&excerpt.nodes, |node| excerpt.number(node)),
            start: &excerpt.plan,
            temperatures: &excerpt.nodes.iter().map(temperature).collect::<Vec<_>>(),
            penalties: &all.penalties,
            urgencies: None,
            steps: (share * whole.steps as f64).ceil() as u64,
            halt: Halt { deadline, ..whole.halt.clone() },
            seed: whole.seed.child(index),
            ..*whole
        });
        let last = excerpt.unfold(instance, &all.last, &result.last);
        let best = match result.best == result.last {
            true => last.clone(),
            false => excerpt.unfold(instance, &all.last, &result.best),
        };
        if best.score().beats(&all.best.score()) {
            all.best = best;
        }
        all.steps += result.steps;
        all.walked += result.walked;
        // Adding up in another order can tip a route over a limit that it just met.
        if last.score().is_feasible() || !all.last.score().is_feasible() {
            (all.last, all.penalties) = (last, result.penalties);
        }
    }
    all
}
