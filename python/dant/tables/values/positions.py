"""Latitudes and longitudes as people type them: with compass letters, in minutes and seconds, or
both in one cell."""

import re
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from typing import Any

from dant.phrasing import quoted
from dant.tables import vocabulary
from dant.tables.values import cells

LATITUDE, LONGITUDE = "latitude", "longitude"

_SIDES = {"north": (LATITUDE, 1), "south": (LATITUDE, -1), "east": (LONGITUDE, 1)}
_SIDES["west"] = LONGITUDE, -1
_NUMBER = r"\d+(?:[.,]\d+)?"
_ANGLE = re.compile(
    rf"(?P<before>[a-z]{{1,5}})? ?(?P<sign>[-+])?(?P<degrees>{_NUMBER})(?: ?°)?"
    rf"(?:(?:(?<=°) ?|[ :])(?P<minutes>{_NUMBER})(?: ?')?"
    rf"(?:(?:(?<=') ?|[ :])(?P<seconds>{_NUMBER})(?: ?(?:\"|''))?)?)? ?(?P<after>[a-z]{{1,5}})?"
)
_MARKS = str.maketrans("º\u02da\u2032\u2019\u00b4\u2033\u201d\u2212", "°°'''\"\"-")
_SIMPLE = re.compile(r"([0-9]+[.,][0-9]+)°? ?([NSEW])")
_PLAIN_PAIR = re.compile(r"(-?\d+\.\d+)[,; ] ?(-?\d+\.\d+)")
_POINT = re.compile(r"(?i)(?:srid=4326;)?point ?\((.*)\)")
# The separators between latitude and longitude, in the order in which they are tried.
_SEPARATORS = [
    re.compile(pattern)
    for pattern in (r"[;/|]", r", ", r",(?=\D)|(?<=\D),", r" ", r",", r"(?<=[a-z])")
]


@cache
def _letters() -> dict[str, set[str]]:
    found: dict[str, set[str]] = {}
    for side in _SIDES:
        for word in vocabulary.words(side):
            found.setdefault(word, set()).add(side)
    return found


class Compass:
    """Parses angles. The letter O is east in German and Dutch, and west in the Romance languages,
    so the sheet's `headings` decide its meaning."""

    def __init__(self, headings: Iterable[str]) -> None:
        self._headings, self._sides = list(headings), dict[str, set[str]]()

    def degrees(self, cell: Any, axis: str) -> float:
        value, stated_axis = self._angle(cell)
        if stated_axis not in (None, axis):
            raise cells.CellError(f"{quoted(cell)} is a {stated_axis}; are the two swapped?")
        return value

    def pair(self, cell: Any, *, longitude_first: bool) -> tuple[float, float]:
        """The latitude and the longitude. Compass letters overrule the order."""
        text = cells.text(cell)
        if found := _PLAIN_PAIR.fullmatch(text):
            return float(found[1 + longitude_first]), float(found[2 - longitude_first])
        if point := _POINT.fullmatch(text):
            text, longitude_first = point[1], True
        text = vocabulary.plain(text[:100].translate(_MARKS)).strip("()[] ")
        for separator in _SEPARATORS:
            readings = set()
            for at in separator.finditer(text):
                with suppress(_Unreadable):
                    halves = text[: at.start()].strip(), text[at.end() :].strip()
                    (a, first), (b, second) = map(self._angle, halves)
                    if (first is None) == (second is None) and (first is None or first != second):
                        swap = longitude_first if first is None else first == LONGITUDE
                        readings.add((b, a) if swap else (a, b))
            if len(readings) == 1:
                return readings.pop()
        raise cells.CellError(f"{quoted(cell)} is not a position such as 52.08, 5.10")

    def _angle(self, cell: Any) -> tuple[float, str | None]:
        """The angle in degrees, and its axis if a compass letter states that."""
        if isinstance(cell, str) and (simple := _SIMPLE.fullmatch(cell)):
            simple_axis, sign = _SIDES[self._side(simple[2].lower())]
            return sign * float(simple[1].replace(",", ".")), simple_axis
        with suppress(cells.CellError):
            # No angle runs into the thousands, so any mark is a decimal one.
            if " " not in str(cell):
                return cells.number(cell, "," if "," in str(cell) else "."), None
        shown = _ANGLE.fullmatch(vocabulary.plain(cells.text(cell)[:100].translate(_MARKS)))
        letter = shown and (shown["before"] or shown["after"])
        parts = (
            [part for part in shown.group("degrees", "minutes", "seconds") if part] if shown else []
        )
        numbers = [float(part.replace(",", ".")) for part in parts]
        if (
            not shown
            or (letter and (letter not in _letters() or shown["sign"]))
            or (shown["before"] and shown["after"])
            or not all(part.isdecimal() for part in parts[:-1])
            or any(number >= 60 for number in numbers[1:])
        ):
            raise _Unreadable(f"{quoted(cell)} is not a number, nor such as 52°04'48\"N")
        axis, sign = (
            _SIDES[self._side(letter)] if letter else (None, 1 - 2 * (shown["sign"] == "-"))
        )
        return sign * round(sum(number / 60**at for at, number in enumerate(numbers)), 10), axis

    def _side(self, letter: str) -> str:
        if letter not in self._sides:
            sides = _letters()[letter]
            if len(sides) > 1:
                likely = vocabulary.likely_languages(self._headings)
                known = (
                    (side, language["words"].get(side, ())) for language in likely for side in sides
                )
                sides = {side for side, words in known if letter in map(vocabulary.joined, words)}
            self._sides[letter] = sides
        if len(self._sides[letter]) != 1:
            raise cells.CellError(f"{letter.upper()} could mean east or west; write E or W")
        return min(self._sides[letter])


class _Unreadable(cells.CellError):
    """Not an angle at all, as opposed to one whose side is in doubt."""
