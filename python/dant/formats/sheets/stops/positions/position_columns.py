"""Columns of latitudes and longitudes whose headings have further words, as "buyer_lat" has."""

from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from typing import Any

from dant.formats.sheets.stops.roles import DEGREES, PLACES
from dant.phrasing import listed, quoted
from dant.tables import vocabulary
from dant.tables.columns import hints
from dant.tables.headings.table import Table
from dant.tables.values.positions import Compass


def assign_only_pair(table: Table) -> bool:
    """Takes a pair of columns for the stops' latitudes and longitudes, whatever else their headings
    say, unless they speak of an origin. Among several pairs it must be the only one that speaks of
    the delivery or the customer. Returns whether it did."""
    pairs = _free_pairs(table)
    rests = [rest for rest in pairs if not hints.has_word(rest, "origin", "depot")]
    if len(rests) > 1:
        rests = [rest for rest in rests if hints.has_word(rest, "addressee")]
    found = [pairs[rest] for rest in rests]
    if len(found) != 1 or any(role in table.chosen.headings for role in PLACES):
        return False
    table.columns |= zip(DEGREES, found[0], strict=True)
    return True


def doubt_further_positions(table: Table) -> Iterator[str]:
    """Warns of positions beside those of the stops. Their columns draw no other warning."""
    if not any(role in table for role in PLACES):
        return
    compass = Compass(table.header)

    def is_position(cell: Any) -> bool:
        return not any(map(float.is_integer, compass.pair(cell, longitude_first=False)))

    found = [dict(zip(DEGREES, pair, strict=True)) for pair in _free_pairs(table).values()]
    found += [
        {"position": at}
        for at in table.free_columns()
        if table.sample(at)
        and (hints.has_word(table.header[at], "origin") or "position" in table.matches[at])
        and table.fits(at, is_position)
    ]
    for columns in found:
        table.ignored.update(columns.values())
        names = listed([quoted(table.names[at]) for at in columns.values()])
        use = " ".join(table.option(role, at) for role, at in columns.items())
        ignore = table.options_to_ignore(columns.values())
        yield (
            f"the rows have a further position in {names}, where no vehicle goes. If the stops are"
            f" there, add {use}; if not, {ignore}"
        )


def _free_pairs(table: Table) -> dict[str, tuple[int, int]]:
    """The free columns with a latitude and a longitude, by the other words of their headings."""
    compass = Compass(table.header)
    found: dict[str, dict[str, int]] = defaultdict(dict)
    for at in filter(table.sample, table.free_columns()):
        for axis in DEGREES:
            rest = _without_axis(table.header[at], axis)
            if rest is not None and table.fits(at, partial(compass.degrees, axis=axis)):
                found[rest].setdefault(axis, at)
    return {
        rest: (columns[DEGREES[0]], columns[DEGREES[1]])
        for rest, columns in found.items()
        if len(columns) == len(DEGREES)
    }


def _without_axis(heading: str, axis: str) -> str | None:
    """The other words of a heading that names the axis, also at either end of a longer word."""
    sizes = vocabulary.words("size")
    names = {*vocabulary.preferred("stops", axis), *vocabulary.names("stops", axis)} - sizes
    words = vocabulary.heading_words(heading)
    for name in sorted(names, key=len, reverse=True):
        for at, word in enumerate(words):
            for rest in word.removesuffix(name), word.removeprefix(name):
                if rest != word:
                    return " ".join([*words[:at], rest, *words[at + 1 :]]).strip()
    return None
