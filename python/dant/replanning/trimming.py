"""Shortens the routes of vehicles under way until they can be driven."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import accumulate
from typing import NamedTuple

from dant.model.findings import OF_PLANS
from dant.model.record import RouteRecord
from dant.model.report import Finding, Report
from dant.replanning.future import Future

# The rules that a finding's stop breaks by itself.
_OF_A_STOP = "late", "too_late", "unqualified", "ride", "backhaul"


class Trial(NamedTuple):
    """A route of the future, as the checker has timed it."""

    stops: list[int]
    findings: list[Finding]
    report: Report
    # The route's index in the report, and that of its first stop.
    route: int
    row: int


def trials(future: Future, routes: Sequence[list[int]], types: Sequence[int]) -> list[Trial]:
    report, findings = future.check(routes, types), defaultdict(list)
    for finding in report.findings:
        if finding.rule not in OF_PLANS:
            findings[finding.route].append(finding)
    rows = accumulate(map(len, routes), initial=0)
    return [
        Trial(route, findings[index], report, index, row)
        for index, (route, row) in enumerate(zip(routes, rows, strict=False))
    ]


def trimmed(
    future: Future, kept: Mapping[int, RouteRecord], *, is_bound: bool = False
) -> dict[int, Trial]:
    """By vehicle, its route with as many of the kept one's planned stops as it can serve. A trial
    with findings has none of them: that vehicle cannot even end its route. A vehicle that
    `is_bound` for its first stop keeps it even if the leg home from there is forbidden."""
    stops = {k: _whole_tasks(future, future.planned_stops(route)) for k, route in kept.items()}
    found: dict[int, Trial] = {}
    while stops:
        routes = [future.opening(vehicle) + rest for vehicle, rest in stops.items()]
        tried = trials(future, routes, [future.type_of[vehicle] for vehicle in stops])
        found.update(zip(stops, tried, strict=True))
        stops = {
            vehicle: _whole_tasks(future, _without_one(future, rest, found[vehicle].findings))
            for vehicle, rest in stops.items()
            if rest and found[vehicle].findings
            if not (is_bound and _lacks_only_a_leg_home(rest, found[vehicle].findings))
        }
    return found


def _lacks_only_a_leg_home(stops: list[int], findings: Sequence[Finding]) -> bool:
    return len(stops) == 1 and {(f.rule, f.node) for f in findings} == {("forbidden", stops[0])}


def _without_one(future: Future, stops: list[int], findings: Sequence[Finding]) -> list[int]:
    """Drops the first customer that breaks a rule itself, or else the last stop."""
    culprits = {finding.node for finding in findings if finding.rule in _OF_A_STOP}
    culprits |= {finding.other for finding in findings if finding.rule == "forbidden"}
    customers = (stop for stop in stops if stop >= future.problem.depots)
    dropped = next((stop for stop in customers if stop in culprits), stops[-1])
    return [stop for stop in stops if stop != dropped]


def _whole_tasks(future: Future, stops: list[int]) -> list[int]:
    """Without split shipments, a second member of a group, and reloads for nothing."""
    position, first_members = {stop: at for at, stop in enumerate(stops)}, dict[int, int]()

    def stays(stop: int) -> bool:
        if stop in future.group_leaders:
            return first_members.setdefault(future.group_leaders[stop], stop) == stop
        if stop in future.partners:
            pickup, delivery = future.partners[stop]
            return position.get(pickup, math.inf) < position.get(delivery, -1)
        return True

    stops = list(filter(stays, stops))
    following = [*stops[1:], 0]
    pairs = zip(stops, following, strict=False)
    return [stop for stop, after in pairs if max(stop, after) >= future.whole.depots]
