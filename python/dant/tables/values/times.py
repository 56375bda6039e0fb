"""Times of day, moments and lengths of time, as people type them."""

import datetime as dt
import re
from functools import cache
from typing import Any, NamedTuple

from dant.phrasing import quoted
from dant.tables import vocabulary
from dant.tables.values import cells, dates, units
from dant.tables.values.dates import Day

NUMBER, CLOCK, DATE = "number", "clock time", "date"

_OFFSET = re.compile(r" ?(?:(z|utc|gmt)|(?=[-+]))(?: ?([-+])(\d\d?)(?::?([0-5]\d))?)?$")
_BARE = re.compile(r"(\d\d?)(?:[.,]?(\d\d))?")
# As in "6:0:0". Without the seconds, "6:3" may be a slip for 6:30.
_UNPADDED = re.compile(r"^(\d\d?):(\d\d?):(\d\d?)\b")
_ISO = re.compile(r"\d{4}-\d\d-\d\d(T\d\d:\d\d| \d\d:\d\d(:|$))")
# The first days of spreadsheets' calendars, by year. A cell formatted as a time, such as 30:00,
# comes back as a date and time counted from one of them.
_EPOCHS = {1899: dt.datetime(1899, 12, 30), 1900: dt.datetime(1899, 12, 31)}
_EPOCHS[1904] = dt.datetime(1904, 1, 1)


class Moment(NamedTuple):
    """A plain number, minutes after midnight, or a date without a time."""

    kind: str
    value: float
    day: Day | None = None
    # Minutes ahead of UTC.
    offset: float | None = None
    # A number as it was typed, if it was.
    typed: str = ""


@cache
def _clock() -> re.Pattern[str]:
    word = vocabulary.pattern("o'clock")
    return re.compile(
        rf"(?:(?P<before>{word}) )?"
        # Many hours are tried first, or 103:57 would be 1 h, 03 min and 57 s.
        r"(?P<hours>[1-9]\d{2,5}(?=:\d\d(?::\d\d)?$)|\d\d?|\d{3}(?=[:h]\d))"
        rf"(?:(?P<mark>:| ?{word} ?|[.,]?)(?P<minutes>\d\d)(?::(?P<seconds>\d\d(?:\.\d+)?)|min)?)?"
        rf" ?(?:(?P<half>[ap])\.? ?m?\.?|(?P<after>{word})\.?)?"
    )


def clock_minutes(cell: Any) -> float | None:
    """Minutes after midnight; None if the cell shows no time, as a plain number does not."""
    if isinstance(cell, dt.datetime | dt.date) and cell.year in _EPOCHS:
        whole = cell if isinstance(cell, dt.datetime) else dt.datetime.combine(cell, dt.time())
        cell = whole.replace(tzinfo=None) - _EPOCHS[cell.year]
    if isinstance(cell, dt.timedelta):
        return cell.total_seconds() / 60
    if isinstance(cell, dt.time):
        return cell.hour * 60 + cell.minute + (cell.second + cell.microsecond / 1e6) / 60
    if not isinstance(cell, str) or len(cell) > 40:
        return None
    plain = _UNPADDED.sub(lambda parts: "{}:{:0>2}:{:0>2}".format(*parts.groups()), cell)
    if not (shown := _clock().fullmatch(vocabulary.plain(plain))):
        return 720.0 if cells.says(cell, "noon") else 0.0 if cells.says(cell, "midnight") else None
    if not (
        shown["before"] or shown["half"] or shown["after"] or (shown["mark"] or "").strip(".,")
    ):
        return None
    hours, minutes = int(shown["hours"]), int(shown["minutes"] or 0)
    seconds = float(shown["seconds"] or 0)
    if minutes > 59 or seconds >= 60 or (shown["half"] and not 1 <= hours <= 12):
        raise cells.CellError(f"{quoted(cell)} is not a time of day")
    if shown["half"]:
        hours = hours % 12 + (12 if shown["half"] == "p" else 0)
    return hours * 60 + minutes + seconds / 60


def bare_clock(text: str) -> float:
    """Minutes after midnight from 8, 8.30 or 0830, where a time of day is known to be meant."""
    shown = _BARE.fullmatch(text)
    if not shown or int(shown[1]) > 47 or int(shown[2] or 0) > 59:
        raise cells.CellError(f"{quoted(text)} is not a time of day")
    return int(shown[1]) * 60 + int(shown[2] or 0)


def moment(cell: Any, mark: str | None) -> Moment:
    if isinstance(cell, str) and _ISO.match(cell):
        try:
            cell = dt.datetime.fromisoformat(cell)
        except ValueError:
            return _typed(cell, mark)
    if isinstance(cell, str):
        return _typed(cell, mark)
    ahead = cell.utcoffset() if isinstance(cell, dt.datetime | dt.time) else None
    offset = None if ahead is None else ahead.total_seconds() / 60
    if (minutes := clock_minutes(cell)) is not None:
        return Moment(CLOCK, minutes, None, offset)
    if isinstance(cell, dt.datetime):
        return Moment(CLOCK, clock_minutes(cell.time()) or 0.0, dates.day(cell), offset)
    if isinstance(cell, dt.date):
        return Moment(DATE, 0.0, dates.day(cell))
    return Moment(NUMBER, cells.number(cell, mark))


def _typed(cell: str, mark: str | None) -> Moment:
    if cell.isascii() and cell.replace(".", "", mark == ".").isdecimal():
        return Moment(NUMBER, float(cell), None, None, cell)
    day, rest = dates.leading(vocabulary.plain(cell[:100])) or (None, vocabulary.plain(cell))
    if day and not dates.is_full(max(day)):
        raise cells.CellError(f"{quoted(cell)} has no year")
    if day and not rest:
        return Moment(DATE, 0.0, day)
    rest, offset = _without_offset(
        re.sub(r"^[t, ]+(?:[a-z]{1,4} )?", "", rest) if day else rest, day
    )
    minutes = clock_minutes(rest)
    if minutes is None and day:
        minutes = bare_clock(rest)
    if minutes is not None:
        return Moment(CLOCK, minutes, day, offset)
    try:
        return Moment(NUMBER, cells.number(cell, mark), typed=cell)
    except cells.CellError as error:
        raise cells.CellError(f"{error}, nor a time such as 14:30 or 2030-01-31 14:30") from None


def _without_offset(plain: str, day: Day | None) -> tuple[str, float | None]:
    found = _OFFSET.search(plain, 0, 60) if len(plain) < 60 else None
    if not found or not (found[1] or found[2]) or int(found[3] or 0) > 14:
        return plain, None
    time, offset = plain[: found.start()], int(found[3] or 0) * 60.0 + int(found[4] or 0)
    if found[2] != "-":
        return time, offset
    # "08:00-12:00" is a window.
    backwards = day and found[4] and offset < (clock_minutes(time) or 0)
    return (time, -offset) if found[1] or backwards else (plain, None)


def duration(cell: Any, mark: str | None) -> float | None:
    """In minutes; None if the cell is not a length of time, as a plain number is not."""
    if isinstance(cell, str) and ":" not in cell and len(cell) < 40:
        plain = vocabulary.plain(cell).removeprefix("pt").replace("'", "min")
        parts = re.findall(r"([\d.,]+) ?([a-z]*)\.? ?", plain)
        found = [units.named("min" if word == "m" else word) for _, word in parts]
        # As in "1h30".
        if len(parts) == 2 and found[0] == units.UNITS["h"] and not parts[1][1]:
            found[1] = units.UNITS["min"]
        sizes = [unit.size for unit in found if unit and unit.measure == "time"]
        whole = re.fullmatch(r"(?:[\d.,]+ ?[a-z]+\.? ?)+\d*", plain)
        if not whole or len(sizes) < len(parts):
            return None
        return sum(
            cells.number(figure, mark) * size
            for (figure, _), size in zip(parts, sizes, strict=True)
        )
    return clock_minutes(cell)


def shows_clock(cell: Any) -> bool:
    """Whether the cell is written as H:MM."""
    typed = isinstance(cell, str) and re.match(r"\d+:\d[\d:]", cell)
    return bool(typed) or isinstance(cell, dt.time | dt.timedelta)
