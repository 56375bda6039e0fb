//! One thread's work on one subproblem: one annealing run or, if routes are long, one in each cell.

use std::time::Instant;

use crate::decompose::{ContractedSubproblem, Subproblem, TimedPlan, can_be_contracted, cells};
use crate::problem::{Features, Instance, Node, Plan, Route, entry};
use crate::search::{
    AbsencePrice, AnnealingResult, AnnealingRun, anneal, chained_lin_kernighan, suits_lin_kernighan,
};
use crate::solver::settings::Schedule;
use crate::solver::state::{AnnealedAnt, SharedData, prize_factor};
use crate::tuning::DECOMPOSITION;
use crate::workers::Halt;

/// What the subproblems of a round have in common.
pub struct RoundContext<'a> {
    pub shared: &'a SharedData,
    pub schedule: Schedule,
    /// The temperature of a feasible subproblem, in typical leg costs.
    pub temperature: f64,
    pub round: usize,
    /// The number of routes in a whole plan.
    pub routes: usize,
    /// By node, the urgency of its task. It is empty unless urgencies are in use.
    pub urgencies: &'a [f32],
    pub absence_price: Option<AbsencePrice>,
    /// The halt of the whole solve.
    pub halt: &'a Halt,
}

/// Anneals a subproblem of an ant for `steps` steps, or until `halt`. The result is in the
/// numbering of the whole instance.
pub fn anneal_subproblem(
    context: &RoundContext,
    ant: &AnnealedAnt,
    part: &Subproblem,
    steps: u64,
    halt: Halt,
) -> AnnealingResult {
    let RoundContext { shared, schedule, round, .. } = *context;
    let penalties: Vec<_> =
        part.routes.iter().filter_map(|&route| ant.penalties.get(route).copied()).collect();
    if context.halt.is_due() || part.size() == 0 {
        let (last, best) = (part.plan.clone(), part.plan.clone());
        return AnnealingResult { last, best, penalties, ..AnnealingResult::default() };
    }
    let local = part.localise(&shared.instance);
    let neighbours = shared.neighbours.restrict(&local.nodes, |node| local.number(node));
    let temperature = match part.plan.score().is_feasible() {
        true => context.temperature,
        false => shared.cooling.infeasible_temperature(schedule, round),
    };
    let urgencies: Vec<_> =
        local.nodes.iter().map(|&node| entry(context.urgencies, node)).collect();
    let whole = AnnealingRun {
        instance: &local.instance,
        neighbours: &neighbours,
        start: &local.plan,
        route_size: (part.size() - part.unserved.len()) as f64 / part.routes.len().max(1) as f64,
        temperatures: &shared.cooling.local_temperatures(&local.nodes, temperature),
        penalties: &penalties,
        urgencies: Some(&urgencies[..]).filter(|_| !context.urgencies.is_empty()),
        absence_price: context.absence_price,
        local_repair: None,
        balance_penalty: part.balance_penalty,
        progress: schedule.progress,
        prize_factor: prize_factor(schedule),
        budget: schedule.budget,
        steps,
        halt,
        seed: part.seed,
    };
    let position = |node: Node| shared.layout[local.nodes[node as usize] as usize];
    let route_size = shared.instance.customers().len() / context.routes.max(1);
    let lin_kernighan = (round + 1).is_multiple_of(DECOMPOSITION.lin_kernighan_interval)
        && route_size >= DECOMPOSITION.lin_kernighan_route
        && shared.instance.is_reversible()
        && suits_lin_kernighan(&local.instance, &local.plan);
    let search = if lin_kernighan { chained_lin_kernighan } else { anneal };
    let mut result = match cell_count(&shared.instance, part, route_size, lin_kernighan) {
        1 => search(&whole),
        count => anneal_cells(&whole, search, count, &position, context.halt),
    };
    result.urgencies.iter_mut().for_each(|(node, _)| *node = local.nodes[*node as usize]);
    // Scores that include a route surcharge are computed again without it.
    let restore = |plan: Plan| match local.to_whole_problem(plan) {
        plan if part.route_surcharge == 0.0 => plan,
        plan => {
            let routes = plan.routes.into_iter();
            routes.map(|route| Route::new(&shared.instance, route.vehicle, route.stops)).collect()
        }
    };
    AnnealingResult { last: restore(result.last), best: restore(result.best), ..result }
}

/// The number of cells in which to search a subproblem; 1 to search it whole. `route_size` is the
/// mean number of stops on a route of the whole plan.
fn cell_count(
    instance: &Instance,
    part: &Subproblem,
    route_size: usize,
    lin_kernighan: bool,
) -> usize {
    let (customers, feasible) = (part.size(), part.plan.score().is_feasible());
    let in_plane = instance.is_in_plane() && !instance.has(Features::TIMED);
    let long = if in_plane { DECOMPOSITION.long_route_in_plane } else { DECOMPOSITION.long_route };
    let is_short = customers - part.unserved.len() < long * part.plan.routes.len().max(1);
    if is_short || !can_be_contracted(instance, &part.plan) {
        return 1;
    }
    let size = match (lin_kernighan, feasible) {
        (true, _) => DECOMPOSITION.lin_kernighan_cell,
        (_, false) => DECOMPOSITION.infeasible_cell,
        _ => (DECOMPOSITION.cell_times_route_size / route_size.max(1))
            .clamp(DECOMPOSITION.smallest_cell, DECOMPOSITION.largest_cell),
    };
    // A remainder of a third of a cell or more makes a further cell.
    ((customers + 2 * size / 3) / size).max(1)
}

/// Searches one cell after another, each for its share of the steps and of the time. A cell is
/// skipped only after `halt`, which is that of the whole solve.
fn anneal_cells(
    whole: &AnnealingRun,
    search: fn(&AnnealingRun) -> AnnealingResult,
    count: usize,
    position: &impl Fn(Node) -> [f64; 2],
    halt: &Halt,
) -> AnnealingResult {
    let (instance, started) = (whole.instance, Instant::now());
    let mut customers: Vec<Node> = instance.customers().collect();
    let (total, mut done) = (customers.len() as f64, 0.0);
    let mut current = TimedPlan::new(instance, whole.start.clone());
    let mut urgencies = whole.urgencies.map(<[_]>::to_vec);
    let mut overall = AnnealingResult {
        best: whole.start.clone(),
        penalties: whole.penalties.to_vec(),
        ..AnnealingResult::default()
    };
    let random = &mut whole.seed.stream();
    let areas =
        if instance.has(Features::TIGHT_WINDOWS) { 1 } else { DECOMPOSITION.areas_per_cell };
    let mut cells = cells(&mut customers, count * areas, position, random);
    (1..cells.len()).for_each(|at| cells.swap(at, random.below(at + 1)));
    for (index, cell) in
        cells.chunks(areas).map(<[_]>::concat).enumerate().take_while(|_| !halt.is_due())
    {
        let share = cell.len() as f64 / total;
        done += share;
        let until = |end: Instant| started + end.saturating_duration_since(started).mul_f64(done);
        let deadline =
            if whole.steps == u64::MAX { whole.halt.deadline.map(until) } else { halt.deadline };
        let contracted = ContractedSubproblem::new(instance, &current, &cell);
        let result = search(&AnnealingRun {
            instance: &contracted.instance,
            neighbours: &whole
                .neighbours
                .restrict(&contracted.nodes, |node| contracted.number(node)),
            start: &contracted.plan,
            temperatures: &contracted.pick(whole.temperatures),
            penalties: &overall.penalties,
            urgencies: urgencies.as_ref().map(|all| contracted.pick(all)).as_deref(),
            steps: (share * whole.steps as f64).ceil() as u64,
            halt: Halt { deadline, ..whole.halt.clone() },
            seed: whole.seed.child(index),
            ..*whole
        });
        let last = contracted.expand(&result.last);
        let other_best = (result.best != result.last).then(|| contracted.expand(&result.best));
        let best = &other_best.as_ref().unwrap_or(&last).plan;
        if best.score().beats(&overall.best.score()) {
            overall.best = best.clone();
        }
        overall.steps += result.steps;
        overall.elapsed += result.elapsed;
        if let Some(all) = &mut urgencies {
            for (node, urgency) in result.urgencies {
                all[contracted.nodes[node as usize] as usize] = urgency;
            }
        }
        // Adding up in another order can tip a route over a limit that it just met. So can a
        // stretch that Lin–Kernighan has reversed.
        if last.plan.score().is_feasible() || !current.plan.score().is_feasible() {
            (current, overall.penalties) = (last, result.penalties);
        }
    }
    let urgencies = (0..).zip(urgencies.unwrap_or_default()).filter(|&(_, urgency)| urgency > 0.0);
    AnnealingResult { last: current.plan, urgencies: urgencies.collect(), ..overall }
}
