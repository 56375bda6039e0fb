"""The days of a table's stops, and the choice of one. A day is a number, as in `dates.Day`."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dant.errors import InputError
from dant.formats.sheets.ends import PICKUP
from dant.formats.sheets.stops import allowed_days
from dant.formats.sheets.stops.roles import CLOSED_DAYS, DAYS, WINDOWS
from dant.formats.sheets.stops.rows import named
from dant.phrasing import DAY_MINUTES, counted, listed, option, quoted
from dant.tables.columns import hints, windows
from dant.tables.columns.calendar import Calendar
from dant.tables.headings.table import Table
from dant.tables.values import cells, dates
from dant.tables.values.dates import Day
from dant.tables.values.times import DATE, Moment

# A fraction of a day that is just short of its end.
_ALMOST = 0.9999
# The windows of the pickups, where a shipment has one row.
_OF_PICKUPS = [windows.Group(*(f"{PICKUP} {role}" for role in group)) for group in WINDOWS]


def assign_date(table: Table, doubts: list[str], *, needed: bool) -> None:
    table.take("date", dates.day)
    allowed_days.assign_days(table)
    if needed and "date" not in table and not _days_of_windows(table)[1]:
        _assign_by_cells(table, doubts)
    if "date" in table and "date" not in table.chosen.headings:
        _settle_times(table, doubts)


def _assign_by_cells(table: Table, doubts: list[str]) -> None:
    """Takes the only column that has dates, or else days of the week, whatever its heading."""
    free = table.free_columns()
    weekly = [at for at in free if hints.of_words(table, at) == hints.WEEKDAYS]
    lists = [at for at in weekly if not all(map(dates.is_day, hints.labels(table, at)))]
    dated = [at for at in free if hints.of_cells(table, at, labels=False) == hints.DATES]
    dated = [at for at in dated if at not in lists]
    if len(dated) != 1 and allowed_days.has_days(table):
        return
    role, found = ("date", dated) if dated else (DAYS, weekly)
    if not found and (numbered := [at for at in free if allowed_days.are_numbered(table, at)]):
        raise table.header_error(
            f"--date cannot choose by the numbers under {quoted(table.names[numbered[0]])}, as 1"
            f" may be Monday or Sunday. If they are days of the week, {allowed_days.WAY_TO_NAMES}"
        )
    if len(found) != 1:
        raise table.missing("the dates among which --date chooses", "date")
    table.columns[role] = found[0]
    doubts.append(
        f"the column {quoted(table.heading(role))} is taken for the {'day' if dated else 'days'} of"
        f" each stop; confirm that with {table.option(role, found[0])}"
    )


def _settle_times(table: Table, doubts: list[str]) -> None:
    """Handles times of day in the column of dates: they become the windows, or draw a warning."""
    column, group = table.columns["date"], WINDOWS[0]
    try:
        timed = next((cell for cell in table.sample(column) if dates.has_time(cell)), None)
    except cells.CellError:
        return
    if timed is None:
        return
    if not any(role in table for role in group) and table.fits(
        column, windows.parser(group, group.whole)
    ):
        table.columns[group.whole] = table.columns.pop("date")
        return
    doubts.append(
        f"of the column {quoted(table.names[column])} only the days count, and not times such as"
        f" {quoted(timed)}; confirm that with {table.option('date', column)}, or add such as"
        f" {table.option(group.end, column)}"
    )


def doubt_days(table: Table, depots: Sequence[int]) -> Iterator[str]:
    """Warns of unreadable dates and of several days, in a table of which no day was chosen."""
    column, calendar = table.coded("date", dates.day, quiet=True), Calendar(in_minutes=True)
    order = calendar.settle_order(table, {"date": [day for day in column.values if day]})
    stated = np.array([calendar.ordinal(day) or max(day) if day else 0 for day in column.values])
    days = stated[column.codes]
    table.readings["date"] = lambda row: dates.shown(int(days[row])) if days[row] else "no date"
    stops = np.array([cell != "" for cell in table.cells("date")])
    stops[depots] = False
    ignore = table.option("ignore", table.columns["date"])
    if unread := np.flatnonzero(stops & (days == 0)).tolist():
        yield (
            f"{named(table, unread)}: the day in the column {quoted(table.heading('date'))} is not"
            f" a date, and the stop is planned with the others; correct it, or add {ignore}"
        )
    found = sorted(set(days[stops].tolist()) - {0}, key=abs)
    if len(found) < 2:
        return
    # Windows with dates of their own keep the days apart.
    if not _spans(_days_of_windows(table)[0], calendar, len(table))[1][stops].all():
        yield (
            f"the column {quoted(table.heading('date'))} has {len(found):,} days"
            f" ({listed(list(map(dates.shown, found)), 5)}), but all stops are planned as one day;"
            f" choose one, as in {option('--date', dates.shown(found[0]))}, or add {ignore}"
        )
        yield from filter(None, [order])


def rows_of_day(
    table: Table,
    date: Any,
    depots: Sequence[int],
    names: Sequence[str],
    calendar: Calendar,
    doubts: list[str],
) -> list[int]:
    """The rows of the stops that are due on `date` or have no day, and of the depots. `names` has
    each row's name."""
    column, (bounds, days) = table.coded("date", dates.day), _days_of_windows(table)
    days["date"] = [value for value in column.values if value]
    day, known = _chosen_day(table, date, days, calendar, doubts)

    ordinals = [calendar.ordinal(value) if value else 0 for value in column.values]
    lost = [code for code, value in enumerate(column.values) if value and not ordinals[code]]
    cause = "day and month are the other way round in the other dates"
    table.faults.add_coded(column.codes, "date", dict.fromkeys(lost, cause))
    stated = np.array(ordinals, dtype=bool)[column.codes]
    first, last = _spans(bounds, calendar, len(table))
    by_column = np.array([dates.same(ordinal, day) for ordinal in ordinals])[column.codes]
    due = np.where(stated, by_column, (first <= day) & (day <= last) & (last > 0))
    undated = ~stated & (last == 0)
    is_open = np.ones(len(table), bool)
    if allowed_days.has_days(table):
        table.faults.ids = names
        is_open[:] = allowed_days.open_on(table, day, depots, doubts)
    # If a depot has a row for each day, this day's row is taken.
    by_fit = sorted(depots, key=lambda row: (bool(due[row]), bool(is_open[row])))
    depot_rows = {names[row]: row for row in by_fit}
    due[depots] = undated[depots] = False
    # Beside dates, a stop without one is planned on any day, unless --column names its days.
    is_chosen = any(role in table.chosen.headings for role in allowed_days.ROLES)
    if allowed_days.has_days(table) and (is_chosen or not known):
        due |= undated & is_open
        undated[:] = False
    doubts.extend(_doubt_shut(table, day, ~is_open, due, undated, depot_rows.values()))
    doubts.extend(_doubt_parted(table, bounds, calendar, due, names))
    if not due.any():
        shown = listed(list(map(dates.shown, known or allowed_days.every_day(table, depots))))
        rest = f"; the days are {shown}" if shown else ", nor on any other day"
        raise InputError(f"--date: no stop is due on {dates.shown(day)}{rest}")

    calendar.first_day, calendar.chosen = (day, True) if dates.is_full(day) else (0, False)
    others = len(table) - len(depots) - int((due | undated).sum())
    calendar.notes.append(
        f"on {dates.shown(day)}, without {counted(others, 'stop')} of other days"
        + f" and with {undated.sum():,} of no day" * bool(undated.any())
    )
    table.readings["date"] = lambda _: dates.shown(day)
    return sorted([*np.flatnonzero(due | undated).tolist(), *depot_rows.values()])


def _doubt_shut(
    table: Table,
    day: int,
    shut: NDArray[np.bool_],
    due: NDArray[np.bool_],
    undated: NDArray[np.bool_],
    depots: Iterable[int],
) -> Iterator[str]:
    """Warns of the rows that are kept, though the day is none of their days of the week."""
    shown = dates.shown(day)
    if rows := np.flatnonzero(due & shut).tolist():
        yield (
            f"{named(table, rows)}: the stop is planned for its date, {shown}, though that is none"
            " of its days of the week; correct either"
        )
    if rows := np.flatnonzero(undated & shut).tolist():
        roles = [role for role in (DAYS, CLOSED_DAYS) if role in table]
        ways = "".join(f", or add {table.option(role, table.columns[role])}" for role in roles[:1])
        yield (
            f"{named(table, rows)}: the stop has no date, and is planned though {shown} is none of"
            f" its days of the week. To leave it out, give it a date{ways}"
        )
    if rows := sorted(row for row in depots if shut[row]):
        yield (
            f"{named(table, rows)}: the depot is used, though {shown} is none of its days of the"
            " week; correct its days, or choose another --date"
        )


def _doubt_parted(
    table: Table,
    bounds: windows.Columns,
    calendar: Calendar,
    due: NDArray[np.bool_],
    names: Sequence[str],
) -> Iterator[str]:
    """Warns of the due shipments on one row whose ends have no day in common."""
    pickups = {role: column for role, column in bounds.items() if role.startswith(PICKUP)}
    deliveries = {role: column for role, column in bounds.items() if role not in pickups}
    picked = _spans(pickups, calendar, len(table))[1]
    delivered = _spans(deliveries, calendar, len(table))[0]
    if rows := np.flatnonzero(due & (picked > 0) & (picked < delivered)).tolist():
        table.faults.ids = names
        yield (
            f"{named(table, rows)}: the pickup and the delivery lie on different days, and both are"
            " kept; to plan several days together, leave out --date"
        )


def _chosen_day(
    table: Table, date: Any, days: dict[str, list[Day]], calendar: Calendar, doubts: list[str]
) -> tuple[int, list[int]]:
    """The day that `date` means among the `days` of some roles, and all of those days."""
    try:
        wanted = dates.day(date)
    except cells.CellError as error:
        raise InputError(f"--date: {error}") from None
    every = {day for role_days in days.values() for day in role_days}
    if doubt := calendar.settle_order(table, days):
        # If the date occurs in only one order of day and month, that settles the order.
        there = [any(dates.same(wanted[at], day[at]) for day in every) for at in (0, 1)]
        calendar.month_first = there == [False, True]
        doubts.extend([doubt] if all(there) else [])
    target = calendar.ordinal(wanted) or max(wanted)
    known = sorted(set(map(calendar.ordinal, every)) - {0}, key=abs)
    matching = [day for day in known if dates.same(day, target)]
    matching = [day for day in matching if dates.is_full(day)] or matching
    if len(matching) > 1 and not dates.is_full(target):
        shown = listed(list(map(dates.shown, matching)))
        raise InputError(f"--date: {quoted(date)} could be {shown}")
    return target if dates.is_full(target) or not matching else matching[0], known


def _days_of_windows(table: Table) -> tuple[windows.Columns, dict[str, list[Day]]]:
    columns = windows.parse_columns(table, [*WINDOWS, *_OF_PICKUPS], quiet=True)
    days = {
        role: [one.day for one in windows.moments(column) if one.day]
        for role, column in columns.items()
    }
    return columns, {role: role_days for role, role_days in days.items() if role_days}


def _spans(
    columns: windows.Columns, calendar: Calendar, rows: int
) -> tuple[NDArray[Any], NDArray[Any]]:
    """The first and the last day of each row's windows; 0 if they have no dates."""

    def instant(moment: Moment) -> float:
        if not moment.day:
            return np.nan
        part = _ALMOST if moment.kind == DATE else min(moment.value / DAY_MINUTES, _ALMOST)
        return (calendar.ordinal(moment.day) or max(moment.day)) + part

    first, last = np.full(rows, np.nan), np.full(rows, np.nan)
    for values, codes in columns.values():
        instants = [
            [instant(one) for pair in pairs or () for one in pair if one] or [np.nan]
            for pairs in values
        ]
        first = np.fmin(first, np.array(list(map(min, instants)))[codes])
        last = np.fmax(last, np.array(list(map(max, instants)))[codes])
    # A window that only runs into the night belongs to the day on which it starts.
    last = np.where(last - first < _ALMOST, first, last - 1e-6)
    return np.nan_to_num(first).astype(int), np.nan_to_num(last).astype(int)
