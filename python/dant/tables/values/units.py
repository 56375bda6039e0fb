"""Units in headings and cells."""

import re
from collections.abc import Collection
from typing import NamedTuple

from dant.tables import vocabulary


class Unit(NamedTuple):
    name: str
    # What it measures, such as "weight". A counted unit, such as pallets, is its own measure.
    measure: str
    # In kilograms, cubic metres, minutes or kilometres.
    size: float = 1.0


_SIZES = {
    "weight": {"kg": 1, "g": 1e-3, "q": 100, "t": 1e3, "lb": 0.45359237, "oz": 0.028349523125},
    "volume": {"m3": 1, "l": 1e-3, "ml": 1e-6, "hl": 0.1, "ft3": 0.028316846592},
    "time": {"min": 1, "s": 1 / 60, "h": 60},
    "distance": {"km": 1, "m": 1e-3, "mi": 1.609344},
}
UNITS = {
    name: Unit(name, measure, size)
    for measure, sizes in _SIZES.items()
    for name, size in sizes.items()
}
LOADS = "weight", "volume"
BRACKETS = re.compile(r"\([^()]*\)|\[[^][]*]")
CURRENCY = re.compile(r"R?[$€£¥]|\b(?:EUR|USD|GBP|CHF|BRL)\b")


def bracketed(heading: str) -> str:
    """The parts of a heading that stand in brackets, brackets included."""
    return " ".join(BRACKETS.findall(heading))


def named(word: str) -> Unit | None:
    return UNITS.get(vocabulary.meanings("units").get(vocabulary.joined(word), ""))


def _surely_named(word: str) -> Unit | None:
    """As `named`, with the short names that are safe where a word can only be a unit."""
    short = vocabulary.meanings("short_units").get(vocabulary.joined(word), "")
    return named(word) or UNITS.get(short)


def of_a_load(word: str) -> Unit | None:
    """The unit of load that a word names: a weight, a volume, or things that are counted."""
    if unit := _surely_named(word):
        return unit if unit.measure in LOADS else None
    kind = vocabulary.meanings("loads").get(vocabulary.joined(word))
    return Unit(kind, kind) if kind and kind not in LOADS else None


def in_heading(heading: str, measures: Collection[str]) -> Unit | None:
    """The unit in a heading such as "Weight (kg)" or "service_min". The first word is skipped where
    it may be "min" for minimum."""
    inner = vocabulary.words_of(bracketed(heading))
    words = vocabulary.heading_words(heading)
    first = int("time" in measures and len(words) > 1)
    if (unit := _surely_named("".join(inner))) and unit.measure in measures:
        return unit
    for word in *inner, *words[-1:], *(later for later in words[first:] if len(later) > 1):
        if (unit := named(word)) and unit.measure in measures:
            return unit
    return None


def converted(value: float, unit: Unit, to: Unit) -> float:
    """Converts to the unit `to`, rounded to 14 digits so that 0.7 t are exactly 700 kg."""
    return value if unit == to else float(f"{value * unit.size / to.size:.14g}")
