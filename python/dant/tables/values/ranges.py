"""The windows in one cell, such as "8-9 Uhr", "before noon" or "08:00-10:00, 14:00-16:00"."""

import re
from contextlib import suppress
from functools import cache
from typing import Any

from dant.phrasing import quoted
from dant.tables import limits, vocabulary
from dant.tables.values import cells, times
from dant.tables.values.times import CLOCK, NUMBER, Moment

# A window's start and end. None is a missing bound.
Range = tuple[Moment | None, Moment | None]

_LONGEST = 120
_HALF_OF_DAY = re.compile(r"(?<=[\d ])[ap]\.? ?m?\.?$")
_NOON = 720


@cache
def _patterns() -> dict[str, re.Pattern[str]]:
    since, until, also = map(vocabulary.pattern, ("from", "until", "and"))
    dash = rf"[-\u2010-\u2015\u2212~]+|\.\.+| {until} |/"
    texts = {
        "from": rf"{since} |>=? ?|\u2265 ?",
        "until": rf"{until} |<=? ?|\u2264 ?|[-\u2013] ?(?=\d+:)",
        "dash": dash,
        "dash after from": rf"{dash}| {also} ",
        "list": rf"[;&|\n]|, |,(?=\d\d?[-:h])| [/+] | {also} "
        r"|(?<!\d\d\d)/(?=\d\d?(?:[-:h]|\.\d\d-))"
        r"|(?<=[:h]\d\d) (?=\d\d?[:h]\d\d ?-)",
    }
    return {name: re.compile(text) for name, text in texts.items()}


def bound(cell: Any, mark: str | None, *, start: bool) -> list[Range]:
    """Parses a cell in a column of starts or of ends."""
    if _is_free(cell):
        return []
    try:
        moment = times.moment(cell, mark)
    except cells.CellError:
        plain = vocabulary.plain(cells.text(cell))
        if not (word := _patterns()["from" if start else "until"].match(plain)):
            raise
        moment = times.moment(plain[word.end() :], mark)
    return [(moment, None) if start else (None, moment)]


def windows(cell: Any, mark: str | None) -> list[Range]:
    if _is_free(cell):
        return []
    plain = vocabulary.plain(cells.text(cell))
    if whole := _range(plain, mark):
        return [whole]
    parts = [part for piece in _patterns()["list"].split(plain) if (part := piece.strip())]
    if len(parts) > limits.WINDOWS:
        raise cells.CellError(
            f"there are {len(parts):,} windows, and the limit is {limits.WINDOWS}"
        )
    found = [window for part in parts if (window := _range(part, mark))]
    if not found or len(found) < len(parts):
        raise cells.CellError(f"{quoted(cell)} is not a window such as 08:00-12:00")
    # Later windows are on the day of the first, unless they state a date.
    day = next((moment.day for moment in found[0] if moment), None)
    return [(_on(start, day), _on(end, day)) for start, end in found]


def _is_free(cell: Any) -> bool:
    if not isinstance(cell, str) or cell[:1].isdecimal():
        return False
    return cell in ("-", "\u2013") or cells.says(cell, "always")


def _range(plain: str, mark: str | None) -> Range | None:
    if len(plain) > _LONGEST:
        return None
    patterns = _patterns()
    since, until = patterns["from"].match(plain), patterns["until"].match(plain)
    rest = plain[since.end() :] if since else plain
    for dash in patterns["dash after from" if since else "dash"].finditer(rest):
        with suppress(cells.CellError):
            texts = rest[: dash.start()].strip(), rest[dash.end() :].strip()
            start, end = (times.moment(text, mark) for text in texts)
            if dash[0] != "/" or (start.day and end.day):
                return _alike(start, end, *(bool(_HALF_OF_DAY.search(text)) for text in texts))
    with suppress(cells.CellError):
        if rest.endswith(("-", "+")):
            return times.moment(rest[:-1].strip(), mark), None
        # Of "a" and "a partir de", the longer one is meant.
        if since and not (until and until.end() >= since.end()):
            return times.moment(rest, mark), None
        if until:
            return None, times.moment(plain[until.end() :], mark)
    return None


def _alike(start: Moment, end: Moment, start_has_half: bool, end_has_half: bool) -> Range:
    """What is said of one bound holds for the other: "1-3 pm" starts in the afternoon."""
    if CLOCK in (start.kind, end.kind):
        start, end = (
            Moment(CLOCK, times.bare_clock(moment.typed)) if moment.kind == NUMBER else moment
            for moment in (start, end)
        )
    if end_has_half and not start_has_half and 60 <= start.value < _NOON + 60:
        if end.value == 0:
            raise cells.CellError("12 am may be meant for noon")
        morning = start.value % _NOON
        fits = morning + _NOON <= end.value or end.value < morning
        start = start._replace(value=morning + _NOON * fits)
    if start_has_half and not end_has_half and end.value < start.value <= end.value + _NOON:
        end = end._replace(value=end.value + _NOON)
    if start.offset is None:
        start = start._replace(offset=end.offset)
    return start, _on(end, start.day)


def _on(moment: Moment | None, day: Any) -> Moment | None:
    if moment and day and moment.kind == CLOCK and not moment.day:
        return moment._replace(day=day)
    return moment
