"""A route's events as the steps of an answer in VROOM's format."""

from collections.abc import Iterator
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from dant.model.arrays import Floats
from dant.model.events import Activity, Event, route_events
from dant.model.plan import Plan
from dant.report.pauses import may_rest


class Step(NamedTuple):
    # "start", "stop", "break", "rest" or "end".
    kind: str
    arrival: float
    start: float
    # The distance from the route's start.
    distance: float
    # What is on board afterwards.
    load: Floats
    setup: float = 0.0
    service: float = 0.0


def route_steps(plan: Plan) -> Iterator[list[Step]]:
    """Each route's steps. All its breaks lie between its start and its end."""
    instance, report, row = plan.instance, plan._report, 0
    if plan._past:
        rows = accumulate(map(len, plan.routes), initial=0)
        for index, first in zip(range(len(plan.routes)), rows, strict=False):
            yield list(_as_recorded(plan, index, first))
        return
    setups = report.setups.tolist()
    for index, events in enumerate(_with_all_breaks(plan)):
        breaks = iter(instance.fleet[plan.vehicle_types[index]].breaks)
        arrival, load = events[0].start, report.loads[index]
        steps = [Step("start", arrival, arrival, 0.0, load)]
        for activity, _, start, end, distance in events:
            if activity == Activity.SERVE:
                load, setup = report.aboard[row], setups[row]
                service = end - start - setup
                steps.append(Step("stop", arrival, start, distance, load, setup, service))
                row += 1
            elif activity == Activity.BREAK:
                steps.append(Step("break", arrival, start, distance, load, service=next(breaks)[0]))
            elif activity == Activity.REST:
                steps.append(Step("rest", arrival, start, distance, load, service=end - start))
            if activity == Activity.DRIVE:
                # The format has no wait before a drive, so it joins the wait after it.
                arrival = end - (start - arrival)
            elif activity != Activity.WAIT:
                arrival = end
        end = events[-1].end
        yield [*steps, Step("end", end, end, report.distances[index], load)]


def _as_recorded(plan: Plan, index: int, first: int) -> Iterator[Step]:
    """The steps of a route with a past, whose times nothing may change. `first` is the report's row
    of its first stop. The time at stops that the format cannot name counts as driving."""
    report, stops = plan._report, len(plan.routes[index])
    pauses = [(*pause, "break") for pause in report.breaks[index]]
    pauses += [(*pause, "rest") for pause in report.rests[index]]
    pauses.sort()
    rows, length, load = slice(first, first + stops), report.distances[index], report.loads[index]
    driven, covered = (
        [0, *report.driven[rows], report.driving[index]],
        [0, *report.covered[rows], length],
    )
    free = min([report.leavings[index], *(pause[1] for pause in pauses)])
    yield Step("start", free, free, 0.0, load)
    for at, row in enumerate(range(first, first + stops + 1)):
        arrival = report.arrivals[row] if at < stops else report.ends[index]
        for _, start, end, driving, _, kind in (pause for pause in pauses if pause[0] == at):
            reached, distance = min(max(arrival, free), start), np.interp(driving, driven, covered)
            yield Step(kind, reached, start, float(distance), load, service=end - start)
            free = end
        arrival = max(arrival, free)
        if at == stops:
            yield Step("end", arrival, arrival, length, load)
        else:
            start, setup, load = report.starts[row], report.setups[row], report.aboard[row]
            free = report.departures[row]
            times = min(arrival, start), start
            yield Step("stop", *times, covered[at + 1], load, setup, free - start - setup)


def _with_all_breaks(plan: Plan) -> Iterator[list[Event]]:
    """Each route's events, with the breaks before its departure and after its end. In traffic or
    with rests, a route keeps the checker's times: leaving later would change its legs."""
    if not (plan.instance._traffic or may_rest(plan.instance)):
        yield from route_events(plan, enclose_breaks=True)
        return
    for events, breaks in zip(route_events(plan), plan._report.breaks, strict=True):
        before, after = [], []
        for stops_done, start, end, _, on_route in breaks:
            if not on_route and stops_done == 0:
                before.append(Event(Activity.BREAK, 0, start, end, 0.0))
            elif not on_route:
                after.append(Event(Activity.BREAK, stops_done, start, end, events[-1].distance))
        yield [*before, *events, *after]
