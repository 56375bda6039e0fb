"""The times and loads that the steps of a route state, in an answer in VROOM's format."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from dant.formats.stated_plan import finite
from dant.model.instance import Instance
from dant.model.record import Call, RouteRecord, Span

# The description of a break that is a rest.
REST = "rest after driving"
# Seconds. Times lose their fractions.
ROUNDING = 1.0


def timetable(
    steps: Sequence[dict[str, Any]], nodes: Sequence[int | None], instance: Instance
) -> RouteRecord:
    """`nodes` has one for each step that is a task. What is no number counts as not stated."""
    route, remaining = RouteRecord(vehicle=0, type_label="", type=None, calls=()), iter(nodes)
    calls, breaks, rests = [], list[Span](), list[Span]()
    for step in steps:
        arrival, load = _seconds(step, "arrival"), _numbers(step.get("load"))
        start = arrival + _seconds(step, "waiting_time", 0.0)
        departure = start + _seconds(step, "setup", 0.0) + _seconds(step, "service")
        if step.get("type") == "start":
            route = replace(route, departure=arrival, load=load)
        elif step.get("type") == "end":
            route = replace(route, end=arrival)
        elif step.get("type") == "break":
            (rests if step.get("description") == REST else breaks).append((start, departure))
        else:
            id_, point = str(step.get("id", step.get("job"))), _point(step, instance)
            calls.append(Call(id_, next(remaining), point, arrival, start, departure, load))
    if any(math.isnan(end) for _, end in breaks + rests):
        breaks, rests = [], []
    return replace(route, calls=tuple(calls), breaks=tuple(breaks), rests=tuple(rests))


def _seconds(step: dict[str, Any], key: str, otherwise: float = math.nan) -> float:
    value = finite(step.get(key))
    return otherwise if value is None or value < 0 else value


def _numbers(values: Any) -> tuple[float, ...] | None:
    if not isinstance(values, list) or not values or None in map(finite, values):
        return None
    return tuple(map(float, values))


def _point(step: dict[str, Any], instance: Instance) -> tuple[float, ...] | None:
    """A location has its longitude first."""
    location = _numbers(step.get("location"))
    is_known = location and len(location) == 2 and instance.coordinates is not None
    return location[::-1] if location and is_known else None
