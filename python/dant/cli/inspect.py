"""`dant inspect`."""

import math
import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from dant import InputError, Instance
from dant.cli.options import InstanceOptions
from dant.cli.signals import reading
from dant.errors import strictly
from dant.formats import inspection
from dant.formats.inspection import InspectedTable
from dant.formats.plans.json import rounding_rule
from dant.model.fleet import labels
from dant.model.problem import has_cost_matrix
from dant.phrasing import counted, listed, number, time_text
from dant.terminal import say, show

_MOST_TYPES = 10
_WIDEST_HEADING = 32


def inspect(path: Path, options: InstanceOptions) -> None:
    arguments = options.arguments()
    del arguments["strict"]
    with reading():
        tables, doubts, instance = inspection.inspect(path, **arguments)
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
    unused = "no role" if not complete else "not used" if table.is_fleet else "carried along"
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
    if instance.time_windows is not None:
        bounds = instance.time_windows[instance.depots :].reshape(instance.customers, -1)
        bound = ((bounds > 0) & np.isfinite(bounds)).any(axis=1) if bounds.size else np.zeros(0)
        yield "windows", f"at {counted(int(bound.sum()), 'stop')}"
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
            start, end = (
                time_text(t, as_clock=instance.clock_times and t < math.inf) for t in vehicle.shift
            )
            parts.append(f"shift {start} to {end}")
        yield "vehicles", f"{label}: {', '.join(parts)}"
    if len(instance.fleet) > _MOST_TYPES:
        yield "vehicles", f"and {counted(len(instance.fleet) - _MOST_TYPES, 'more type')}"


def _amounts(instance: Instance, amounts: np.ndarray) -> str:
    names = instance.load_names if len(amounts) > 1 else [""]
    return ", ".join(
        f"{name} {number(amount)}".strip()
        for name, amount in zip(names, amounts.tolist(), strict=True)
    )
