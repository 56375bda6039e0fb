"""A plan with a past: its fixed calls as they are, and the checker's verdict on the rest."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from dant.model.costs import plan_costs, route_costs
from dant.model.findings import OMISSIONS
from dant.model.instance import Instance
from dant.model.plan import Plan, checked
from dant.model.record import TIME_NOISE, Call, Record, RouteRecord, State
from dant.model.report import Finding, Pause, Report, deadlines, pack
from dant.replanning.break_loads import future_of
from dant.replanning.future import Future
from dant.replanning.legs import Legs
from dant.replanning.matching import with_all_types
from dant.replanning.odometer import Odometer
from dant.replanning.recording import timed
from dant.replanning.remaining import windows_of
from dant.replanning.trimming import Trial, trials
from dant.replanning.unserved import omissions, reasons_after
from dant.replanning.verdict import in_whole_day


class _Stop(NamedTuple):
    """A call that the plan's routes list, with the report's other columns for it."""

    call: Call
    node: int
    setup: float
    lateness: float
    driven: float
    covered: float


class _Route(NamedTuple):
    record: RouteRecord
    type: int
    stops: list[_Stop]
    leg_cost: float
    distance: float
    driving: float
    # The earliest and the latest departure.
    window: tuple[float, float]
    breaks: list[Pause]
    rests: list[Pause]


def checked_with_past(instance: Instance, record: Record) -> Plan:
    """The record's planned calls need no times. Those of unknown stops are left out."""
    instance, record = with_all_types(instance, record)
    legs = Legs(instance, record.calls)
    future = future_of(legs, record)
    ahead, types = future.planned_routes()
    tried = dict(zip(ahead, trials(future, list(ahead.values()), types), strict=True))

    routes = []
    for route in sorted(record.routes, key=lambda route: route.vehicle):
        if route.vehicle in tried:
            routes.append(_continued(_past(legs, route), future, tried[route.vehicle], legs))
        elif route.has_left:
            routes.append(_past(legs, route))
    past = replace(record, routes=tuple(route.record for route in routes), rounding=0.0)
    routes = [r for r in routes if any(stop.node >= instance.depots for stop in r.stops)]

    vehicles = [route.record.vehicle for route in routes]
    nodes = [[stop.node for stop in route.stops] for route in routes]
    unserved, findings = omissions(future, nodes)
    findings = [*in_whole_day(future, tried, vehicles), *_late_next_stops(legs, routes), *findings]
    findings += _barred(future, record)
    findings.sort(key=lambda finding: finding.rule in OMISSIONS)
    report = _report(instance, routes, findings, unserved)
    plan = checked(instance, nodes, [route.type for route in routes], vehicles, report)
    return replace(plan, _past=past, _explain=reasons_after)


def _barred(future: Future, record: Record) -> Iterator[Finding]:
    """The stops that are planned, but can no longer be served."""
    for route in record.routes:
        for node in (call.node for call in route.planned if call.node is not None):
            if route.ending or node not in future.node_of:
                yield Finding("barred", 0, node, 0, 0.0, 0.0)


def _past(legs: Legs, route: RouteRecord) -> _Route:
    """The part of a route that is fixed."""
    type_, window = route.known_type, (route.departure, route.departure)
    if not route.has_left:
        return _Route(replace(route, calls=()), type_, [], 0.0, 0.0, 0.0, window, [], [])
    odometer, fixed = Odometer(legs, route), route.fixed
    stops, service_times = [], legs.problem.service_times_of(type_)
    for call, reading in zip(fixed, odometer.readings, strict=True):
        if call.is_served and (node := call.node) is not None:
            setup = call.departure - call.start - float(service_times[node])
            setup = setup if setup > TIME_NOISE and node >= legs.problem.depots else 0.0
            stops.append(_Stop(call, node, setup, _lateness(legs, node, call.start), *reading))
    pauses: dict[str, list[Pause]] = defaultdict(list)
    for kind, start, end, after, driving in odometer.pauses:
        on_route = route.departure <= start and not (route.ending and route.end <= start)
        pauses[kind].append(
            (sum(call.is_served for call in fixed[:after]), start, end, driving, on_route)
        )
    leg_cost = legs.problem.fleet[type_].distance_cost * odometer.leg_cost
    totals = leg_cost, odometer.distance, odometer.driving
    return _Route(
        replace(route, calls=fixed), type_, stops, *totals, window, pauses["break"], pauses["rest"]
    )


def _lateness(legs: Legs, node: int, start: float) -> float:
    ends = [
        closes for opens, closes in windows_of(legs.problem, node) if opens <= start + TIME_NOISE
    ]
    late = start - ends[-1] if ends and node >= legs.problem.depots else 0.0
    return late if late > TIME_NOISE else 0.0


def _continued(past: _Route, future: Future, trial: Trial, legs: Legs) -> _Route:
    report, index, record = trial.report, trial.route, past.record
    anchors = len(future.opening(record.vehicle))
    stops = []
    for row, stop in list(enumerate(trial.stops, trial.row))[anchors:]:
        node = future.nodes[stop]
        sums = past.driving + float(report.driven[row]), past.distance + float(report.covered[row])
        call = timed(legs.place_of(node), report, row)
        stops.append(_Stop(call, node, report.setups[row], report.lateness[row], *sums))

    def joined(before: list[Pause], ahead: list[Pause]) -> list[Pause]:
        done = len(past.stops) - anchors
        return before + [(done + k, a, b, past.driving + d, on) for k, a, b, d, on in ahead]

    breaks, rests = (
        joined(past.breaks, report.breaks[index]),
        joined(past.rests, report.rests[index]),
    )
    record = replace(
        record,
        calls=(*record.calls, *(stop.call for stop in stops)),
        departure=float(report.leavings[index]),
        load=record.load if anchors else tuple(report.loads[index].tolist()),
        breaks=tuple(pause[1:3] for pause in breaks),
        rests=tuple(pause[1:3] for pause in rests),
        end=float(report.ends[index]),
    )
    return _Route(
        record,
        past.type,
        past.stops + stops,
        past.leg_cost + report.leg_costs[index],
        past.distance + report.distances[index],
        past.driving + report.driving[index],
        (report.earliest[index], report.latest[index]),
        breaks,
        rests,
    )


def _late_next_stops(legs: Legs, routes: Sequence[_Route]) -> Iterator[Finding]:
    """A stop that a vehicle drives to has its times, but is still to be judged."""
    most = legs.problem.max_lateness
    for index, route in enumerate(routes):
        for call, node, _, late, *_ in route.stops:
            permitted = 0.0 if most is None else float(most[node])
            if call.state == State.NEXT and late > permitted + TIME_NOISE:
                rule, limit = "too_late" if permitted else "late", call.start - late + permitted
                yield Finding(rule, index, node, 0, call.start, limit)


def _report(
    instance: Instance, routes: Sequence[_Route], findings: list[Finding], unserved: list[int]
) -> Report:
    stops, kinds = [stop for route in routes for stop in route.stops], len(instance.load_names)
    nodes, types = [[s.node for s in route.stops] for route in routes], [r.type for r in routes]
    by_route = [
        (r.leg_cost, r.distance, r.driving, r.record.departure, r.record.end, *r.window)
        for r in routes
    ]
    by_stop = [(s.call.arrival, s.call.start, s.call.departure, *s[2:]) for s in stops]
    of_routes = "leg_costs", "distances", "driving", "leavings", "ends", "earliest", "latest"
    of_stops = "arrivals", "starts", "departures", "setups", "lateness", "driven", "covered"
    columns = {
        name: column.copy()
        for names, rows in ((of_routes, by_route), (of_stops, by_stop))
        for name, column in zip(names, np.reshape(rows, (-1, len(names))).T, strict=True)
    }
    report = Report(
        cost=0.0,
        findings=findings,
        unserved=unserved,
        costs=np.zeros(len(routes)),
        loads=np.array([route.record.load for route in routes], float).reshape(-1, kinds),
        aboard=np.array([stop.call.load for stop in stops], float).reshape(-1, kinds),
        breaks=[route.breaks for route in routes],
        rests=[route.rests for route in routes],
        deadlines=deadlines(instance, pack(nodes, types)[0], columns["starts"]),
        **columns,
    )
    return report._replace(
        cost=sum(plan_costs(instance, nodes, types, report).values()),
        costs=np.sum(list(route_costs(instance, nodes, types, report).values()), axis=0),
    )
