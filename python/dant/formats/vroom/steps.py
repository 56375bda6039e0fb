"""A route's events as the steps of an answer in VROOM's format."""

from collections.abc import Iterator
from typing import NamedTuple

from dant.model.arrays import Floats
from dant.model.events import Activity, route_events
from dant.model.plan import Plan


class Step(NamedTuple):
    # "start", "stop", "break" or "end".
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
    for index, events in enumerate(route_events(plan, enclose_breaks=True)):
        stops, breaks = plan.routes[index], iter(instance.fleet[plan.vehicle_types[index]].breaks)
        arrival, load = events[0].start, report.loads[index]
        steps = [Step("start", arrival, arrival, 0.0, load)]
        for activity, stops_done, start, end, distance in events:
            if activity == Activity.SERVE:
                load, setup = report.aboard[row], report.setups[row]
                service = instance.service_times[stops[stops_done]]
                steps.append(Step("stop", arrival, start, distance, load, setup, service))
                row += 1
            elif activity == Activity.REST:
                steps.append(Step("break", arrival, start, distance, load, service=next(breaks)[0]))
            if activity != Activity.WAIT:
                arrival = end
        end = events[-1].end
        yield [*steps, Step("end", end, end, report.distances[index], load)]
