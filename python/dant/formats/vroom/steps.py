"""A route's day as VROOM tells it. It includes the breaks that the checker puts before the
departure or after the end, and it begins later where that saves waiting for them."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from dant.model.arrays import Floats
from dant.model.plan import Plan

# A time that is not a whole second may miss the border of a window by this much, through rounding.
_NOISE = 0.01


class Step(NamedTuple):
    # "start", "stop", "break" or "end".
    kind: str
    arrival: float
    start: float
    # Since the route's start.
    driving: float
    distance: float
    # What is on board afterwards.
    load: Floats
    setup: float = 0.0
    service: float = 0.0

    @property
    def departure(self) -> float:
        return self.start + self.setup + self.service


class _Break(NamedTuple):
    # The number of stops before it, and its start, as the checker has them.
    after: int
    start: float
    length: float
    windows: Sequence[Any]


def steps_of(plan: Plan, index: int, first: int) -> list[Step]:
    """The route's stops are the report's from `first` on."""
    report, places = plan._report, _places(plan, index, first)
    leaving, stated = places[0].start, plan.instance.fleet[plan.vehicle_types[index]].breaks
    breaks = [
        _Break(after, start, own[0], own[1:])
        for (after, start, _), own in zip(report.rests[index], stated, strict=True)
    ]
    early = sum(own.after == 0 and own.start + own.length <= leaving + _NOISE for own in breaks)

    # Any departure up to the checker's latest keeps every rule.
    waiting = sum(step.start - step.arrival for step in _drive(places, breaks[early:], leaving))
    clock = min(leaving + waiting, report.latest[index])
    for at in reversed(range(early)):
        clock = _latest_start(breaks[at], clock)
        breaks[at] = breaks[at]._replace(start=clock)
    return list(_drive(places, breaks, clock))


def _places(plan: Plan, index: int, first: int) -> list[Step]:
    """The start, the stops and the end, at the checker's times."""
    report, leaving = plan._report, plan._report.leavings[index]
    places = [Step("start", leaving, leaving, 0.0, 0.0, report.loads[index])]
    for row, stop in enumerate(plan.routes[index], first):
        when = report.arrivals[row], report.starts[row]
        where = report.driven[row], report.covered[row], report.aboard[row]
        places.append(
            Step("stop", *when, *where, report.setups[row], plan.instance.service_times[stop])
        )
    end = report.ends[index]
    return [
        *places,
        Step("end", end, end, report.driving[index], report.distances[index], places[-1].load),
    ]


def _drive(places: Sequence[Step], breaks: Sequence[_Break], departure: float) -> Iterator[Step]:
    """Nothing starts earlier than the checker has it. A vehicle drives until its break starts."""
    last = places[0]._replace(arrival=departure, start=departure)
    yield last
    for at, (before, place) in enumerate(pairwise(places)):
        for own in (own for own in breaks if own.after == at):
            start = _earliest_start(own, max(own.start, last.departure))
            driving = min(last.driving + start - last.departure, place.driving)
            leg = place.driving - before.driving
            share = (driving - before.driving) / leg if leg > 0 else 0.0
            distance = before.distance + share * (place.distance - before.distance)
            arrival = last.departure + driving - last.driving
            last = Step("break", arrival, start, driving, distance, before.load, service=own.length)
            yield last
        arrival = last.departure + place.driving - last.driving
        start = arrival if place.kind == "end" else max(arrival, place.start)
        last = place._replace(arrival=arrival, start=start)
        yield last


def _earliest_start(own: _Break, clock: float) -> float:
    return float(
        min(max(clock, opens) for opens, closes in own.windows if clock <= closes + _NOISE)
    )


def _latest_start(own: _Break, end: float) -> float:
    """For a break that must be over by `end`."""
    latest = end - own.length
    return float(
        max(min(latest, closes) for opens, closes in own.windows if opens <= latest + _NOISE)
    )
