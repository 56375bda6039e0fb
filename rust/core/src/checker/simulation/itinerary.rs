//! A route's stages after its departure, with what traffic, lateness and ride times add to them.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::checker::break_loads::OnBoard;
use crate::checker::route_check::{RouteCheck, exceeds};
use crate::checker::stages::{Role, Stage};
use crate::problem::{Break, Node, Problem, Rest, VehicleType, entry};

/// Up to this many breaks, every way to place them is tried.
pub const FEW_BREAKS: usize = 20;
/// Of more than `FEW_BREAKS`, the most that are taken on one leg although they could be elsewhere.
const MOST_VOLUNTARY_BREAKS: usize = 2;

/// A stage, with the leg that leads to it.
pub struct Call<'a> {
    pub stage: &'a Stage<'a>,
    /// The nodes at the ends of the leg, unless the vehicle stays or the leg is forbidden.
    leg: Option<[Node; 2]>,
    pub node: Node,
    /// Whether it is the pickup of a shipment on this route whose ride time is limited.
    pub starts_ride: bool,
    /// For the delivery of such a shipment, the index of the pickup's call.
    pub ends_ride: Option<usize>,
}

pub struct Itinerary<'a> {
    pub problem: &'a Problem,
    pub vehicle: &'a VehicleType,
    pub stop_count: usize,
    /// The window in which the vehicle leaves.
    pub departure: [f64; 2],
    pub calls: Vec<Call<'a>>,
    /// The calls, divided wherever no shipment with a limited ride time is on board.
    pub blocks: Vec<Range<usize>>,
    pub rest: Option<Rest>,
    on_board: &'a OnBoard,
}

impl<'a> Itinerary<'a> {
    pub fn new(check: &RouteCheck<'a>, stages: &'a [Stage<'a>], on_board: &'a OnBoard) -> Self {
        let (problem, vehicle) = (check.problem, check.vehicle);
        let [mut from, end] = problem.ends(vehicle);
        let call = |stage: &'a Stage| {
            let node = match stage.role {
                Role::Stop(at) | Role::Loading(at) => check.stops[at],
                _ => end,
            };
            let (cost, time) = problem.leg(vehicle.extras.profile, from, node);
            let leg = ((cost + time).is_finite() && from != node).then_some([from, node]);
            from = node;
            Call { stage, leg, node, starts_ride: false, ends_ride: None }
        };
        let mut calls: Vec<_> = stages[1..].iter().map(call).collect();
        mark_rides(problem, &mut calls);
        Self {
            problem,
            vehicle,
            stop_count: check.stops.len(),
            departure: stages[0].windows[0],
            blocks: blocks(&calls),
            calls,
            rest: vehicle.extras.rest,
            on_board,
        }
    }

    /// The time that the whole leg to a call takes once so many `periods` of traffic have started.
    pub fn leg_time(&self, call: &Call, periods: usize) -> f64 {
        let (problem, extras) = (self.problem, &self.vehicle.extras);
        let (Some(leg), Some(index)) = (call.leg, periods.checked_sub(1)) else {
            return call.stage.travel;
        };
        let (period, usual) = (&problem.extras.traffic[index], call.stage.travel / extras.pace);
        extras.pace * problem.time_in(period, extras.profile, leg, usual)
    }

    /// The cost of a unit of lateness at a call, and the most lateness.
    pub fn lateness(&self, call: &Call) -> [f64; 2] {
        let extras = &self.problem.extras;
        [&extras.lateness_costs, &extras.max_lateness].map(|list| entry(list, call.node))
    }

    /// The end time of each break that can be taken before the departure.
    pub fn early_breaks(&self) -> impl Iterator<Item = f64> {
        let extras = &self.vehicle.extras;
        let permitted = extras.breaks.iter().take_while(|it| self.permits(it, Role::Departure));
        permitted.scan(extras.shift[0], |clock, required| {
            let [opens, _] =
                required.windows.iter().find(|[_, closes]| !exceeds(*clock, *closes))?;
            *clock = clock.max(*opens) + required.duration;
            Some(*clock)
        })
    }

    /// Whether the load permits a break on the way to a stage.
    pub fn permits(&self, required: &Break, role: Role) -> bool {
        self.on_board.permits(required, role.stops_before(self.stop_count))
    }

    /// The most breaks that are tried on one leg although they need not be taken there.
    pub fn most_voluntary_breaks(&self) -> usize {
        if self.vehicle.extras.breaks.len() <= FEW_BREAKS {
            usize::MAX
        } else {
            MOST_VOLUNTARY_BREAKS
        }
    }

    pub fn has_rides(&self) -> bool {
        self.blocks.len() < self.calls.len()
    }

    /// Whether a longer wait or a further break can pay: as a rest, for a ride, or to miss a rush.
    pub fn may_gain_by_pausing(&self) -> bool {
        self.rest.is_some() || self.has_rides() || self.may_drive_less_later()
    }

    /// Whether being later can spare the driver a limit, by less driving outside a rush hour.
    pub fn may_drive_less_later(&self) -> bool {
        let limits_driving = self.rest.is_some() || self.vehicle.extras.max_driving.is_finite();
        limits_driving && !self.problem.extras.traffic.is_empty()
    }
}

fn mark_rides(problem: &Problem, calls: &mut [Call]) {
    let is_limited = |call: &(usize, &Call)| problem.max_ride_time(call.1.node).is_finite();
    let limited = calls.iter().enumerate().filter(is_limited);
    let indices: FxHashMap<_, _> = limited.map(|(index, call)| (call.node, index)).collect();
    for stops in problem.extras.shipments.iter().take_while(|_| !indices.is_empty()) {
        if let [Some(&pickup), Some(&delivery)] = stops.map(|stop| indices.get(&stop))
            && pickup < delivery
        {
            (calls[pickup].starts_ride, calls[delivery].ends_ride) = (true, Some(pickup));
        }
    }
}

fn blocks(calls: &[Call]) -> Vec<Range<usize>> {
    let (mut blocks, mut first, mut on_board) = (Vec::new(), 0, 0);
    for (index, call) in calls.iter().enumerate() {
        on_board += i32::from(call.starts_ride) - i32::from(call.ends_ride.is_some());
        if on_board == 0 {
            blocks.push(first..index + 1);
            first = index + 1;
        }
    }
    blocks
}
