"""When the stops are served and how long that takes, and whether that makes sense."""

import math
import re
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np

from dant.formats.sheets.stops.roles import RELEASE, WINDOWS
from dant.formats.sheets.stops.rows import named
from dant.model import limits
from dant.model.arrays import Floats
from dant.phrasing import DAY_MINUTES, clock, counted, quoted
from dant.tables import vocabulary
from dant.tables.columns import amounts, windows
from dant.tables.columns.calendar import Calendar
from dant.tables.columns.windows import Group
from dant.tables.headings.matching import LOOSE, NAMED
from dant.tables.headings.table import Table
from dant.tables.values import cells, dates, times, units

# In minutes: from `_LONG` on a service may be meant in another unit, and from `_VERY_LONG` on it
# draws a warning even if its unit is stated.
_LONG, _VERY_LONG = 120, 360
# In minutes after midnight.
_DAWN, _NOON = 360, 720


def assign_times(table: Table) -> None:
    for group in WINDOWS:
        if not any(role in table for role in group[1:]):
            table.take(group.whole, windows.parser(group, group.whole))
        for role in group[1:] if group.whole not in table.chosen.headings else ():
            table.take(role, windows.parser(group, role))
        _settle_rivals(table, group)
    _assign_extremes(table)
    table.take("service", amounts.duration)


def _settle_rivals(table: Table, group: Group) -> None:
    def is_guess(role: str) -> bool:
        return role in table and role not in table.chosen.headings

    for role in filter(is_guess, group[1:]):
        column, other = table.columns[role], group.end if role == group.start else group.start
        # A lone "van" or "tot" above numbers is something else.
        quality = table.matches[column][role][0]
        lone = other not in table and quality in (NAMED, LOOSE)
        numbers = lone and table.fits(column, partial(cells.number, mark="."))
        # Nor are "opening hours" a bound, if their cells are whole windows.
        whole = table.sample(column) and table.fits(column, partial(_is_whole, group, role))
        has_windows = group.whole in table and table.sample(table.columns[group.whole])
        if numbers or whole or (quality == LOOSE and has_windows):
            del table.columns[role]
    _dates_beside_times(table, group)
    bounds = [role for role in group[1:] if role in table]
    for role in group:
        if role in table and not table.sample(table.columns[role]) and len(bounds) == 1:
            table.pass_over(role)
    bounds = [role for role in group[1:] if role in table]
    if group.whole in table and len(bounds) == 1:
        both = table.columns[group.whole], table.columns[bounds[0]]
        raise table.rivals(*both, f"both give the {bounds[0]}", group.whole)
    # Two bounds outrank a column of whole windows, unless they are empty.
    if group.whole in table and bounds:
        filled = any(table.sample(table.columns[role]) for role in bounds)
        for role in [group.whole] if filled else bounds:
            del table.columns[role]


def _is_whole(group: Group, role: str, cell: Any) -> bool:
    try:
        windows.parser(group, role)(cell)
    except cells.CellError:
        return bool(windows.parser(group, group.whole)(cell))
    return False


def _is_date(cell: Any) -> bool:
    moment = times.moment(cell, ".")
    return moment.day is not None and moment.value == 0


def _dates_beside_times(table: Table, group: Group) -> None:
    """A due date beside times of day gives the stop's day, and no bound."""
    if group.end not in table or group.end in table.chosen.headings or "date" in table:
        return
    column = table.columns[group.end]

    def is_time(role: str, cell: Any) -> bool:
        found = [one for pair in windows.parser(group, role)(cell) for one in pair if one]
        return bool(found) and not any(one.day for one in found)

    others = [
        (at, role)
        for role in group
        for at in (*table.candidates(role), table.columns.get(role, column))
        if at != column and table.sample(at)
    ]
    timed = any(table.fits(at, partial(is_time, role)) for at, role in others)
    if timed and table.sample(column) and table.fits(column, _is_date):
        table.ignored.add(table.columns.pop(group.end))
        table.take(group.end, partial(is_time, group.end))
        table.take("date", dates.day)
        table.ignored.remove(column)
        table.columns.setdefault("date", column)


def _assign_extremes(table: Table) -> None:
    """Takes a pair such as "time min" and "time max" for the window. Alone, either may be a
    duration."""
    group, found = WINDOWS[0], {}
    for at in table.free_columns():
        words = vocabulary.heading_words(units.BRACKETS.sub("", table.header[at]))
        rest = [word for word in words if word not in ("min", "max")]
        if len(rest) == len(words) - 1 > 0 and vocabulary.words("time").issuperset(rest):
            found[group.start if "min" in words else group.end] = at
    if len(found) == 2 and not any(role in table for role in group):
        table.columns |= found


def read_stop_windows(
    table: Table, depots: Sequence[int], calendar: Calendar, doubts: list[str]
) -> Floats:
    """Each row's windows. A row with fewer than the others repeats its last."""
    groups = [group for group in WINDOWS if any(role in table for role in group)] or WINDOWS[:1]
    found = np.concatenate(windows.read_windows(table, groups, calendar, doubts), axis=1)
    if calendar.chosen:
        for row in depots:
            found[row] -= _days_off(*found[row, 0]) * DAY_MINUTES
    absent = np.isnan(found).all(axis=2)
    counts = np.maximum((~absent).sum(axis=1), 1)
    slots = np.minimum(np.arange(min(counts.max(), limits.WINDOWS + 1)), counts[:, None] - 1)
    order = np.take_along_axis(np.argsort(absent, axis=1, kind="stable"), slots, axis=1)
    found = np.take_along_axis(found, order[:, :, None], axis=1)
    return windows.bounded(found)


def _days_off(start: float, end: float) -> float:
    """The days by which to shift a depot's hours, so that those dated on another day than the
    chosen one still apply."""
    if math.isnan(start) and math.isnan(end):
        return 0
    start = end - 1 if math.isnan(start) else start
    on_another_day = end - start <= DAY_MINUTES or end <= 0 or start >= DAY_MINUTES
    return start // DAY_MINUTES if on_another_day else 0


def assign_release(table: Table) -> None:
    """Finds the column of release times. It may have dates only if the windows have."""
    if not table.candidates(RELEASE.start):
        return
    columns = windows.parse_columns(table, WINDOWS, quiet=True).values()
    dated = any(one.day for column in columns for one in windows.moments(column))
    table.take(RELEASE.start, lambda cell: not times.moment(cell, ".").day or dated)


def read_releases(table: Table, calendar: Calendar, doubts: list[str]) -> Floats:
    return amounts.filled(
        windows.read_windows(table, [RELEASE], calendar, doubts)[0][:, 0, 0], 0
    ).clip(0)


def doubt_length(table: Table, role: str, minutes: Floats) -> Iterator[str]:
    """Warns of durations in the wrong unit. Hours were mostly meant as seconds or as mm:ss, and
    seconds as hours."""
    if role not in table or role in table.chosen.units or not minutes.any():
        return
    unit, column = units.in_heading(table.label(role), ["time"]), table.cells(role)
    longest = column[int(minutes.argmax())]
    as_clock = times.shows_clock(longest)
    if as_clock:
        stated = bool(re.search("(?i)h:mm|m:ss", table.label(role)) or (unit and unit.name == "h"))
    else:
        stated = bool(unit) or (isinstance(longest, str) and longest[-1].isalpha())
    least = 60 if as_clock and minutes[minutes > 0].min() >= 60 else _LONG
    rows = np.flatnonzero(minutes >= (_VERY_LONG if stated else least)).tolist()
    if not (stated or as_clock) and 0 < np.median(minutes[minutes > 0]) < 1:
        ways = [table.option(f"{role} ({form})", table.columns[role]) for form in ("h", "min")]
        yield (
            f"the {role} in the column {quoted(table.heading(role))} mostly takes under a minute;"
            f" settle its unit, as with {ways[0]} or {ways[1]}"
        )
    if rows:
        meant, read = ("mm:ss", "h:mm") if as_clock else ("s", unit.name if unit else "min")
        ways = [table.option(f"{role} ({form})", table.columns[role]) for form in (meant, read)]
        yield (
            f"{named(table, rows)}: the {role} in the column {quoted(table.heading(role))} takes up"
            f" to {minutes.max() / 60:.3g} hours; settle its unit, as with {ways[0]} or {ways[1]}"
        )


def doubt_night(
    table: Table, found: Floats, depots: Sequence[int], begins: float | None
) -> Iterator[str]:
    """Warns of windows in the night, and of a day without a start. `found` are the rows' windows,
    and `begins` is the earliest departure if one was stated."""
    starts, ends = found[:, :, 0], found[:, :, 1]
    dark = (ends <= _DAWN) | ((starts > 0) & (starts < _DAWN) & (ends < _NOON))
    if begins is not None:
        dark &= np.where(starts > 0, starts < begins, ends < begins)
    dark[depots] = False
    if rows := np.flatnonzero(dark.any(axis=1)).tolist():
        start, end = found[rows[0], dark[rows[0]].argmax()]
        yield (
            f"{named(table, rows)}: the window, such as {clock(start)} to {clock(end)}, is in the"
            f" night; for the afternoon write {clock(end + _NOON)}, or say that the day begins so"
            f" early with --start {clock(start)}"
        )
    free = starts.min(axis=1) == 0
    free[depots] = False
    if begins is None and free.any() and np.isfinite(ends).any() | starts.any():
        yield (
            f"nothing says when the day begins, so {counted(int(free.sum()), 'stop')} may be served"
            f" from midnight on, such as {named(table, [int(free.argmax())])}; set it, as in"
            " --start 08:00"
        )
