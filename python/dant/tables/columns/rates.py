"""Columns of costs for a length of time, such as "late cost per hour"."""

import re
from functools import cache
from itertools import pairwise
from typing import Any

from dant.phrasing import quoted
from dant.tables import vocabulary
from dant.tables.columns import amounts
from dant.tables.columns.amounts import Floats
from dant.tables.headings.table import Table
from dant.tables.values import cells, units
from dant.tables.values.units import Unit

HOUR, MINUTE = units.UNITS["h"], units.UNITS["min"]


@cache
def unit_words() -> frozenset[str]:
    """The words with which a heading may state its unit."""
    of_time = (name for unit in ("h", "min", "s") for name in vocabulary.names("units", unit))
    return vocabulary.words("per", "hourly") | frozenset(of_time)


def rate(cell: Any, mark: str | None = ".") -> tuple[float, Unit | None]:
    """Parses a cost, and the unit of time that follows it in such as "30 €/h"."""
    if isinstance(cell, str) and len(cell) < 50:
        amount, *per = re.split(rf"/| {vocabulary.pattern('per')} ", cell, maxsplit=1)
        if per and (unit := _unit_named(per[0])):
            return amounts.money(amount.strip(), mark), unit
    return amounts.money(cell, mark), None


def rates(table: Table, role: str, usual: Unit, doubts: list[str]) -> Floats:
    """Parses a column as costs for each minute. They are for the `usual` unit of time, unless the
    heading or a cell names another."""
    unit = _unit_of(table, role, usual, doubts)
    table.faults.add(
        table.percent_rows(role), role, f"a percentage is no cost; give the amount per {unit.name}"
    )
    return rates_in(table, role, unit)


def rates_in(table: Table, role: str, unit: Unit) -> Floats:
    """As `rates`, where only a cell can name another unit."""
    point = amounts.mark(table, role)

    def parse(cell: Any) -> float:
        value, cell_unit = rate(cell, point)
        if value < 0:
            raise cells.CellError(f"{value:g} is negative")
        return value / (cell_unit or unit).size

    values = amounts.floats(table, role, parse, point, plain=False)
    amounts.show(table, role, values * unit.size, f"per {unit.name}")
    return values


def named_units(heading: str) -> list[Unit]:
    return [unit for word in vocabulary.heading_words(heading) if (unit := _unit_named(word))]


def _unit_named(word: str) -> Unit | None:
    unit = HOUR if cells.says(word, "hourly") else units.named(word)
    return unit if unit and unit.measure == "time" else None


def _unit_of(table: Table, role: str, usual: Unit, doubts: list[str]) -> Unit:
    """The last unit of time in the heading, since "coste hora extra por minuto" has two."""
    label = table.label(role)
    named = named_units(label)
    inner = units.CURRENCY.sub("", units.bracketed(label))
    words = set(vocabulary.words_of(inner))
    # As in "per day" and "per 15 min".
    pairs = pairwise(vocabulary.heading_words(label))
    words |= {word for before, word in pairs if before in vocabulary.words("per")}
    if not words <= unit_words() | vocabulary.words("money"):
        unit = named[-1] if named else usual
        doubts.append(
            f"the column {quoted(table.heading(role))} is read as a cost per {unit.name}; confirm"
            f" that with {table.option(f'{role} ({unit.name})', table.columns[role])}"
        )
    return named[-1] if named else usual
