"""Columns of windows and of their bounds, turned into numbers on one scale."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from dant.phrasing import DAY_MINUTES, Days, clock, days_of
from dant.tables.columns import amounts
from dant.tables.columns.amounts import Floats
from dant.tables.columns.calendar import Calendar
from dant.tables.columns.styles import settle_styles
from dant.tables.headings.table import Coded, Table
from dant.tables.values import cells, dates, ranges
from dant.tables.values.ranges import Range
from dant.tables.values.times import DATE, NUMBER, Moment

Columns = Mapping[str, Coded[list[Range]]]


class Group(NamedTuple):
    """The roles that may give a window: as a whole, or by its bounds."""

    whole: str
    start: str
    end: str


def parser(group: Group, role: str, mark: str | None = ".") -> Callable[[Any], list[Range]]:
    if role == group.whole:
        return partial(ranges.windows, mark=mark)
    return partial(ranges.bound, mark=mark, start=role == group.start)


def parse_columns(table: Table, groups: Sequence[Group], *, quiet: bool = False) -> Columns:
    return {
        role: table.coded(role, parser(group, role, amounts.mark(table, role)), quiet=quiet)
        for group in groups
        for role in group
        if role in table
    }


def moments(column: Coded[list[Range]]) -> Iterator[Moment]:
    return (
        one for cell_windows in column.values for pair in cell_windows or () for one in pair if one
    )


def read_windows(
    table: Table, groups: Sequence[Group], calendar: Calendar, doubts: list[str]
) -> list[Floats]:
    """For each group, an array of rows by windows by (start, end), with NaN for a missing bound."""
    columns = parse_columns(table, groups)
    seen = {role: list(moments(column)) for role, column in columns.items()}
    days = {role: list({one.day for one in found if one.day}) for role, found in seen.items()}
    if doubt := calendar.settle_order(table, days):
        doubts.append(doubt)
    ordinals = {calendar.ordinal(day) for role_days in days.values() for day in role_days} - {0}
    several_days = not calendar.chosen and any(len(role_days) > 1 for role_days in days.values())
    if ordinals and not calendar.first_day:
        calendar.first_day = min(ordinals)
        last = f" to {dates.shown(max(ordinals))} (--date)" * (len(ordinals) > 1)
        calendar.notes.append(f"on {dates.shown(min(ordinals))}{last}")
    calendar.settle_offset(one.offset for found in seen.values() for one in found)
    timed = any(one.kind != NUMBER for found in seen.values() for one in found)
    styles = settle_styles(table, seen, calendar, doubts, among_clocks=timed)
    calendar.has_clock_times |= timed

    # A frame stores a date as its midnight.
    midnights = all(one.value == 0 for found in seen.values() for one in found if one.day)
    whole_days = table.grid.has_only_datetimes and midnights

    def minutes(role: str, moment: Moment | None, *, end: bool) -> float:
        if moment is None:
            return math.nan
        if moment.kind == NUMBER:
            if moment.value < 0:
                raise cells.CellError(f"{moment.value:g} is negative")
            if moment.value == math.inf and not end:
                raise cells.CellError("a window cannot start at infinity")
            # Zero and infinity mean the same in every form.
            return styles[role].minutes(moment) if 0 < moment.value < math.inf else moment.value
        is_date = moment.kind == DATE or (whole_days and moment.day)
        value = DAY_MINUTES if is_date and end else moment.value
        if moment.offset is not None:
            value += (calendar.offset or 0) - moment.offset
        if moment.day is None:
            if several_days:
                raise cells.CellError("this time has no date, and the others have several (--date)")
            return DAY_MINUTES if end and value == 0 and role not in wholes else max(value, 0)
        if not (day := calendar.ordinal(moment.day)):
            first = "month" if calendar.month_first else "day"
            raise cells.CellError(f"the other dates have the {first} first, and this one cannot")
        return value + (day - calendar.first_day) * DAY_MINUTES

    wholes = {group.whole for group in groups}
    resolved = {role: _resolve(table, role, column, minutes) for role, column in columns.items()}
    as_clock = calendar.has_clock_times or calendar.in_minutes
    bounds = np.vstack([np.zeros(2), *(found.reshape(-1, 2) for found in resolved.values())])
    latest = bounds.max(axis=0, where=np.isfinite(bounds), initial=0).tolist()
    shown = days_of(calendar.first_day, *latest) if as_clock else None
    return [_combine(table, group, resolved, shown) for group in groups]


def bounded(windows: Floats) -> Floats:
    """The windows with 0 and infinity for missing bounds, and with no bound before 0."""
    return np.where(np.isnan(windows), (0, math.inf), windows.clip(0))


def _resolve(
    table: Table, role: str, column: Coded[list[Range]], minutes: Callable[..., float]
) -> Floats:
    most = max((len(windows) for windows in column.values if windows), default=1)
    rows, causes = [], {}
    for code, windows in enumerate(column.values):
        try:
            row = [
                (minutes(role, a, end=False), minutes(role, b, end=True)) for a, b in windows or ()
            ]
        except cells.CellError as error:
            row, causes[code] = [], str(error)
        rows.append(row + [(math.nan, math.nan)] * (most - len(row)))
    if causes:
        table.faults.add_coded(column.codes, role, causes)
    return np.array(rows, dtype=np.float64).reshape(-1, most, 2)[column.codes]


def _combine(
    table: Table, group: Group, resolved: Mapping[str, Floats], days: Days | None
) -> Floats:
    """`days` is None unless the times are on a clock."""
    as_clock = days is not None
    windows = resolved.get(group.whole, np.full((len(table), 1, 2), np.nan))
    starts, ends = windows[:, :, 0], windows[:, :, 1]
    if group.start in resolved:
        starts[:, 0] = np.fmax(starts[:, 0], resolved[group.start][:, 0, 0])
    if group.end in resolved:
        ends[:, 0] = np.fmin(ends[:, 0], resolved[group.end][:, 0, 1])
    if as_clock:
        # Midnight ends the day.
        ends[
            (ends < starts)
            & (np.nan_to_num(ends, posinf=1) % DAY_MINUTES == 0)
            & (starts < ends + DAY_MINUTES)
        ] += DAY_MINUTES
    backwards = ends < starts

    def cause(row: int) -> str:
        start, end = windows[row, backwards[row].argmax()]
        ways = [f"for the next day, write {clock(end + DAY_MINUTES)}"] * bool(start < DAY_MINUTES)
        ways += [f"for the afternoon, {clock(end + 720)}"] * bool(start <= end + 720 < DAY_MINUTES)
        return "; ".join(["the window ends before it starts", *ways * as_clock])

    table.faults.add(backwards.any(axis=1), group.end if group.end in table else group.whole, cause)
    for role, sides in zip(group, (slice(2), slice(1), slice(1, 2)), strict=True):
        table.readings[role] = partial(_shown, windows[:, :, sides], days)
    return windows


def _shown(windows: Floats, days: Days | None, row: int) -> str:
    def time(value: float) -> str:
        return "any" if not math.isfinite(value) else days.moment(value) if days else f"{value:g}"

    filled = [window for window in windows[row].tolist() if not all(map(math.isnan, window))]
    return " or ".join(" to ".join(map(time, window)) for window in filled) or "any"
