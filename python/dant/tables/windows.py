"""The time windows of a table of stops: numbers, clock times, or dates with times."""

import datetime as dt
import math
import re
from typing import Any, NamedTuple

from dant.phrasing import clock, quoted
from dant.tables import cells
from dant.tables.table import Table

_BOUNDS = "window start", "window end"
# What follows the role of a column for a further window.
FURTHER = " 2", " 3"
_DASH = re.compile(r"[-\u2013\u2014]| to ")
_LIST = re.compile(r"[;&|\n]|, |,(?=\d\d?:)| / | or | and ")
_BARE_HOUR = re.compile(r"(0?[1-9]|1[0-2])([:.]\d\d)?")
_HALF_OF_DAY = re.compile(r"([ap])\.?m\.?$", re.IGNORECASE)


class _Bound(NamedTuple):
    kind: str
    value: float
    day: int = 0


_Pair = tuple[_Bound, _Bound]
_ALWAYS = _Bound("", 0.0), _Bound("", math.inf)


def read_windows(
    table: Table, doubts: list[str], *, geographic: bool
) -> tuple[list[list[tuple[float, float]]], bool]:
    """Each row's windows, and whether they are clock times: minutes after the first midnight."""
    _settle_rival_columns(table)
    roles, rows = _pairs(table, "")
    for suffix in FURTHER:
        if any(role + suffix in table for role in ("window", *_BOUNDS)):
            for pairs, more in zip(rows, _pairs(table, suffix)[1], strict=True):
                pairs[:] = [pair for pair in pairs + more if pair != _ALWAYS] or pairs

    kind = ""
    for row, pairs in enumerate(rows):
        for pair in pairs:
            for role, bound in zip(roles, pair, strict=True):
                if bound.kind and bound.kind != (kind := kind or bound.kind):
                    cause = f"this is a {bound.kind}, but earlier windows are {kind}s; use one form"
                    raise table.error(row, role, cause)
    days = (bound.day for pairs in rows for pair in pairs for bound in pair if bound.day)
    first_day = min(days, default=0)

    def window(row: int, pair: _Pair) -> tuple[float, float]:
        start, end = (cells.minutes_between(first_day, b.day or first_day, b.value) for b in pair)
        try:
            return _up_to_midnight(start, end) if kind == "clock time" else (start, end)
        except cells.CellError as error:
            raise table.error(row, roles[1], str(error)) from None

    windows = [[window(row, pair) for pair in pairs] for row, pairs in enumerate(rows)]
    if kind == "number" and geographic:
        _doubt_bare_hours(table, roles, [one for own in windows for one in own], doubts)
    return windows, kind not in ("", "number")


def is_window(cell: Any) -> bool:
    return isinstance(cell, str) and _DASH.search(cell.strip()[1:]) is not None


def plain_window(cell: Any, mark: str | None) -> tuple[float, float]:
    """A window of numbers or of clock times."""
    start, end = _range(cell, mark)
    return (
        _up_to_midnight(start.value, end.value)
        if end.kind == "clock time" or not end.value
        else (start.value, end.value)
    )


def _pairs(table: Table, suffix: str) -> tuple[tuple[str, str], list[list[_Pair]]]:
    """The roles of the starts and of the ends, and each row's windows in those columns."""
    if (whole := f"window{suffix}") in table:
        mark = table.mark(whole)
        found = table.parse(
            whole, lambda c: [_range(own, mark) for own in _LIST.split(str(c))], [_ALWAYS]
        )
        return (whole, whole), [list(pairs) for pairs in found]
    roles = _BOUNDS[0] + suffix, _BOUNDS[1] + suffix
    starts, ends = (_column(table, role, free) for role, free in zip(roles, _ALWAYS, strict=True))
    return roles, [[pair] for pair in zip(starts, ends, strict=True)]


def _settle_rival_columns(table: Table) -> None:
    """Two bounds outrank a column of whole windows, which then only travels through."""
    bounds = [role for role in _BOUNDS if role in table]
    if "window" in table and len(bounds) == 1:
        both = f"{quoted(table.heading('window'))} and {quoted(table.heading(bounds[0]))}"
        raise table.header_error(f"the columns {both} both give the {bounds[0]}; rename one")
    if bounds:
        table.columns.pop("window", None)


def _up_to_midnight(start: float, end: float) -> tuple[float, float]:
    if 0 < end < start:
        next_day = clock(end + cells.DAY_MINUTES)
        raise cells.CellError(
            f"the window ends before it starts; for the next day, write {next_day}"
        )
    return start, cells.DAY_MINUTES if end == 0 < start else end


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
    if role.startswith("window end") and all(
        cell == "" or _is_day(cell) for cell in table.cells(role)
    ):
        return [bound._replace(value=bound.value + cells.DAY_MINUTES) for bound in bounds]
    return bounds


def _is_day(cell: Any) -> bool:
    """A date without a time."""
    return type(cell) is dt.date or bool(re.fullmatch(r"\d{4}-\d\d-\d\d", str(cell)))


def _range(cell: Any, mark: str | None) -> tuple[_Bound, _Bound]:
    parts = [part.strip() for part in _DASH.split(str(cell))]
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
