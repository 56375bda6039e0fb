"""A route's day as VROOM tells it. It includes the breaks that the checker puts before the
departure or after the end, and it begins as late as saves waiting."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from dant.model.arrays import Floats
from dant.model.plan import Plan


class Event(NamedTuple):
    # "start", "stop", "break" or "end".
    kind: str
    # It does not start before this.
    ready: float
    # Since the route's start.
    driving: float
    distance: float
    # What is on board afterwards.
    load: Floats
    setup: float = 0.0
    service: float = 0.0


def timed(events: Sequence[Event]) -> Iterator[tuple[Event, float, float]]:
    """Each event with its arrival and its start."""
    clock, driven = events[0].ready, 0.0
    for event in events:
        arrival = clock + event.driving - driven
        start = max(event.ready, arrival)
        yield event, arrival, start
        clock, driven = start + event.setup + event.service, event.driving


def events_of(plan: Plan, index: int, first: int) -> list[Event]:
    """The route's stops are the report's from `first` on."""
    report, route, instance = plan._report, plan.routes[index], plan.instance
    leaving = Event("start", report.leavings[index], 0.0, 0.0, report.loads[index])
    places = [leaving]
    for row, stop in enumerate(route, first):
        where = report.driven[row], report.covered[row], report.aboard[row]
        work = report.setups[row], instance.service_times[stop]
        places.append(Event("stop", report.starts[row], *where, *work))
    places.append(
        Event("end", 0.0, report.driving[index], report.distances[index], places[-1].load)
    )

    breaks, rests = instance.fleet[plan.vehicle_types[index]].breaks, report.rests[index]
    early = sum(start < leaving.ready for _, start, _ in rests)
    events = list(places)
    for (after, start, driving), own in reversed(list(zip(rests, breaks, strict=True))[early:]):
        events.insert(
            after + 1, _on_the_way(places[after], places[after + 1], start, driving, own[0])
        )

    waiting = sum(start - arrival for _, arrival, start in timed(events))
    clock = min(leaving.ready + waiting, report.latest[index])
    for own in reversed(breaks[:early]):
        clock = _latest_start(own, clock)
        events.insert(1, leaving._replace(kind="break", ready=clock, service=own[0]))
    return [leaving._replace(ready=clock), *events[1:]]


def _on_the_way(before: Event, after: Event, start: float, driving: float, length: float) -> Event:
    """A break that starts after so much `driving`, on the leg between two places."""
    driving, leg = min(driving, after.driving), after.driving - before.driving
    share = (driving - before.driving) / leg if leg > 0 else 0.0
    distance = before.distance + share * (after.distance - before.distance)
    return Event("break", start, driving, distance, before.load, service=length)


def _latest_start(own: Sequence[Any], end: float) -> float:
    """Of a break, given as its length and its windows, that must be over by `end`."""
    length, *windows = own
    # A time that is not a whole second may fall short of an opening by rounding.
    opened = [closes for opens, closes in windows if opens <= round(end - length, 3)]
    return float(min(end - length, max(opened)))
