"""Dates as people type them."""

import datetime as dt
import re
from collections.abc import Iterable
from typing import Any, NamedTuple

from dant.phrasing import quoted
from dant.tables import vocabulary
from dant.tables.values import cells

# The year of a date that states none. It is a leap year, so that 29 February is valid.
NO_YEAR = 4

_YEAR = r"(?P<year>\d{4}(?!\d)|\d\d(?![:h\d]|[.,]\d))"
_FORMS = [
    re.compile(r"(?:(?P<weekday>[a-z-]{2,13})\.?,? +(?:den |le )?)??" + form)
    for form in (
        r"(?P<year>\d{4})(?P<mark>[-/.])(?P<month>\d\d?)(?P=mark)(?P<day>\d\d?)(?!\d)",
        r"(?P<day>\d\d?)(?P<mark>[-/.]) ?(?P<month>\d\d?)(?P=mark) ?" + _YEAR,
        r"(?P<day>\d\d?)(?:st|nd|rd|th|er)?[-./ ]{0,2}(?:de )?(?P<month>[a-z]{3,9})\.?"
        rf"(?:[-/, ]{{1,2}}(?:de )?{_YEAR})?",
        rf"(?P<month>[a-z]{{3,9}})\.? (?P<day>\d\d?)(?!\d)(?:st|nd|rd|th)?(?:,? {_YEAR})?",
        r"(?P<day>\d\d?)(?P<mark>/|\.(?=\d\d?\.))(?P<month>\d\d?)\.?$",
    )
]
# A spreadsheet's own numbers for the days from 1982 to 2091, where a cell has lost its format.
_SERIALS = range(30_000, 70_000)
_SERIAL_0 = dt.date(1899, 12, 30).toordinal()


class Day(NamedTuple):
    """A date's ordinal when read with the day first, and with the month first; 0 if that reading is
    invalid. A weekday without a date is -1 for Monday to -7 for Sunday."""

    day_first: int
    month_first: int


def leading(plain: str) -> tuple[Day, str] | None:
    """The date that some plain text starts with, and the rest."""
    for form in _FORMS:
        parts = (found := form.match(plain)) and found.groupdict()
        if not (found and parts):
            continue
        named = vocabulary.numbered("months").get(parts["month"])
        if (parts["weekday"] and not begins_a_weekday(parts["weekday"])) or not (
            named or parts["month"].isdecimal()
        ):
            continue
        year = int(parts["year"]) if parts.get("year") else NO_YEAR
        year += 2000 * (len(parts.get("year") or "") == 2)
        month, day = named or int(parts["month"]), int(parts["day"])
        # Nobody puts the month first between points.
        either = form is not _FORMS[0] and parts.get("mark") in ("-", "/")
        both = Day(
            _ordinal(year, month, day), _ordinal(year, *(day, month)[:: 1 if either else -1])
        )
        if not any(both):
            raise cells.CellError(f"{quoted(found[0])} is not a day of the calendar")
        return both, plain[found.end() :]
    return None


def day(cell: Any) -> Day:
    """Parses a cell in a column of dates. Its time of day is ignored."""
    if isinstance(cell, dt.date):
        return Day(cell.toordinal(), cell.toordinal())
    plain = vocabulary.plain(cells.text(cell))
    if weekday := _weekday(plain):
        return Day(-weekday, -weekday)
    if re.fullmatch(r"\d{5}", plain) and int(plain) in _SERIALS:
        return Day(_SERIAL_0 + int(plain), _SERIAL_0 + int(plain))
    found = leading(re.sub(r"^(20\d\d)(\d\d)(\d\d)$", r"\1-\2-\3", plain))
    if not found or not re.match(r"$|[t, ]+\D{0,5}\d", found[1]):
        raise cells.CellError(f"{quoted(cell)} is not a date such as 2030-01-31")
    return found[0]


def is_day(cell: Any) -> bool:
    try:
        return bool(day(cell))
    except cells.CellError:
        return False


def has_time(cell: Any) -> bool:
    """Whether a date has a time other than midnight."""
    if isinstance(cell, dt.date):
        return isinstance(cell, dt.datetime) and cell.time() != dt.time()
    found = leading(vocabulary.plain(cells.text(cell)))
    return bool(found and re.search("[1-9]", re.sub(r"(?<=:00)[-+]\d\d:\d\d$", "", found[1])))


def begins_a_weekday(word: str) -> bool:
    """Whether the name of some weekday starts with this word, such as "do"."""
    start = vocabulary.joined(word)
    return any(name.startswith(start) for name in vocabulary.words("weekdays"))


def is_full(day: int) -> bool:
    """Whether it is a date with a year."""
    return day > 0 and dt.date.fromordinal(day).year != NO_YEAR


def possible_orders(days: Iterable[Day]) -> list[bool]:
    """The distinct orders in which all these dates are valid: True for months first, False for
    days."""
    day_first, month_first = list(zip(*days, strict=True)) or ((), ())
    if day_first == month_first:
        return [False]
    return [order for order, ordinals in ((False, day_first), (True, month_first)) if all(ordinals)]


def order_in_heading(heading: str) -> bool | None:
    """Whether months come first, if a heading such as "Date (MM/DD)" says."""
    found = re.search(r"(?i)(mm)[-/.]dd|(?:dd|tt|jj|gg)[-/.]mm", heading)
    return bool(found[1]) if found else None


def same(a: int, b: int) -> bool:
    """Whether two days agree, as far as both are stated: one may lack a year, or be a weekday."""
    if a == b or not (a and b) or max(a, b) < 0:
        return a == b
    if min(a, b) < 0:
        date = dt.date.fromordinal(max(a, b))
        return date.year != NO_YEAR and date.isoweekday() == -min(a, b)
    one, other = dt.date.fromordinal(a), dt.date.fromordinal(b)
    return NO_YEAR in (one.year, other.year) and (one.month, one.day) == (other.month, other.day)


def shown(day: int) -> str:
    if day < 0:
        return vocabulary.languages()["english"]["words"]["weekdays"][-day - 1]
    date = dt.date.fromordinal(day)
    month = vocabulary.languages()["english"]["words"]["months"][date.month - 1]
    return f"{date.day} {month}" if date.year == NO_YEAR else date.isoformat()


def _weekday(plain: str) -> int | None:
    return vocabulary.numbered("weekdays").get(re.sub("[-. ]", "", plain))


def _ordinal(year: int, month: int, day: int) -> int:
    try:
        return dt.date(year, month, day).toordinal()
    except ValueError:
        return 0
