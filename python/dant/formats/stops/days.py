"""The days of a table's stops, and the choice of one."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dant.errors import InputError
from dant.formats.stops.roles import WINDOWS
from dant.phrasing import counted, listed, option, quoted
from dant.tables import cells, dates, looks, windows
from dant.tables.dates import Day
from dant.tables.table import Table
from dant.tables.times import DAY_MINUTES, Moment
from dant.tables.windows import Calendar


def assign_date(table: Table, *, needed: bool) -> None:
    table.take("date", dates.day)
    if needed and "date" not in table and not _days_of_windows(table)[1]:
        free = filter(table.is_free, range(len(table.header)))
        found = [at for at in free if looks.of_cells(table, at, labels=False) == looks.DATES]
        if len(found) != 1:
            raise table.missing("the dates among which --date chooses", "date")
        table.columns["date"] = found[0]


def doubt_days(table: Table, calendar: Calendar, doubts: list[str]) -> None:
    """For a table of which no day was chosen."""
    days = table.coded("date", dates.day, quiet=True)
    known = [own for own in days.values if own]
    trial = Calendar(calendar.in_minutes)
    order = trial.settle_order(table, {"date": known})
    found = sorted({trial.ordinal(own) for own in known} - {0}, key=abs)
    table.readings["date"] = lambda row: _shown(trial, days.values[days.codes[row]])
    # Windows with dates of their own keep the days apart.
    if len(found) > 1 and not calendar.first_day:
        way = option("--date", dates.shown(found[0]))
        doubts.append(
            f"the column {quoted(table.heading('date'))} has {len(found):,} days"
            f" ({listed(list(map(dates.shown, found)), 5)}), but all stops are planned as one day;"
            f" choose one, as in {way}, or add {table.option('ignore', table.columns['date'])}"
        )
        doubts.extend(filter(None, [order]))


def rows_of_day(
    table: Table,
    date: Any,
    depots: Sequence[int],
    names: Sequence[str],
    calendar: Calendar,
    doubts: list[str],
) -> list[int]:
    """The stops that are due on the `date` or on any day, and the depots, which have `names`."""
    try:
        wanted = dates.day(date)
    except cells.CellError as error:
        raise InputError(f"--date: {error}") from None
    column, (spans, days) = table.coded("date", dates.day), _days_of_windows(table)
    days["date"] = [own for own in column.values if own]
    every = {day for own in days.values() for day in own}
    if (doubt := calendar.settle_order(table, days)) and wanted[0] == wanted[1]:
        # A date that is there in only one order settles it.
        orders = [any(dates.same(wanted[0], day[at]) for day in every) for at in (0, 1)]
        calendar.month_first, doubt = orders == [False, True], doubt * all(orders)
    doubts.extend(filter(None, [doubt]))
    target = calendar.ordinal(wanted) or max(wanted)
    known = sorted(set(map(calendar.ordinal, every)) - {0}, key=abs)
    matching = [day for day in known if dates.same(day, target)]
    if len(matching) > 1:
        raise InputError(
            f"--date: {quoted(date)} could be {listed(list(map(dates.shown, matching)))}"
        )
    day = matching[0] if matching else target

    ordinals = np.array([calendar.ordinal(own) if own else 0 for own in column.values])
    lost = [code for code, own in enumerate(column.values) if own and not ordinals[code]]
    table.faults.add_coded(
        column.codes,
        "date",
        dict.fromkeys(lost, "day and month are the other way round in the other dates"),
    )
    first, last = _ordinals(spans, calendar, len(table))
    stated = ordinals[column.codes]
    due = np.where(stated != 0, stated == day, (first <= day) & (day <= last) & (last > 0))
    dated = (stated != 0) | (last > 0)
    due[depots] = dated[depots] = False
    if not due.any():
        shown = listed(list(map(dates.shown, known)))
        raise InputError(f"--date: no stop is due on {dates.shown(day)}; the days are {shown}")
    kept = due | ~dated
    # Of a depot that has a row for each day, the best.
    by_fit = sorted(depots, key=lambda row: day not in (stated[row], first[row]))
    kept[depots] = False
    kept[list({names[row]: row for row in reversed(by_fit)}.values())] = True
    calendar.first_day, calendar.chosen = (day, True) if days.keys() - {"date"} else (0, False)
    undated = int((~dated).sum()) - len(depots)
    calendar.notes.append(
        f"on {dates.shown(day)}, without {counted(int((dated & ~due).sum()), 'stop')} of other days"
        + f" and with {undated:,} of no day" * bool(undated)
    )
    table.readings["date"] = lambda _: dates.shown(day)
    return list(np.flatnonzero(kept).tolist())


def _shown(calendar: Calendar, day: Day | None) -> str:
    return dates.shown(calendar.ordinal(day) or max(day)) if day else "no date"


def _days_of_windows(table: Table) -> tuple[windows.Columns, dict[str, list[Day]]]:
    columns = windows.parse_columns(table, WINDOWS, quiet=True)
    days = {
        role: [one.day for one in windows.moments(own) if one.day] for role, own in columns.items()
    }
    return columns, {role: own for role, own in days.items() if own}


def _ordinals(
    columns: windows.Columns, calendar: Calendar, rows: int
) -> tuple[NDArray[Any], NDArray[Any]]:
    """The first and the last day of each row's windows; 0 if they have no dates."""

    def instant(moment: Moment) -> float:
        day = moment.day and calendar.ordinal(moment.day)
        return (
            day + min(moment.value / DAY_MINUTES, 0.9999) + 0.9999 * (moment.kind == "date")
            if day
            else np.nan
        )

    first, last = np.full(rows, np.nan), np.full(rows, np.nan)
    for column in columns.values():
        own = [
            [instant(one) for pair in value or () for one in pair if one] or [np.nan]
            for value in column.values
        ]
        first = np.fmin(first, np.array(list(map(min, own)))[column.codes])
        last = np.fmax(last, np.array(list(map(max, own)))[column.codes])
    # A window that only runs into the night belongs to the day on which it starts.
    last = np.where(last - first < 1, first, last - 1e-6)
    return np.nan_to_num(first).astype(int), np.nan_to_num(last).astype(int)
