"""Kinds of load, by the headings of stops and of vehicles."""

from functools import cache
from typing import NamedTuple

from dant.phrasing import quoted
from dant.tables import vocabulary
from dant.tables.columns import amounts
from dant.tables.headings.matching import Headings, Rule
from dant.tables.headings.table import Table
from dant.tables.values import units
from dant.tables.values.units import Unit

# The vocabulary's key for a load of no particular kind.
ANY = "quantity"


class Limit(NamedTuple):
    """A kind of load that vehicles limit, and the unit of their capacities."""

    kind: str
    unit: Unit | None = None


def names() -> list[str]:
    """The names of all kinds of load and of their units."""
    kinds = vocabulary.languages()["english"]["loads"]
    measured = (name for name in vocabulary.meanings("units") if units.of_a_load(name))
    found = [name for kind in kinds for name in vocabulary.names("loads", kind)]
    return found + [name for name in measured if len(name) > 1]


def around() -> frozenset[str]:
    """The words that may surround a kind's name in a heading, and say nothing about the kind."""
    return vocabulary.words("amount", "link") | frozenset(vocabulary.names("loads", ANY))


@cache
def headings() -> Headings:
    spare = around() | vocabulary.words("collect", "limit")
    kinds = (kind for kind in vocabulary.languages()["english"]["loads"] if kind != ANY)
    return Headings(
        (Rule(kind, vocabulary.names("loads", kind), around=spare) for kind in kinds), bool
    )


def named_in(heading: str) -> str | None:
    """The kind that a heading names in any language, in English."""
    found = headings().match(heading)
    return min(found, key=found.__getitem__, default=None)


def limit(name: str) -> Limit:
    """Parses a name that the user gave to a capacity, such as "pallets", "weight (t)" or "kg"."""
    if (unit := units.named(name)) and unit.measure in units.LOADS:
        return Limit(unit.measure, unit)
    unit = units.in_heading(name, units.LOADS)
    return Limit(units.BRACKETS.sub("", name).strip() if unit else name, unit)


def of_a_column(table: Table, column: int) -> str | None:
    """The kind that a column's heading or unit names."""
    unit = amounts.load_unit(table, column)
    return named_in(table.header[column]) or (
        unit.measure if unit and unit.measure != ANY else None
    )


def unit_of(table: Table, role: str) -> Unit | None:
    """The unit of a role's amounts. A kind of load alone, or unknown words in brackets, stand for a
    unit that cannot be converted."""
    if role not in table:
        return None
    unit = amounts.load_unit(table, table.columns[role], table.label(role))
    if unit and unit.measure != ANY:
        return unit
    bracketed = units.bracketed(table.label(role))[1:-1]
    if (in_brackets := units.of_a_load(bracketed)) and in_brackets.measure != ANY:
        return in_brackets
    if not set(vocabulary.words_of(bracketed)) <= around() | vocabulary.words("limit", "gross"):
        return Unit(quoted(bracketed), bracketed.casefold())
    kind = named_in(table.label(role))
    return Unit(kind, kind) if kind else None
