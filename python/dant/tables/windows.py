"""Columns of windows and of their bounds, turned into numbers on one scale."""

import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from dant.phrasing import clock, listed, quoted
from dant.tables import amounts, bare_times, cells, dates, ranges, units, vocabulary
from dant.tables.amounts import Floats
from dant.tables.bare_times import Style
from dant.tables.dates import Day
from dant.tables.ranges import Range
from dant.tables.table import Coded, Table
from dant.tables.times import CLOCK, DATE, DAY_MINUTES, NUMBER, Moment

Columns = Mapping[str, Coded[list[Range]]]


class Group(NamedTuple):
    """The roles that may give a window: as a whole, or by its bounds."""

    whole: str
    start: str
    end: str


@dataclass
class Calendar:
    """What the times in all tables of an instance have in common."""

    # Then plain numbers may be times of day.
    in_minutes: bool
    # The day from whose midnight the times count, once a date is seen; and if the user chose it.
    first_day: int = 0
    chosen: bool = False
    month_first: bool | None = None
    # That of the first time with one, to which all others are converted.
    offset: float | None = None
    has_clock_times: bool = False
    # Plain numbers too large to be minutes.
    has_long_numbers: bool = False
    notes: list[str] = field(default_factory=list)

    def ordinal(self, day: Day) -> int:
        return day.month_first if self.month_first else day.day_first

    def settle_order(self, table: Table, days: Mapping[str, Sequence[Day]]) -> str | None:
        """Of day and month, from the `days` of some roles. Returns the doubt, if one is left."""
        orders = dates.possible_orders(day for own in days.values() for day in own)
        stated = [dates.order_in_heading(table.label(role)) for role in days]
        if self.month_first is None:
            self.month_first = next((own for own in stated if own is not None), None)
        if self.month_first is not None or not any(a != b for own in days.values() for a, b in own):
            return None
        self.month_first = orders == [True]
        if len(orders) < 2:
            return None
        role, day = next((r, day) for r, own in days.items() for day in own if day[0] != day[1])
        ways = [table.option(f"{role} ({own})", table.columns[role]) for own in ("dd/mm", "mm/dd")]
        return (
            f"the dates in the column {quoted(table.heading(role))} are read with the day first,"
            f" as {dates.shown(day.day_first)} and not {dates.shown(day.month_first)}; settle it"
            f" with {ways[0]} or {ways[1]}"
        )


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
    return (one for own in column.values for pair in own or () for one in pair if one)


def read_windows(
    table: Table, groups: Sequence[Group], calendar: Calendar, doubts: list[str]
) -> list[Floats]:
    """For each group, each row's windows: pairs, with NaN where there is no bound."""
    columns = parse_columns(table, groups)
    seen = {role: list(moments(own)) for role, own in columns.items()}
    days = {role: list({one.day for one in own if one.day}) for role, own in seen.items()}
    if doubt := calendar.settle_order(table, days):
        doubts.append(doubt)
    ordinals = {calendar.ordinal(day) for own in days.values() for day in own} - {0}
    several_days = max(ordinals, default=0) - min(ordinals, default=0) > 1 and not calendar.chosen
    if ordinals and not calendar.first_day:
        calendar.first_day = min(ordinals)
        last = f" to {dates.shown(max(ordinals))} (--date)" * (len(ordinals) > 1)
        calendar.notes.append(f"on {dates.shown(min(ordinals))}{last}")
    _settle_offset(columns, calendar)
    timed = any(one.kind != NUMBER for own in seen.values() for one in own)
    styles = _styles(table, seen, calendar, doubts, timed=timed)
    calendar.has_clock_times |= timed

    def minutes(role: str, moment: Moment | None, *, end: bool) -> float:
        if moment is None:
            return math.nan
        if moment.kind == NUMBER:
            if moment.value < 0:
                raise cells.CellError(f"{moment.value:g} is negative")
            # Zero and infinity mean the same in every form.
            return styles[role].minutes(moment) if 0 < moment.value < math.inf else moment.value
        value = DAY_MINUTES if moment.kind == DATE and end else moment.value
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
    resolved = {role: _resolve(table, role, own, minutes) for role, own in columns.items()}
    as_clock = calendar.has_clock_times or calendar.in_minutes
    return [_combine(table, group, resolved, as_clock=as_clock) for group in groups]


def _settle_offset(columns: Columns, calendar: Calendar) -> None:
    offsets = [
        one.offset for own in columns.values() for one in moments(own) if one.offset is not None
    ]
    if offsets and calendar.offset is None:
        # UTC is seldom the time on the planner's own clock.
        calendar.offset = next(filter(None, offsets), 0.0)
        calendar.notes.append(f"in UTC{'+' * (calendar.offset >= 0)}{clock(calendar.offset)}")


def _styles(
    table: Table,
    seen: Mapping[str, list[Moment]],
    calendar: Calendar,
    doubts: list[str],
    *,
    timed: bool,
) -> dict[str, Style]:
    """How each role's plain numbers are read."""
    numbers = {
        role: [one for one in own if one.kind == NUMBER and 0 < one.value < math.inf]
        for role, own in seen.items()
    }
    # As in "time min" and "time max".
    extremes = any("max" in vocabulary.words_of(table.label(role)) for role in seen)
    styles = {}
    for role, own in numbers.items():
        label = table.label(role)
        label = " ".join(units.BRACKETS.findall(label)) if extremes else label
        if own and (stated := _stated_style(label, own, guessing=calendar.in_minutes)):
            styles[role] = stated
    open_ = [role for role, own in numbers.items() if own and role not in styles]
    if open_ and (calendar.in_minutes or calendar.has_clock_times):
        found = [one for role in open_ for one in numbers[role]]
        style = bare_times.style_of(found, among_clocks=timed)
        if not calendar.in_minutes and style.name == "minutes":
            style = bare_times.MINUTES
        styles |= dict.fromkeys(open_, style)
        calendar.has_long_numbers |= style.rival == "s"
        calendar.notes.append(f"plain numbers are {style.name}")
        if style.rival and not (extremes and style.name == "minutes"):
            doubts.append(_doubt(table, open_, style, found[0]))
    elif open_:
        styles |= dict.fromkeys(
            open_, Style("numbers", _refuse_number) if timed else bare_times.MINUTES
        )
    of_a_day = {
        bare_times.CLOCK_TIMES.name,
        "parts of a day",
        "hours",
        *["h"] * calendar.in_minutes,
    }
    calendar.has_clock_times |= any(own.name in of_a_day for own in styles.values())
    return styles


def _stated_style(label: str, numbers: Sequence[Moment], *, guessing: bool) -> Style | None:
    if re.search(r"(?i)h[:.]?mm|\buhr\b", label):
        return bare_times.CLOCK_TIMES
    unit = units.in_heading(label, ["time"])
    if not unit:
        return None
    # Under "opening hours", 8.30 and 830 are times of day.
    plain = all(one.value < 100 and not re.search(r"[.,]\d\d$", one.typed) for one in numbers)
    if unit.name == "h" and guessing and not ((plain and "(" in label) or label == "(h)"):
        return None
    return Style(unit.name, lambda moment: unit.size * moment.value)


def _refuse_number(_: Moment) -> float:
    raise cells.CellError(f"this is a number, but other windows are {CLOCK}s; use one form")


def _doubt(table: Table, roles: Sequence[str], style: Style, example: Moment) -> str:
    def ways(unit: str) -> str:
        return " ".join(table.option(f"{role} ({unit})", table.columns[role]) for role in roles)

    own = {"minutes": "min", "hours": "h"}.get(style.name, "hh:mm")
    names = listed([quoted(table.heading(role)) for role in roles])
    return (
        f"the numbers under {names} are read as {style.name}, so {example.value:g} is"
        f" {clock(style.minutes(example))}; confirm that with {ways(own)}, or put"
        f" ({style.rival}) in place of ({own})"
    )


def _resolve(
    table: Table, role: str, column: Coded[list[Range]], minutes: Callable[..., float]
) -> Floats:
    most = max((len(own) for own in column.values if own), default=1)
    rows, causes = [], {}
    for code, own in enumerate(column.values):
        try:
            row = [(minutes(role, a, end=False), minutes(role, b, end=True)) for a, b in own or ()]
        except cells.CellError as error:
            row, causes[code] = [], str(error)
        rows.append(row + [(math.nan, math.nan)] * (most - len(row)))
    if causes:
        table.faults.add_coded(column.codes, role, causes)
    return np.array(rows, dtype=np.float64).reshape(-1, most, 2)[column.codes]


def _combine(
    table: Table, group: Group, resolved: Mapping[str, Floats], *, as_clock: bool
) -> Floats:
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
        table.readings[role] = partial(_shown, windows[:, :, sides], as_clock)
    return windows


def _shown(windows: Floats, as_clock: bool, row: int) -> str:
    def time(value: float) -> str:
        return "any" if not math.isfinite(value) else clock(value) if as_clock else f"{value:g}"

    filled = [own for own in windows[row].tolist() if not all(map(math.isnan, own))]
    return " or ".join(" to ".join(map(time, own)) for own in filled) or "any"
