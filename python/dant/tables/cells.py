"""Numbers, times and text as people type them into cells."""

import datetime as dt
import re
from collections.abc import Iterable
from typing import Any

from dant.phrasing import quoted
from dant.tables import vocabulary

_PLAIN = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?|\+?inf(inity)?", re.IGNORECASE)
# Read one way in English and another in most of Europe.
_TWO_WAYS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_SPACED = re.compile(r"[-+]?\d{1,3}([ '\u2019\u00a0\u202f\u2009]\d{3})+([.,]\d+)?")
_CLOCK = re.compile(
    r"(\d{1,3})(?:[:h](\d\d)(?::(\d\d(?:\.\d+)?))?|(h)|\.(\d\d)(?= ?[ap]))?"
    r" ?(?:([ap])\.?m\.?|uhr|h)?",
    re.IGNORECASE,
)
DAY_MINUTES = 24 * 60


class CellError(ValueError):
    """A cell's cause of refusal. The table adds the place."""


def text(cell: Any) -> str:
    if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e16:
        return str(int(cell))
    if isinstance(cell, dt.time) and not cell.second:
        return cell.strftime("%H:%M")
    return str(cell)


def yes(cell: Any) -> bool:
    word = text(cell).lower()
    if word not in ("yes", "y", "true", "x", "1", "no", "n", "false", "-", "0"):
        raise CellError(f"{quoted(cell)} is not yes or no")
    return word in ("yes", "y", "true", "x", "1")


def items(listing: str) -> list[str]:
    """From a cell such as "fridge, tail lift"."""
    return [
        item for part in re.split(r"[,;|\n]", listing) if (item := part.strip()) not in ("", "-")
    ]


def decimal_mark(cells: Iterable[Any]) -> str | None:
    """The decimal mark that some cell shows beyond doubt, unless cells contradict each other."""
    marks = set()
    for cell in cells:
        shown = isinstance(cell, str) and re.fullmatch(r"[-+]?[\d.,]*([.,])\d+", cell)
        if shown and cell.count(shown[1]) == 1 and not _TWO_WAYS.fullmatch(cell):
            marks.add(shown[1])
    return marks.pop() if len(marks) == 1 else None


def number(cell: Any, mark: str | None) -> float:
    """`mark` is the decimal mark to assume for a number such as 1,234; None to refuse it."""
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return float(cell)
    given = str(cell).replace("\u2212", "-").removeprefix("'").removesuffix("°")
    if mark == "." and _PLAIN.fullmatch(given):
        return float(given)
    if _TWO_WAYS.fullmatch(given):
        whole, decimal = re.sub("[.,]", "", given), given.replace(",", ".")
        if mark is None:
            raise CellError(
                f"{quoted(cell)} could mean {whole} or {float(decimal):g}; write it without a"
                " thousands separator, or with another number of decimals"
            )
        return float(decimal if mark in given else whole)
    if _SPACED.fullmatch(given):
        given = re.sub(r"[^-+\d.,]", "", given)
    for group, point in (",", r"\."), (".", ","):
        grouped = rf"[-+]?[1-9]\d{{0,2}}([{group}]\d{{3}})+({point}\d+)?"
        if re.fullmatch(grouped, given):
            given = given.replace(group, "")
    given = given.replace(",", ".")
    if not _PLAIN.fullmatch(given):
        raise CellError(f"{quoted(cell)} is not a number")
    return float(given)


def clock_minutes(cell: Any) -> float | None:
    """Minutes after midnight, or those of a duration; None if the cell shows no such time."""
    if isinstance(cell, dt.timedelta):
        return cell.total_seconds() / 60
    if isinstance(cell, dt.time):
        return cell.hour * 60 + cell.minute + (cell.second + cell.microsecond / 1e6) / 60
    shown = isinstance(cell, str) and not cell.isdecimal() and _CLOCK.fullmatch(cell)
    if not shown:
        return None
    hours, minutes, seconds = int(shown[1]), int(shown[2] or shown[5] or 0), float(shown[3] or 0)
    if minutes > 59 or seconds >= 60 or (shown[6] and not 1 <= hours <= 12):
        raise CellError(f"{quoted(cell)} is not a time of day")
    if shown[6]:
        hours = hours % 12 + (12 if shown[6].lower() == "p" else 0)
    return hours * 60 + minutes + seconds / 60


def shows_clock(cell: Any) -> bool:
    return isinstance(cell, dt.time | dt.timedelta) or bool(re.match(r"\d+:\d\d", str(cell)))


def dated_minutes(cell: Any) -> tuple[int, float] | None:
    """The day's ordinal and the minutes after its midnight, if the cell holds a date."""
    if isinstance(cell, str) and re.match(r"\d{4}-\d\d-\d\d", cell):
        try:
            cell = dt.datetime.fromisoformat(cell)
        except ValueError:
            raise CellError(f"{quoted(cell)} is not a date and time") from None
    if isinstance(cell, dt.datetime):
        return cell.toordinal(), clock_minutes(cell.time()) or 0.0
    return (cell.toordinal(), 0.0) if isinstance(cell, dt.date) else None


def minutes_between(first_day: int, day: int, minutes: float) -> float:
    return (day - first_day) * DAY_MINUTES + minutes


class Uncalculated(str):
    """A workbook's formula, in place of the result that it lacks."""

    __slots__ = ()


def says(cell: Any, *keys: str) -> bool:
    """Whether the cell is one of the vocabulary's words for these."""
    return vocabulary.joined(text(cell)) in vocabulary.words(*keys)


def reads_two_ways(figure: str) -> bool:
    return _TWO_WAYS.fullmatch(figure) is not None
