"""Columns of numbers, with or without units. An empty or a faulty cell is NaN."""

import math
import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dant.phrasing import number, quoted
from dant.tables.headings.table import Table
from dant.tables.values import cells, times, units
from dant.tables.values.units import Unit

Floats = NDArray[np.float64]

_WITH_UNIT = re.compile(r"([-+.,\d\s'\u2019]*\d) ?([^\W\d_][\w .]{0,20})")


def learn_decimal_mark(table: Table, roles: Iterable[str], *, pasted: Sequence[str] = ()) -> None:
    """Sets the table's decimal mark from the columns of these roles. `pasted` columns often come
    from a program that writes points in any country, so in a file with semicolons their points say
    nothing about the other columns."""
    shown = [cells.figures(table.cells(role)) for role in roles if role in table]
    for figures in (cells.figures(table.cells(role)) for role in pasted if role in table):
        shown.append(figures.replace(".", "x") if table.grid.delimiter == ";" else figures)
    table.decimal_mark = cells.decimal_mark("\n".join(shown))


def mark(table: Table, role: str) -> str | None:
    """The decimal mark for numbers such as 1,234 in this column."""
    figures = "" if table.decimal_mark else cells.figures(table.cells(role))
    return table.decimal_mark or cells.assumed_mark(table.grid.delimiter, figures)


def floats(
    table: Table, role: str, parse: Callable[[Any], float], point: str | None, *, plain: bool = True
) -> Floats:
    """Parses a column with `parse`, or by a fast path if it holds only plain numbers with the
    decimal mark `point`. `plain` says that `parse` leaves such numbers as they are."""
    if role not in table:
        return np.full(len(table), np.nan)
    found = _plain(table.cells(role), point) if plain else None
    if found is None:
        values, codes = table.coded(role, parse)
        found = np.array(values, dtype=np.float64)[codes]
    show(table, role, found)
    return found


def show(table: Table, role: str, values: Floats, unit: str = "") -> None:
    """Records how the column was read, for `dant inspect`."""
    table.readings[role] = lambda row: (
        "unlimited" if values[row] == math.inf else f"{values[row]:.9g} {unit}".strip()
    )


def numbers(table: Table, role: str) -> Floats:
    """Parses a column of numbers, which may be negative or have a currency sign."""
    point = mark(table, role)
    return floats(table, role, lambda cell: money(cell, point), point)


def money(cell: Any, mark: str | None) -> float:
    return cells.number(units.CURRENCY.sub("", cell).strip() if type(cell) is str else cell, mark)


def quantity(
    cell: Any, mark: str | None, named: Callable[[str], Unit | None] = units.of_a_load
) -> tuple[float, Unit | None]:
    shown = _WITH_UNIT.fullmatch(cell) if isinstance(cell, str) and len(cell) < 50 else None
    unit = named(shown[2]) if shown else None
    if isinstance(cell, cells.Formatted):
        return cells.number(cell, mark), unit
    return cells.number(shown[1] if shown and unit else cell, mark), unit


def load_unit(table: Table, column: int, label: str = "") -> Unit | None:
    """A column's unit of load: from `label` or the heading, or else the most common in its
    cells."""
    if unit := units.in_heading(label or table.header[column], units.LOADS):
        return unit
    found = (
        units.of_a_load(word)
        for word, _ in Counter(cells.suffixes(table.data[column])).most_common(20)
    )
    return next(filter(None, found), None)


def loads(table: Table, role: str, doubts: list[str], signed: Any = ()) -> Floats:
    """Parses a column of loads, in the column's unit. Only the `signed` rows may be negative."""
    if role not in table:
        return np.full(len(table), np.nan)
    column = table.columns[role]
    values = quantities(
        table, role, load_unit(table, column, table.label(role)), units.of_a_load, doubts
    )
    values[list(signed)] = abs(values[list(signed)])
    written = [figure for figure in cells.figures(table.sample(column)).split() if figure != "0"]
    grouped = written and all(cells.reads_two_ways(figure) and "." in figure for figure in written)
    if grouped and table.grid.delimiter == ";" and not table.decimal_mark:
        doubts.append(
            f"in the column {quoted(table.heading(role))}, {written[0]} is read as"
            f" {float(written[0]):g}; if the point groups thousands, leave it out"
        )
    return not_negative(table, role, values)


def quantities(
    table: Table,
    role: str,
    unit: Unit | None,
    named: Callable[[str], Unit | None],
    doubts: list[str],
) -> Floats:
    """Parses a column in `unit`. A cell that names another unit, which `named` looks up, is
    converted."""
    point, seen = mark(table, role), set[Unit | None]()

    def parse(cell: Any) -> float:
        value, cell_unit = quantity(cell, point, named)
        seen.update([cell_unit] if value else [])
        if cell_unit and unit and cell_unit.measure != unit.measure:
            raise cells.CellError(f"{quoted(cell)} cannot be converted to {unit.name}")
        return units.converted(value, cell_unit, unit) if cell_unit and unit else value

    values = floats(table, role, parse, point)
    show(table, role, values, unit.name if unit else "")
    guessed = (
        unit
        and unit.name in units.UNITS
        and not units.in_heading(table.label(role), [unit.measure])
    )
    if unit and guessed and None in seen and len(seen) > 1:
        bare = np.array([not cells.suffixes([cell]) for cell in table.cells(role)]) & (values > 0)
        doubts.append(
            f"{table.place(int(bare.argmax()), role)}: {number(values[bare.argmax()])} has no unit,"
            f" unlike other cells, and is read as {unit.name}; give such numbers a unit, as with"
            f" {table.option(f'{role} ({unit.name})', table.columns[role])}"
        )
    return values


def duration(cell: Any, mark: str | None = ".", size: float = 1.0) -> float:
    """Parses a length of time as minutes. A plain number is multiplied by `size`."""
    minutes = times.duration(cell, mark)
    if minutes is not None:
        return minutes
    try:
        return size * cells.number(cell, mark)
    except cells.CellError as error:
        raise cells.CellError(f"{error}, nor a length of time such as 10 min or 1:30") from None


def limit(cell: Any, mark: str | None = ".", size: float = 1.0) -> float:
    """Parses a length of time that may be unlimited."""
    return math.inf if cells.says(cell, "unlimited") else duration(cell, mark, size)


def limits(table: Table, role: str) -> Floats:
    """Parses a column of durations that may be unlimited."""
    return durations(table, role, limit)


def durations(
    table: Table, role: str, length: Callable[[Any, str | None, float], float] = duration
) -> Floats:
    """Parses a column of durations. H:MM and numbers with a unit become minutes, and plain numbers
    stay as they are."""
    point, unit = mark(table, role), units.in_heading(table.label(role), ["time"])
    with_seconds = re.search(r"(?i)(?<![:\w])m(m|in)?:s(s|e[ck])", table.label(role))
    size = unit.size if unit and not with_seconds else 1.0

    def parse(cell: Any) -> float:
        minutes = length(cell, point, size)
        # A spreadsheet takes 10:00 for ten hours, whatever the heading.
        as_hours = str(cell).count(":") == 1 or (not isinstance(cell, str) and minutes >= 60)
        return minutes / 60 if with_seconds and as_hours and times.shows_clock(cell) else minutes

    plain = _plain(table.cells(role), point) if role in table else None
    values = floats(table, role, parse, point) if plain is None else size * plain
    show(table, role, values, "min" if unit or plain is None else "")
    return not_negative(table, role, values)


def not_negative(table: Table, role: str, values: Floats) -> Floats:
    table.faults.add(values < 0, role, lambda row: f"{values[row]:g} is negative")
    return values


def filled(values: Floats, default: float) -> Floats:
    return np.where(np.isnan(values), default, values)


def _plain(column: Sequence[Any], point: str | None) -> Floats | None:
    """The fast path: the column as floats, or None unless every cell is empty or a plain number."""
    if not {str, float, int}.issuperset(map(type, column)):
        return None
    lines = "\n".join([cell for cell in column if type(cell) is str])
    if lines.encode(errors="replace").translate(None, f"-0123456789\n{point or ''}".encode()):
        return None
    if point == ",":
        column = [cell.replace(",", ".") if type(cell) is str else cell for cell in column]
    try:
        return np.array([math.nan if cell == "" else float(cell) for cell in column])
    except (ValueError, OverflowError):
        return None
