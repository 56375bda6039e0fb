"""The time windows of a table of stops: numbers, clock times, or dates with times."""

import datetime as dt
import math
import re
from typing import Any, NamedTuple

from dant.phrasing import clock, quoted
from dant.tables import cells
from dant.tables.table import Table

_BOUNDS = "window start", "window end"
_BARE_HOUR = re.compile(r"(0?[1-9]|1[0-2])([:.]\d\d)?")
_HALF_OF_DAY = re.compile(r"([ap])\.?m\.?$", re.IGNORECASE)


class _Bound(NamedTuple):
    kind: str
    value: float
    day: int = 0


def read_windows(
    table: Table, doubts: list[str], *, geographic: bool
) -> tuple[list[tuple[float, float]], bool]:
    """Each row's window, and whether these are clock times, in minutes after the first midnight."""
    _settle_rival_columns(table)
    always, roles = (_Bound("", 0.0), _Bound("", math.inf)), _BOUNDS
    if "window" in table:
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

    windows = [(minutes(start), minutes(end)) for start, end in pairs]
    if kind == "clock time":
        windows = _up_to_midnight(table, roles[1], windows)
    elif kind == "number" and geographic:
        _doubt_bare_hours(table, roles, windows, doubts)
    return windows, kind not in ("", "number")


def _settle_rival_columns(table: Table) -> None:
    """Two bounds outrank a column of whole windows, which then only travels through."""
    bounds = [role for role in _BOUNDS if role in table]
    if "window" in table and len(bounds) == 1:
        both = f"{quoted(table.heading('window'))} and {quoted(table.heading(bounds[0]))}"
        raise table.header_error(f"the columns {both} both give the {bounds[0]}; rename one")
    if bounds:
        table.columns.pop("window", None)


def _up_to_midnight(
    table: Table, role: str, windows: list[tuple[float, float]]
) -> list[tuple[float, float]]:
    for row, (start, end) in enumerate(windows):
        if 0 < end < start:
            next_day = clock(end + cells.DAY_MINUTES)
            cause = f"the window ends before it starts; for the next day, write {next_day}"
            raise table.error(row, role, cause)
    return [(start, cells.DAY_MINUTES if end == 0 < start else end) for start, end in windows]


def _doubt_bare_hours(
    table: Table, roles: tuple[str, str], windows: list[tuple[float, float]], doubts: list[str]
) -> None:
    """Such as 8, 8.30 or 0830, where times are in minutes."""
    times = {time for window in windows for time in window} - {0, math.inf}
    hours = all(time <= 24 for time in times)
    digits = all(100 <= time <= 2400 and time % 100 in (0, 15, 30, 45) for time in times)
    if (hours or digits) and not any(map(table.minutes_per_unit, roles)):
        role = next(role for role in roles if role in table)
        doubts.append(
            f"the numbers in the column {quoted(table.heading(role))} are read as minutes;"
            " if they are times of day, write them as 08:30"
        )


def _column(table: Table, role: str, free: _Bound) -> list[_Bound]:
    mark, factor = table.mark(role), table.minutes_per_unit(role) or 1.0
    bounds = table.parse(role, lambda cell: _bound(cell, mark, factor), free)
    if role == "window end" and all(cell == "" or _is_day(cell) for cell in table.cells(role)):
        return [bound._replace(value=bound.value + cells.DAY_MINUTES) for bound in bounds]
    return bounds


def _is_day(cell: Any) -> bool:
    """A date without a time."""
    return type(cell) is dt.date or bool(re.fullmatch(r"\d{4}-\d\d-\d\d", str(cell)))


def _range(cell: Any, mark: str | None) -> tuple[_Bound, _Bound]:
    parts = [part.strip() for part in re.split(r"[-\u2013\u2014]| to ", str(cell))]
    if len(parts) != 2:
        raise cells.CellError(f"{quoted(cell)} is not a window such as 08:00-12:00")
    start, end = parts[0], _bound(parts[1], mark)
    if _BARE_HOUR.fullmatch(start) and (half := _HALF_OF_DAY.search(parts[1])):
        # "1-3 pm" starts in the afternoon, and "11-1 pm" in the morning.
        same, other = ("am", "pm") if half[1] in "aA" else ("pm", "am")
        start += same if _bound(start + same, mark).value <= end.value else other
    return _bound(start, mark), end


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
