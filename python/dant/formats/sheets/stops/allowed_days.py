"""The days of the week on which a table's stops may be served."""

import datetime as dt
import re
from collections.abc import Iterator, Sequence
from functools import cache

from dant.errors import InputError
from dant.formats.sheets.stops.roles import CLOSED_DAYS, DAYS, WEEKDAYS
from dant.formats.sheets.stops.rows import named
from dant.phrasing import listed, option, quoted
from dant.tables import vocabulary
from dant.tables.columns import hints
from dant.tables.headings.matching import Headings, Rule
from dant.tables.headings.table import Table
from dant.tables.values import cells, dates, weekdays
from dant.tables.values.weekdays import EVERY_DAY, Week

ROLES = DAYS, CLOSED_DAYS, *WEEKDAYS
WAY_TO_NAMES = "write their names, as in Mon-Fri or 'Tue, Thu'"
# Such as 3, 1-5 and 135.
_NUMBERS = re.compile(r"[0-7]([ ,;./|+-]*[0-7]){0,6}")


def assign_days(table: Table) -> None:
    """Finds the columns of allowed and of closed days, or one column of marks for each day."""
    if "date" in table and "date" not in table.chosen.headings and DAYS not in table:
        column = table.columns["date"]
        if not all(map(dates.is_day, hints.labels(table, column))) and _holds_days(table, column):
            table.columns[DAYS] = table.columns.pop("date")
    for at in table.free_columns():
        for role in _headings().match(table.header[at]):
            if table.is_free(at) and _holds_days(table, at):
                table.columns.setdefault(role, at)
    _assign_marks(table)


def has_days(table: Table) -> bool:
    return any(role in table for role in ROLES)


def are_numbered(table: Table, column: int) -> bool:
    """Whether a column that is headed like one of days has them as numbers."""
    texts = hints.labels(table, column) if _headings().match(table.header[column]) else []
    numbers = [number for text in texts for number in re.findall(r"\d+", text)]
    # A day of the month, such as 21 or 11, is no list of days.
    are_days = all(list(number) == sorted(set(number)) for number in numbers)
    return bool(texts) and are_days and all(map(_NUMBERS.fullmatch, texts))


def open_on(table: Table, day: int, depots: Sequence[int], doubts: list[str]) -> list[bool]:
    """Whether each row may be served on a day, which is a number as in `dates.Day`."""
    if day > 0 and not dates.is_full(day):
        raise InputError(
            f"--date: {dates.shown(day)} needs a year, as the stops have days of the week"
        )
    weekday = dt.date.fromordinal(day).isoweekday() if day > 0 else -day
    return [weekday in week for week in _read(table, depots, doubts)]


def every_day(table: Table, depots: Sequence[int]) -> list[int]:
    """The days on which some stop may be served, as numbers like those of `dates.Day`."""
    weeks = (week for row, week in enumerate(_read(table, depots, [])) if row not in depots)
    return [-day for day in sorted({day for week in weeks for day in week})]


def doubt_weeks(table: Table, depots: Sequence[int]) -> Iterator[str]:
    """Warns of stops with different days, in a table of which no day was chosen."""
    doubts: list[str] = []
    weeks = _read(table, depots, doubts) if has_days(table) else []
    yield from doubts
    found = {week for row, week in enumerate(weeks) if row not in depots}
    columns = [table.columns[role] for role in ROLES if role in table]
    ignore = table.options_to_ignore(columns)
    if found == {frozenset()}:
        yield f"no stop may be served on any day of the week, but all are planned; add {ignore}"
    elif len(found) > 1:
        first = dates.shown(-min(frozenset.union(*found)))
        yield (
            f"the stops have different days of the week in"
            f" {listed([quoted(table.names[at]) for at in columns], 7)}, but all are planned as one"
            f" day; choose one, as in {option('--date', first)}, or add {ignore}"
        )


@cache
def _headings() -> Headings:
    """Above days of the week, the heading of a date is one of days too."""
    names = [*vocabulary.names("stops", DAYS), *vocabulary.names("stops", "date")]
    around = vocabulary.words("visiting")
    closed = Rule(CLOSED_DAYS, vocabulary.names("stops", CLOSED_DAYS))
    return Headings([closed, Rule(DAYS, names, around=around)], bool)


def _holds_days(table: Table, column: int) -> bool:
    texts = hints.labels(table, column)
    return 2 * len(weekdays.of_texts(texts, table.header)) > len(texts)


def _assign_marks(table: Table) -> None:
    marked = {
        at: table.header[at]
        for at in table.free_columns()
        if all(map(cells.is_yes_or_no, hints.labels(table, at)))
    }
    days = weekdays.of_texts(marked.values(), table.header)
    roles = {
        WEEKDAYS[min(days[heading]) - 1]: at
        for at, heading in marked.items()
        if len(days.get(heading, ())) == 1
    }
    # A column for Saturday alone says nothing of the other days.
    if len(roles) >= len(weekdays.WORKING_DAYS):
        table.columns |= {role: at for role, at in roles.items() if role not in table}


def _read(table: Table, depots: Sequence[int], doubts: list[str]) -> list[Week]:
    allowed, closed = (_listed(table, role, depots, doubts) for role in (DAYS, CLOSED_DAYS))
    weeks = [(days or EVERY_DAY) - off for days, off in zip(allowed, closed, strict=True)]
    if not any(role in table for role in WEEKDAYS):
        return weeks
    for row, marks in enumerate(zip(*map(table.texts, WEEKDAYS), strict=True)):
        if any(marks):
            weeks[row] &= {day for day, mark in enumerate(marks, 1) if cells.is_yes(mark)}
    return weeks


def _listed(table: Table, role: str, depots: Sequence[int], doubts: list[str]) -> list[Week]:
    """The days that each row's cell names."""
    texts = [text if hints.is_label(text) else "" for text in table.texts(role)]
    days = weekdays.of_texts(set(texts) - {""}, table.header)
    unread = [row for row, text in enumerate(texts) if text and text not in days]
    if unread := [row for row in unread if row not in depots]:
        doubts.append(
            f"{named(table, unread)}: in the column {quoted(table.heading(role))},"
            f" {quoted(texts[unread[0]])} is not such as Mon-Fri or 'Tue, Thu', so any day will do;"
            f" correct it, or add {table.option('ignore', table.columns[role])}"
        )

    def reading(row: int) -> str:
        week = days.get(cells.text(table.cells(role)[row]), ())
        return " ".join(dates.shown(-day)[:3] for day in sorted(week))

    table.readings[role] = reading
    return [days.get(text, frozenset()) for text in texts]
