"""The page's timelines: each route's events as bars across the day."""

import math
from collections.abc import Iterator
from itertools import count, pairwise
from typing import Any

from dant.model.events import Activity, Event, route_events
from dant.model.instance import Instance
from dant.model.plan import Plan
from dant.model.record import RouteRecord, State
from dant.phrasing import DAY_MINUTES, clock, number
from dant.report.delays import lateness
from dant.report.progress import other_calls
from dant.report.units import Units

# The page's kinds of bar, and the kind for each activity.
BARS = "driving", "service", "waiting", "break", "rest"
BAR_OF: dict[int, str] = {
    Activity.DRIVE: "driving",
    Activity.WAIT: "waiting",
    Activity.SERVE: "service",
    Activity.BREAK: "break",
    Activity.RELOAD: "service",
    Activity.REST: "rest",
}
# The width of the day, in the units of the page's drawing.
_WIDTH = 10_000
_MOST_TICKS = 6
_STEPS_IN_MINUTES = 1, 2, 5, 10, 15, 30, 60, 120, 180, 240, 360, 720, 1440


def visible_events(plan: Plan) -> Iterator[list[Event]]:
    """Each route's events, without those that take no time or only a rounding error's."""
    records = {route.vehicle: route for route in plan._past.routes} if plan._past else {}
    routes = plan._vehicles, route_events(plan), plan._report.ends.tolist()
    for vehicle, listed, end in zip(*routes, strict=True):
        events = _with_other_calls(listed, records[vehicle]) if records else listed
        yield [event for event in events if event.end - event.start > 1e-12 * max(end, 1.0)]


def _with_other_calls(events: list[Event], record: RouteRecord) -> Iterator[Event]:
    """The checker's events know only the route's stops. On a leg with a further call, such as a
    failed visit, the record's times say when the vehicle drove and when it stood."""
    legs = {after for after, _ in other_calls(record)}
    times = sorted({time for c in record.calls for time in (c.arrival, c.start, c.departure)})
    for event in events:
        if event.stops_done not in legs or event.activity not in (Activity.DRIVE, Activity.WAIT):
            yield event
            continue
        cuts = (time for time in times if event.start < time < event.end)
        for start, end in pairwise([event.start, *cuts, event.end]):
            activity = _activity_at((start + end) / 2, record)
            yield event._replace(activity=activity, start=start, end=end)


def _activity_at(time: float, record: RouteRecord) -> Activity:
    for call in record.calls:
        if call.arrival <= time < call.departure:
            serves = time >= call.start and call.state != State.PASSED
            return Activity.SERVE if serves else Activity.WAIT
    return Activity.DRIVE


def for_the_page(plan: Plan, units: Units) -> dict[str, Any] | None:
    """The data for the page's script, with times as integers from 0 to `_WIDTH`. None if the day
    has no length."""
    first = float(plan._report.leavings.min(initial=math.inf))
    last = float(plan._report.ends.max(initial=0))
    if not 1e-9 * last < last - first < math.inf:
        return None
    step = _step(last - first, units.minutes)
    start, end = step * math.floor(first / step), step * math.ceil(last / step - 1e-9)

    def at(time: float) -> int:
        return round(_WIDTH * (min(max(time, start), end) - start) / (end - start))

    routes = []
    late, starts = lateness(plan), plan._report.starts
    delays = plan._by_route(zip(starts.tolist(), late.tolist(), strict=True))
    for route, events, delayed in zip(plan.routes, visible_events(plan), delays, strict=True):
        bars, totals = [], dict.fromkeys(BARS, 0.0)
        for event in events:
            bar = BAR_OF[event.activity]
            bars.append([BARS.index(bar), at(event.start), at(event.end), event.stops_done])
            totals[bar] += event.end - event.start
        windows = (units.windows_of(node) for node in route)
        routes.append(
            {
                "spells": bars,
                "windows": [
                    [[at(a), at(b)] for a, b in w if (a, b) != (0, math.inf)] for w in windows
                ],
                "late": [
                    [at(time - amount), at(time), stop]
                    for stop, (time, amount) in enumerate(delayed)
                    if amount
                ],
                "totals": ", ".join(f"{name} {units.hours(t)}" for name, t in totals.items() if t),
            }
        )
    times = [start + step * tick for tick in range(round((end - start) / step))]
    in_days = step * (units.minutes or 0) >= DAY_MINUTES
    dated = "%d %b" if in_days else "%H:%M"
    ticks = [(at(time), units.moment(time, dated)) for time in times]
    days: dict[str, int] = {}
    if units.minutes and units.is_on_clock(last) and units.days.shows_day(last * units.minutes):
        # A tick has room for a day or for a time. Where it has a time, the days get their own row.
        for index, time in enumerate(times):
            day, minutes = divmod(round(time * units.minutes), DAY_MINUTES)
            label = units.days.name(day, weekday=False) if in_days else clock(minutes)
            ticks[index] = at(time), label
            if not in_days:
                days.setdefault(units.days.name(day), at(time))
    traffic = [
        (at(begin), at(until), label, f"{units.window(begin, until) or 'all day'}: {words}")
        for begin, until, label, words in _traffic(plan.instance)
        if at(begin) < at(until)
    ]
    now = plan._past.now if plan._past else None
    used = {"rest": any(plan.rests), "late": late.any(), "traffic": traffic, "now": now is not None}
    key = [name for name in (*BARS, "window", "late", "traffic", "now") if used.get(name, True)]
    return {
        "width": _WIDTH,
        "activities": BARS,
        "key": key,
        "ticks": ticks,
        "days": list(zip(days, pairwise([*days.values(), _WIDTH]), strict=True)),
        "traffic": traffic,
        "now": None if now is None else {"at": at(now), "time": units.moment(now, dated)},
        "routes": routes,
    }


def _traffic(instance: Instance) -> Iterator[tuple[float, float, str, str]]:
    """The start, the end, a label and a description of each period whose times are not the usual
    ones."""
    for (start, pace), (end, _) in pairwise([*instance._traffic, (math.inf, 1.0)]):
        if not isinstance(pace, float):
            yield start, end, "", "legs have travel times of their own"
        elif pace != 1:
            yield start, end, f"\u00d7{number(pace)}", f"legs take {number(pace)} times as long"


def _step(span: float, minutes: float | None) -> float:
    """A round length of time, of which a few make up the span."""
    least = span / (_MOST_TICKS - 1)
    if minutes and least * minutes <= _STEPS_IN_MINUTES[-1]:
        return next(step for step in _STEPS_IN_MINUTES if step >= least * minutes) / minutes
    unit = _STEPS_IN_MINUTES[-1] / minutes if minutes else 1.0
    powers = count(math.floor(math.log10(least / unit)))
    steps = (unit * digit * 10.0**power for power in powers for digit in (1, 2, 5))
    return next(step for step in steps if step >= least)
