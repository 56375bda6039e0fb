"""The time windows of a table of stops: numbers, clock times, or dates with times."""

import math
import re
from typing import Any, NamedTuple

from dant.files import cells
from dant.files.table import Table
from dant.phrasing import quoted


class _Bound(NamedTuple):
    kind: str
    value: float
    day: int = 0


def read_windows(table: Table) -> tuple[list[tuple[float, float]], bool]:
    """Each row's window, and whether these are clock times, in minutes after the first midnight."""
    always = _Bound("", 0.0), _Bound("", math.inf)
    roles = "window start", "window end"
    if "window" in table and not any(role in table for role in roles):
        roles = "window", "window"
        pairs = table.parse("window", lambda cell: _range(cell, table.mark("window")), always)
    else:
        starts, ends = (
            _column(table, role, free) for role, free in zip(roles, always, strict=True)
        )
        pairs = list(zip(starts, ends, strict=True))

    kind = ""
    for row, pair in enumerate(pairs):
        for role, bound in zip(roles, pair, strict=True):
            if bound.kind and bound.kind != (kind := kind or bound.kind):
                cause = f"this is a {bound.kind}, but earlier windows are {kind}s; use one form"
                raise table.error(row, role, cause)
    first_day = min((bound.day for pair in pairs for bound in pair if bound.day), default=0)

    def minutes(bound: _Bound) -> float:
        return cells.minutes_between(first_day, bound.day or first_day, bound.value)

    return [(minutes(start), minutes(end)) for start, end in pairs], kind not in ("", "number")


def _column(table: Table, role: str, free: _Bound) -> list[_Bound]:
    mark, factor = table.mark(role), table.minutes_per_unit(role) or 1.0
    return table.parse(role, lambda cell: _bound(cell, mark, factor), free)


def _range(cell: Any, mark: str | None) -> tuple[_Bound, _Bound]:
    parts = [part.strip() for part in re.split(r"[-\u2013\u2014]| to ", str(cell))]
    if len(parts) != 2:
        raise cells.CellError(f"{quoted(cell)} is not a window such as 08:00-12:00")
    return _bound(parts[0], mark), _bound(parts[1], mark)


def _bound(cell: Any, mark: str | None, factor: float = 1.0) -> _Bound:
    if dated := cells.dated_minutes(cell):
        return _Bound("date", dated[1], dated[0])
    if (minutes := cells.clock_minutes(cell)) is not None:
        return _Bound("clock time", minutes)
    try:
        value = factor * cells.number(cell, mark)
    except cells.CellError as error:
        raise cells.CellError(f"{error}, nor a time such as 14:30 or 2030-01-31 14:30") from None
    # Zero and infinity mean the same in every form.
    return _Bound("number" if 0 != value != math.inf else "", value)
