"""Moments with their day, as dant's outputs show them or with a full date."""

import re
from functools import lru_cache
from typing import Any

from dant.phrasing import DAY_MINUTES, Days, quoted
from dant.tables.values import cells, dates, times

_NAMED = re.compile(
    r"(?:day (?P<number>\d{1,6})|(?P<weekday>[a-z]{3} )?(?P<date>\d\d? [a-z]{3})),?"
    r" (?P<time>\d\d?:[\d:]{2,5})"
)
# A date without a year that is not among this many days is taken to lie before the first.
_MOST_DAYS = 300


def named_minutes(cell: Any, days: Days) -> float | None:
    """Minutes after the first midnight, from "day 5 07:57" or "Fri 11 Jan 07:57". None if the cell
    has another form."""
    named = isinstance(cell, str) and _NAMED.fullmatch(" ".join(cell.lower().split()))
    if not named or (minutes := times.clock_minutes(named["time"])) is None:
        return None
    number, weekday, date = named.group("number", "weekday", "date")
    day = int(number) - 1 if number else _dates(days).get(date.lstrip("0"), -1)
    if day < 0:
        if date:
            # This refuses a date that no year has, such as 31 Feb.
            dates.day(date)
        raise _before_the_first_day(cell, days)
    if weekday and not days.name(day).lower().startswith(weekday):
        raise cells.CellError(f"{quoted(cell)} has another weekday than {days.name(day)}")
    return day * DAY_MINUTES + minutes


def option_minutes(text: str, days: Days) -> float | None:
    """Also from a time of day, and from a date with its year and a time. None for a number."""
    if (minutes := named_minutes(text, days)) is not None:
        return minutes
    moment = times.moment(text, ".")
    if moment.kind == times.DATE or moment.offset is not None:
        raise cells.CellError(f"{quoted(text)} is not a time such as 08:00 or 'day 2 08:00'")
    if not moment.day:
        return None if moment.kind == times.NUMBER else moment.value
    # Of 02/01 and 01/02, the one that comes sooner is meant.
    later = [day - days.first for day in moment.day if 0 < days.first <= day]
    if not later:
        raise _before_the_first_day(text, days)
    return min(later) * DAY_MINUTES + moment.value


@lru_cache(4)
def _dates(days: Days) -> dict[str, int]:
    """Each day by its date without the year."""
    return {days.name(day, weekday=False).lower(): day for day in range(_MOST_DAYS)}


def _before_the_first_day(text: str, days: Days) -> cells.CellError:
    if days.first:
        return cells.CellError(f"{quoted(text)} is before the first day, {days.name(0)}")
    return cells.CellError(
        f"{quoted(text)} is on none of the days, which have no dates and begin as in 'day 1 08:00'"
    )
