"""What each vehicle does when: driving, service, waiting and breaks."""

import math
from collections.abc import Iterator
from itertools import count
from typing import Any, NamedTuple

from dant.model.plan import Plan
from dant.report.units import Units

DRIVING, SERVICE, WAITING, BREAK = ACTIVITIES = "driving", "service", "waiting", "break"
# The width of the day on the page.
_WIDTH = 10_000
_MOST_TICKS = 6
_STEPS_IN_MINUTES = 1, 2, 5, 10, 15, 30, 60, 120, 180, 240, 360, 720, 1440


class Spell(NamedTuple):
    activity: str
    start: float
    end: float
    # The number of stops that are done when it starts.
    after: int


class _Halt(NamedTuple):
    after: int
    is_stop: bool
    # The route's driving time until then.
    driven: float
    start: float
    end: float


def spells(plan: Plan) -> Iterator[list[Spell]]:
    """Each route's, one after the other and without gaps."""
    report = plan._report
    columns = report.driven, report.starts, report.departures
    stops = plan._by_route(zip(*(own.tolist() for own in columns), strict=True))
    routes = stops, plan.breaks, report.rests, report.leavings.tolist(), report.ends.tolist()
    for route, (visits, breaks, rests, clock, end) in enumerate(zip(*routes, strict=True)):
        visits.append((float(report.driving[route]), end, end))
        halts = [_Halt(at, True, *own) for at, own in enumerate(visits)]
        halts += [
            _Halt(after, False, min(driven, halts[after].driven), start, finish)
            for (after, start, finish), (_, _, driven) in zip(breaks, rests, strict=True)
            # One before the departure or after the end is no part of the route.
            if clock <= start < end
        ]
        found, behind = [], 0.0
        for after, is_stop, driven, start, finish in sorted(halts):
            arrival = min(clock + driven - behind, start)
            found += [
                Spell(DRIVING, clock, arrival, after),
                Spell(WAITING, arrival, start, after),
                Spell(SERVICE if is_stop else BREAK, start, finish, after),
            ]
            clock, behind = finish, driven
        yield [own for own in found if own.end - own.start > 1e-12 * max(end, 1.0)]


def for_the_page(plan: Plan, units: Units) -> dict[str, Any] | None:
    """Times become whole numbers across the day. None if the day has no length."""
    first = float(plan._report.leavings.min(initial=math.inf))
    last = float(plan._report.ends.max(initial=0))
    if not 1e-9 * last < last - first < math.inf:
        return None
    step = _step(last - first, units.minutes)
    start, end = step * math.floor(first / step), step * math.ceil(last / step - 1e-9)

    def at(time: float) -> int:
        return round(_WIDTH * (min(max(time, start), end) - start) / (end - start))

    routes = []
    for route, own in zip(plan.routes, spells(plan), strict=True):
        totals = dict.fromkeys(ACTIVITIES, 0.0)
        for spell in own:
            totals[spell.activity] += spell.end - spell.start
        windows = (units.windows_of(node) for node in route)
        routes.append(
            {
                "spells": [
                    [ACTIVITIES.index(s.activity), at(s.start), at(s.end), s.after] for s in own
                ],
                "windows": [
                    [[at(a), at(b)] for a, b in w if (a, b) != (0, math.inf)] for w in windows
                ],
                "totals": ", ".join(f"{name} {units.hours(t)}" for name, t in totals.items() if t),
            }
        )
    times = [start + step * tick for tick in range(round((end - start) / step))]
    dated = "%H:%M" if step * (units.minutes or 0) < _STEPS_IN_MINUTES[-1] else "%d %b"
    ticks = [(at(time), units.moment(time, dated)) for time in times]
    return {"width": _WIDTH, "activities": ACTIVITIES, "ticks": ticks, "routes": routes}


def _step(span: float, minutes: float | None) -> float:
    """A round length of time, of which a few make up the span."""
    least = span / (_MOST_TICKS - 1)
    if minutes and least * minutes <= _STEPS_IN_MINUTES[-1]:
        return next(own for own in _STEPS_IN_MINUTES if own >= least * minutes) / minutes
    unit = _STEPS_IN_MINUTES[-1] / minutes if minutes else 1.0
    powers = count(math.floor(math.log10(least / unit)))
    steps = (unit * digit * 10.0**power for power in powers for digit in (1, 2, 5))
    return next(own for own in steps if own >= least)
