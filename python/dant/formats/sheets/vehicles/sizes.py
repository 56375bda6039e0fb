"""A fleet table's columns of the vehicles' heights and gross weights."""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from statistics import median
from typing import Any, NamedTuple

from dant.formats.sheets.load_kinds import Limit
from dant.formats.sheets.vehicles.roles import HEIGHT, WEIGHT
from dant.model import limits
from dant.model.fleet import VehicleType, capacities, labels
from dant.phrasing import listed, number, quoted
from dant.tables import vocabulary
from dant.tables.columns import amounts, hints
from dant.tables.headings.table import Table
from dant.tables.values import cells, units
from dant.tables.values.units import Unit

_METRES = {"m": 1.0, "cm": 0.01, "mm": 0.001, "ft": 0.3048, "in": 0.0254}
_FEET_AND_INCHES = re.compile(
    r"(\d\d?) ?(?:['\u2019\u2032]|ft\.?)[ -]*(?:(\d\d?(?:\.\d+)?) ?(?:[\"\u201d\u2033]|''|in\.?)?)?"
)
# As in "2m60" and "3t5".
_UNIT_AS_POINT = re.compile(r"(\d\d?) ?([mt]) ?(\d{1,3})", re.IGNORECASE)
# In metres. Hardly a van is lower, though its cargo space often is.
_LOWEST_VAN = 1.8
# In metres or tonnes. In a smaller unit, such as mm or kg, a vehicle's size has thousands.
_SMALL_UNIT = 0.01


def _height_unit(word: str) -> Unit | None:
    name = vocabulary.meanings("heights").get(vocabulary.joined(word))
    return Unit(name, "height", _METRES[name]) if name else None


def _weight_unit(word: str) -> Unit | None:
    unit = units.of_a_load(word)
    return (
        Unit(unit.name, "weight", unit.size / 1000) if unit and unit.measure == "weight" else None
    )


class _Measure(NamedTuple):
    # The argument of `VehicleType`.
    name: str
    # The unit that a word names. Its size is in the first of `usual`.
    unit: Callable[[str], Unit | None]
    # The units that numbers without one may have, the likeliest first.
    usual: Sequence[str]


_MEASURES = {
    HEIGHT: _Measure("height", _height_unit, ("m", "ft", "cm", "mm")),
    WEIGHT: _Measure("weight", _weight_unit, ("t", "kg")),
}


def assign_sizes(table: Table) -> None:
    """Call this after the capacities have their columns, so that it takes none of those."""
    for at in table.candidates(HEIGHT):
        # As in "Height (inside)".
        if hints.has_word(table.header[at], "inside"):
            del table.matches[at][HEIGHT]
    for role, measure in _MEASURES.items():
        table.take(role, partial(_amount, measure=measure))


def read_sizes(table: Table, doubts: list[str], *, on_roads: bool) -> dict[str, Sequence[Any]]:
    """Each row's `height` and `weight`. Off the roads they do not count, so no cell is a fault. On
    them, a cell that cannot be a size is left out with a warning, unless --column names its column.
    """
    found: dict[str, Sequence[Any]] = {}
    for role, measure in _MEASURES.items():
        if role not in table:
            continue
        notes: list[str] = []
        sizes = _read(table, role, notes, quiet=not (on_roads and role in table.chosen.headings))
        if on_roads and role == HEIGHT and _may_be_of_the_cargo_space(table, sizes):
            column = table.pass_over(role)
            doubts.append(
                f"the column {quoted(table.names[column])} is not read as the vehicles' outer"
                " height, as it may be that of their cargo space; settle it with"
                f" {table.option(role, column)} or {table.option('ignore', column)}"
            )
        else:
            found[measure.name] = sizes
            doubts.extend(notes if on_roads else ())
    return found


def _read(table: Table, role: str, doubts: list[str], *, quiet: bool) -> list[float | None]:
    measure = _MEASURES[role]
    low, high = limits.VEHICLE_SIZES[measure.name]
    base, way = measure.usual[0], f"{role} (UNIT)"
    unit = _stated_unit(table.label(role), measure)
    if unit is None:
        found = table.coded(role, partial(_amount, measure=measure), quiet=True).values
        bare = [value for value, its in filter(None, found) if value and not its] or [low]
        usual = list(filter(None, map(measure.unit, measure.usual)))
        unit = next((its for its in usual if low <= median(bare) * its.size <= high), usual[0])
        if unit.name != base:
            doubts.append(
                f"the column {quoted(table.heading(role))} has no unit, and is read as {unit.name};"
                f" settle it with {table.option(f'{role} ({unit.name})', table.columns[role])}"
            )

    def parse(cell: Any) -> float | None:
        value, its = _amount(cell, measure, unit)
        size = round(value * (its or unit).size, 6)
        if size and not low <= size <= high:
            raise cells.CellError(
                f"{quoted(cell)} is read as {number(size)} {base}, but a vehicle has {low:g} to"
                f" {high:g} {base}; correct it, or add {table.option(way, table.columns[role])}"
            )
        return size or None

    values, codes = table.coded(role, parse, quiet=quiet)
    sizes = [values[code] for code in codes.tolist()]
    for row, cell in enumerate(table.cells(role) if quiet else ()):
        try:
            if cell != "":
                parse(cell)
        except cells.CellError as error:
            doubts.append(f"{table.place(row, role)}: the size is left out, as {error}")
            break
    table.readings[role] = lambda row: f"{sizes[row]:g} {base}" if sizes[row] else "not stated"
    return sizes


def _stated_unit(label: str, measure: _Measure) -> Unit | None:
    """The unit in brackets, or else at the heading's end."""
    last = vocabulary.heading_words(units.BRACKETS.sub(" ", label))[-1:]
    words = [*reversed(vocabulary.words_of(units.bracketed(label))), *last]
    found = list(filter(None, map(measure.unit, words)))
    # As in "(ft, in)".
    return next((unit for unit in found if unit.name == "ft"), next(iter(found), None))


def _amount(cell: Any, measure: _Measure, usual: Unit | None = None) -> tuple[float, Unit | None]:
    """A cell's number, and its unit if it names one. 0 is a size that is not stated."""
    text = cells.text(cell)
    if text == "-" or cells.says(cell, "blank"):
        return 0, None
    if (feet := _FEET_AND_INCHES.fullmatch(text)) and (unit := measure.unit("ft")):
        return int(feet[1]) + float(feet[2] or 0) / 12, unit
    if (parts := _UNIT_AS_POINT.fullmatch(text)) and (unit := measure.unit(parts[2])):
        return float(f"{parts[1]}.{parts[3]}"), unit
    # Whatever their mark, 3.500 kg are thousands and 3,500 t are not.
    (first, unit), (second, _) = (amounts.quantity(cell, mark, measure.unit) for mark in ".,")
    is_small = (its := unit or usual) is not None and its.size < _SMALL_UNIT
    return (max if is_small else min)(first, second), unit


def doubt_sizes(
    table: Table, fleet: Sequence[VehicleType], loads: Sequence[Limit], *, on_roads: bool
) -> Iterator[str]:
    if not on_roads:
        columns = [table.columns[role] for role in _MEASURES if role in table]
        if filled := list(filter(table.sample, columns)):
            names = listed([quoted(table.names[at]) for at in filled])
            ways = table.options_to_ignore(filled)
            yield f"without --roads, the vehicles' sizes are ignored: {names}; give that, or {ways}"
        return
    for at, (_, unit) in enumerate(loads):
        if unit and unit.measure == "weight" and unit.name in units.UNITS:
            light = [
                quoted(label)
                for label, vehicle in zip(labels(fleet), fleet, strict=True)
                if vehicle.weight
                and 1000 * vehicle.weight <= capacities(vehicle, len(loads))[at] * unit.size
            ]
            if light:
                yield (
                    f"the column {quoted(table.heading(WEIGHT))} is read as the weight with a full"
                    f" load, but is no more than the capacity of {listed(light)}; correct it"
                )


def _may_be_of_the_cargo_space(table: Table, heights: Sequence[float | None]) -> bool:
    """A plain "height" may be the cargo space's if it stands beside a width, or is very low."""
    if HEIGHT in table.chosen.headings or not any(heights):
        return False
    words = set(vocabulary.heading_words(units.BRACKETS.sub(" ", table.heading(HEIGHT))))
    plain = vocabulary.words("height", "utmost", "link").union(vocabulary.meanings("heights"))
    has_width = any(hints.has_word(heading, "width") for heading in table.header)
    is_low = any(height and height < _LOWEST_VAN for height in heights)
    return words <= plain and (has_width or is_low)
