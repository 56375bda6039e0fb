"""When a dictated route does what."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from dant.errors import InputError
from dant.formats.vroom.schema import Step, Vehicle
from dant.model.fleet import merged_windows
from dant.service.plan_mode.legs import SECOND, Leg
from dant.service.plan_mode.routes import Call, Route
from dant.service.plan_mode.timing import TooLarge, Visit, Windows, best_times, earliest_times


class Timed(NamedTuple):
    """A call's times, in whole seconds."""

    arrival: int
    start: int
    setup: int
    service: int
    # The driving and the metres since the route's start.
    driven: int
    metres: int
    # How long after its nearest window it starts. It is negative before that window.
    lateness: int


def timetable(
    route: Route, legs: Sequence[Leg | None], places: Sequence[str], deadline: float
) -> Iterator[Timed]:
    """`places` has each node's place. Raises TimeoutError after the deadline."""
    work = list(_work(route, places))
    # Whole seconds keep the numbers small, where the legs allow them.
    unit = math.gcd(SECOND, *(leg.driving for leg in legs if leg))
    visits = [
        _visit(call, route.vehicle, sum(seconds), leg, unit)
        for call, seconds, leg in zip(route.calls, work, legs, strict=True)
    ]
    starts = _starts(route, visits, unit, deadline)
    free, driven, metres, on_leg = starts[0], 0, 0, 0
    for call, start, seconds, leg, ahead in zip(
        route.calls, starts, work, legs, _legs_ahead(legs), strict=True
    ):
        # A vehicle drives on until it must stop for a break, and waits only at its leg's end.
        drive = min(ahead.driving - on_leg, start - free)
        on_leg += drive
        covered = ahead.metres if leg else round(ahead.metres * on_leg / max(ahead.driving, 1))
        # Times lose their fractions, and the driving is what then lies between the steps.
        arrival, begun = (free + drive) // SECOND, start // SECOND
        driven += arrival - free // SECOND
        lateness = _lateness(_windows(call, route.vehicle), begun)
        yield Timed(arrival, begun, *seconds, driven, metres + covered, lateness)
        free = start + SECOND * sum(seconds)
        if leg:
            metres, on_leg = metres + leg.metres, 0


def _legs_ahead(legs: Sequence[Leg | None]) -> list[Leg]:
    """The leg that each call ends or lies on."""
    ahead: list[Leg] = []
    for leg in reversed(legs):
        ahead.append(leg or ahead[-1])
    return ahead[::-1]


def _work(route: Route, places: Sequence[str]) -> Iterator[tuple[int, int]]:
    """Each call's set-up and service. A vehicle that stays at its place needs no set-up."""
    place, type_ = None, route.vehicle.type
    for call in route.calls:
        previous, place = place, place if call.node is None else places[call.node]
        if call.task:
            yield 0 if place == previous else call.task.setup(type_), call.task.service(type_)
        else:
            yield 0, call.break_.service if call.break_ else 0


def _visit(call: Call, vehicle: Vehicle, work: int, leg: Leg | None, unit: int) -> Visit:
    def scaled(seconds: int | None) -> int | None:
        return seconds and seconds * second

    second, (after, before) = SECOND // unit, _bounds(call.step)
    return Visit(
        [(scaled(begin), scaled(end)) for begin, end in _windows(call, vehicle)],
        after * second,
        scaled(before),
        work * second,
        None if leg is None else leg.driving // unit,
    )


def _bounds(step: Step) -> tuple[int, int | None]:
    latest = (time for time in (step.service_at, step.service_before) if time is not None)
    return max(step.service_at or 0, step.service_after or 0), min(latest, default=None)


def _windows(call: Call, vehicle: Vehicle) -> Windows:
    """Sorted, and joined where they overlap. A shift limits only the start and the end."""
    if (owner := call.task.stop if call.task else call.break_) is None:
        begin, end = vehicle.time_window or (None, None)
        return [(begin, None) if call.step.type == "start" else (None, end)]
    return [(int(begin), int(end)) for begin, end in merged_windows(owner.time_windows or ())]


def _starts(route: Route, visits: Sequence[Visit], unit: int, deadline: float) -> list[int]:
    """The visits count in `unit` hundredths of a second, and the result in hundredths."""
    for call, visit, earliest in zip(route.calls, visits, earliest_times(visits), strict=True):
        if visit.before is not None and earliest > visit.before:
            name = call.step.type + (f" {call.step.id}" if call.task or call.break_ else "")
            raise InputError(
                f"{call.path}: the route of vehicle {route.vehicle.id} is infeasible: its {name}"
                f" must begin by {visit.before * unit // SECOND}, but cannot before"
                f" {-(-earliest * unit // SECOND)}"
            )
    try:
        return [unit * start for start in best_times(visits, deadline)]
    except TooLarge:
        raise InputError(
            f"{route.path}.steps: there are too many steps and windows to choose their times; leave"
            " out the windows that the route cannot use"
        ) from None


def _lateness(windows: Windows, start: int) -> int:
    nearest = (max(begin or 0, start if end is None else min(start, end)) for begin, end in windows)
    return min((start - time for time in nearest), key=abs, default=0)
