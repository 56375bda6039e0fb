"""`dant inspect`."""

import math
import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from dant import InputError, Instance, VehicleType
from dant.cli import streams
from dant.cli.options import InstanceOptions
from dant.cli.signals import reading
from dant.errors import strictly
from dant.formats import inspection
from dant.formats.inspection import InspectedTable
from dant.formats.plans.json import rounding_rule
from dant.model.fleet import labels
from dant.model.problem import has_cost_matrix, lateness_terms
from dant.phrasing import counted, listed, number
from dant.report.units import Units
from dant.terminal import say, show

_MOST_TYPES = 10
_WIDEST_HEADING = 32


def inspect(path: Path, options: InstanceOptions) -> None:
    streams.require_input([path, *options.files])
    arguments = options.arguments()
    del arguments["strict"]
    with reading():
        tables, doubts, instance = inspection.inspect(streams.source(path), **arguments)
    for table in tables:
        say(
            "\n".join([table.title, *_lines(table, complete=isinstance(instance, Instance)), ""]),
            sys.stdout,
        )
    facts = list(_facts(instance)) if isinstance(instance, Instance) else []
    facts += [("warning", doubt) for doubt in doubts]
    if isinstance(instance, Instance) and not doubts:
        facts.append(("warnings", "none"))
    if facts:
        show(facts)
    if isinstance(instance, InputError):
        raise instance
    if options.strict and doubts:
        raise strictly(doubts)


def _lines(table: InspectedTable, *, complete: bool) -> Iterator[str]:
    """The rows that describe a table's columns. If reading failed (`complete` is false), a column
    without a role may simply not have been reached."""
    unused = "no role" if not complete else "carried along" if table.carries else "not used"
    rows = [("column", "read as", "for example")]
    for heading, role, examples in table.columns:
        shown = (typed if read is None else f"{typed} -> {read}" for typed, read in examples)
        rows.append((" ".join(heading.split()), role or unused, " | ".join(shown) or "(empty)"))
    left, middle = (min(max(len(row[at]) for row in rows), _WIDEST_HEADING) for at in (0, 1))
    return (f"  {heading:<{left}}  {role:<{middle}}  {shown}" for heading, role, shown in rows)


def _facts(instance: Instance) -> Iterator[tuple[str, str]]:
    yield "instance", f"{instance.name}, {counted(instance.customers, 'customer')}"
    notes = [
        note for note in instance.reading.notes if note[0] not in ("columns", "carried", "fleet")
    ]
    yield from notes
    if "depot" not in dict(notes):
        yield "depot", listed(instance.ids[: instance.depots])
        metric = "a matrix" if has_cost_matrix(instance) else instance.metric
        yield "distances", f"{metric}, rounding {rounding_rule(instance)}"
    kinds = len(instance.load_names)
    for verb, amounts in ("deliver", instance.demands), ("collect", instance.collections):
        if amounts is not None and amounts.any():
            yield verb, _amounts(instance, amounts.reshape(-1, kinds).sum(axis=0))
    if instance.shipments:
        yield "shipments", f"{len(instance.shipments):,}"
    rides = instance.max_ride_times
    if rides is not None and (limited := rides[np.isfinite(rides)]).size:
        longest = _range(limited, _time_unit(instance))
        yield "rides", f"at most {longest} for {counted(len(limited), 'shipment')}"
    if instance.time_windows is not None:
        bounds = instance.time_windows[instance.depots :].reshape(instance.customers, -1)
        bound = ((bounds > 0) & np.isfinite(bounds)).any(axis=1) if bounds.size else np.zeros(0)
        yield "windows", f"at {counted(int(bound.sum()), 'stop')}"
    yield from _lateness(instance)
    for label, vehicle in list(zip(labels(instance.fleet), instance.fleet, strict=True))[
        :_MOST_TYPES
    ]:
        capacity = np.atleast_1d(vehicle.capacity)
        unknown = np.isinf(capacity).all() and (
            instance.demands.any() or instance.collections is not None
        )
        parts = [
            "as many as needed" if vehicle.count is None else counted(vehicle.count, "vehicle"),
            "capacity not given (--capacity, --fleet)"
            if unknown
            else f"capacity {_amounts(instance, capacity)}",
        ]
        if vehicle.shift != (0, math.inf):
            start, end = (Units(instance).moment(time) or "unlimited" for time in vehicle.shift)
            parts.append(f"shift {start} to {end}")
        parts += _working_time(instance, vehicle)
        parts += [f"{number(vehicle.height)} m high"] if vehicle.height else []
        parts += [f"{number(vehicle.weight)} t gross"] if vehicle.weight else []
        yield "vehicles", f"{label}: {', '.join(parts)}"
    if len(instance.fleet) > _MOST_TYPES:
        yield "vehicles", f"and {counted(len(instance.fleet) - _MOST_TYPES, 'more type')}"


def _lateness(instance: Instance) -> Iterator[tuple[str, str]]:
    (costs, most), unit = lateness_terms(instance), _time_unit(instance)
    if costs is not None and most is not None:
        soft = most > 0
        stops, bounded = int(soft.sum()), most[soft & np.isfinite(most)]
        lengths = [f"by at most {_range(bounded, unit)}"] if bounded.size else []
        lengths += ["by any time"] * (len(bounded) < stops)
        price = f"{_range(costs[soft], '')} per {unit or 'unit of time'}"
        yield "lateness", f"at {counted(stops, 'stop')}, {' or '.join(lengths)}, for {price}"


def _working_time(instance: Instance, vehicle: VehicleType) -> Iterator[str]:
    hour, unit = 3600 if instance.reading.in_seconds else 60, _time_unit(instance)
    per_hour = "per hour" if unit else "per 60 units of time"
    if vehicle.fixed_cost:
        yield f"fixed cost {number(vehicle.fixed_cost)}"
    if vehicle.duration_cost:
        yield f"{number(vehicle.duration_cost * hour)} {per_hour}"
    if vehicle.service_cost:
        yield f"{number(vehicle.service_cost * hour)} {per_hour} of service"
    if vehicle.overtime_cost:
        regular = _range([vehicle.regular_duration], unit)
        yield f"overtime {number(vehicle.overtime_cost * hour)} {per_hour} after {regular}"
    if vehicle.rest:
        driving, length = (_range([time], unit) for time in vehicle.rest)
        yield f"a rest of {length} after driving {driving}"


def _time_unit(instance: Instance) -> str:
    return "s" if instance.reading.in_seconds else "min" if instance.clock_times else ""


def _range(values: ArrayLike, unit: str) -> str:
    ends = dict.fromkeys(number(float(end)) for end in (np.min(values), np.max(values)))
    return f"{' to '.join(ends)} {unit}".strip()


def _amounts(instance: Instance, amounts: np.ndarray) -> str:
    names = instance.load_names if len(amounts) > 1 else [""]
    return ", ".join(
        f"{name} {number(amount)}".strip()
        for name, amount in zip(names, amounts.tolist(), strict=True)
    )
