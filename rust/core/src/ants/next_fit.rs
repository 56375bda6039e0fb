//! Next fit, which quickly finishes a first plan that a halt has cut short. The missing tasks are
//! sorted along a Hilbert curve, and one vehicle after another takes as many as fit.

use std::collections::VecDeque;

use crate::evaluate::permits;
use crate::problem::{Instance, Node, Plan, Route, SpareVehicles, Task};
use crate::search::grace;
use crate::tuning::CONSTRUCTION;
use crate::workers::Halt;

/// Serves the wanted tasks that `plan` leaves out, on spare vehicles and then at the ends of its
/// routes. Feasible routes stay feasible. It goes on for a short grace time after the `halt`.
pub fn next_fit(instance: &Instance, layout: &[[f64; 2]], plan: Plan, halt: &Halt) -> Plan {
    let halt = halt.with_grace(CONSTRUCTION.next_fit_grace_periods * grace(instance));
    let mut queue =
        Queue { instance, waiting: hilbert_order(plan.unserved_wanted(instance), layout), halt };
    let (mut spare, mut routes) = (SpareVehicles::new(instance, &plan.routes), plan.routes);
    let (known, mut types) = (routes.len(), Vec::from_iter(spare.types()));
    types.sort_by(|&a, &b| instance.fleet[b].capacity.total_cmp(&instance.fleet[a].capacity));
    for vehicle in types {
        let mut refused = Vec::new();
        let fresh = (0..spare.count(vehicle)).map_while(|_| queue.open(vehicle, &mut refused));
        for route in fresh {
            spare.take(vehicle);
            routes.push(route);
        }
        queue.put_back(refused);
    }
    for route in routes[..known].iter_mut().filter(|route| route.score.is_feasible()) {
        queue.extend(route);
    }
    Plan::new(instance, routes)
}

pub(super) fn hilbert_order(mut leaders: Vec<Node>, layout: &[[f64; 2]]) -> VecDeque<Node> {
    let low = [0, 1].map(|axis| layout.iter().map(|at| at[axis]).fold(f64::INFINITY, f64::min));
    let offsets = |at: &[f64; 2]| [at[0] - low[0], at[1] - low[1]];
    let extent = layout.iter().flat_map(offsets).fold(f64::MIN_POSITIVE, f64::max);
    leaders.sort_by_cached_key(|&leader| {
        let cell = |offset: f64| (offset / extent * f64::from(u16::MAX)) as u16;
        let [x, y] = offsets(&layout[leader as usize]).map(cell);
        fast_hilbert::xy2h(x, y, u16::BITS as u8)
    });
    leaders.into()
}

/// The leaders of the tasks that are yet to be served, in the order of the curve.
struct Queue<'a> {
    instance: &'a Instance,
    waiting: VecDeque<Node>,
    halt: Halt,
}

impl Queue<'_> {
    /// A new route on a type of vehicle. Tasks that it cannot serve even alone go to `refused`.
    fn open(&mut self, vehicle: usize, refused: &mut Vec<Node>) -> Option<Route> {
        while !self.waiting.is_empty() && !self.halt.is_due() {
            let alone = self.with_next(vehicle, Vec::new(), 1);
            let first = self.waiting.pop_front();
            let Some(mut route) = alone else {
                refused.extend(first);
                continue;
            };
            self.extend(&mut route);
            return Some(route);
        }
        None
    }

    /// Adds waiting tasks at a route's end. The number tried at once doubles while they fit, so
    /// that a long route is not scored once for each task.
    fn extend(&mut self, route: &mut Route) {
        let reloads = &self.instance.fleet[route.vehicle].extras.reloads;
        let (mut misfits, mut count, mut growing) = (Vec::new(), 1, true);
        while !self.waiting.is_empty()
            && misfits.len() < CONSTRUCTION.next_fit_misfits
            && !self.halt.is_due()
        {
            count = count.min(self.waiting.len());
            let after_reload = || {
                let depot = reloads.first().filter(|_| count == 1)?;
                growing = true;
                self.with_next(route.vehicle, [&route.stops[..], &[*depot]].concat(), 1)
            };
            match self.with_next(route.vehicle, route.stops.clone(), count).or_else(after_reload) {
                Some(longer) => {
                    *route = longer;
                    self.waiting.drain(..count);
                    count = if growing { 2 * count } else { count };
                }
                None if count > 1 => (count, growing) = (count / 2, false),
                None => misfits.extend(self.waiting.pop_front()),
            }
        }
        self.put_back(misfits);
    }

    /// The route of `stops` and the next `count` tasks, if it is permitted and feasible.
    fn with_next(&self, vehicle: usize, mut stops: Vec<Node>, count: usize) -> Option<Route> {
        for &leader in self.waiting.range(..count) {
            match self.instance.task(leader) {
                Task::Shipment(pair) => stops.extend(pair),
                _ => stops.push(leader),
            }
        }
        let is_permitted = permits(self.instance, &self.instance.fleet[vehicle], &stops);
        let route = is_permitted.then(|| Route::new(self.instance, vehicle, stops));
        route.filter(|route| route.score.is_feasible())
    }

    fn put_back(&mut self, leaders: Vec<Node>) {
        leaders.into_iter().rev().for_each(|leader| self.waiting.push_front(leader));
    }
}
