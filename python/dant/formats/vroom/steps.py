"""A route's events as the steps of an answer in VROOM's format."""

from collections.abc import Iterator
from typing import NamedTuple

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
    for index, events in enumerate(_with_all_breaks(plan)):
        stops, breaks = plan.routes[index], iter(instance.fleet[plan.vehicle_types[index]].breaks)
        arrival, load = events[0].start, report.loads[index]
        steps = [Step("start", arrival, arrival, 0.0, load)]
        for activity, stops_done, start, end, distance in events:
            if activity == Activity.SERVE:
                load, setup = report.aboard[row], report.setups[row]
                service = instance.service_times[stops[stops_done]]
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
