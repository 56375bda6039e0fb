"""The cells of rows that a program gives one by one, as a database or `csv.DictReader` does."""

import csv
import dataclasses
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence, Sized
from itertools import chain
from typing import Any

import numpy as np

from dant.errors import InputError
from dant.phrasing import quoted
from dant.tables import limits
from dant.tables.files.frames import cell_of, is_frame
from dant.tables.files.grids import Grid, Row, tidy
from dant.tables.files.sizes import SizeLimit


def are_rows(source: Any) -> bool:
    """Whether `source` can be gone through row by row, and is no frame or series."""
    if isinstance(source, np.ndarray):
        return source.ndim > 0
    # The result of a query may have `keys` or `columns`, as a frame does.
    is_cursor = hasattr(type(source), "fetchone")
    is_labelled = is_frame(source) or hasattr(type(source), "dtypes")
    return isinstance(source, Iterable) and (is_cursor or not is_labelled)


def rows_grid(source: Iterable[Any], most: SizeLimit) -> Grid:
    """Rows that name their cells count from 1, below a heading with all their names. Plain rows
    have their heading among them, and count as the lines of a file do."""
    rows = _counted(source, most)
    _, first = top = next(rows, (0, None))
    if not top[0]:
        grid = Grid([], [])
    elif names_of(first) is not None:
        _require_distinct_headings(source)
        grid = tidy(_under_their_names(chain([top], rows)), first=0)
    elif isinstance(source, set | frozenset):
        raise InputError("a set has no first row for the heading; give a list")
    else:
        # A database's cursor tells its columns apart from its rows.
        described = [[column[0] for column in getattr(source, "description", None) or ()]]
        grid = tidy(chain(described, _plain(chain([top], rows))), first=0)
    for heading in grid.rows[:1]:
        heading[:] = (cell.lstrip("\ufeff") if type(cell) is str else cell for cell in heading)
    # The readers of `csv` know their delimiter, which tells how a number such as 1,234 is meant.
    dialect = getattr(getattr(source, "reader", source), "dialect", None)
    is_text = all(type(cell) is str for row in grid.rows for cell in row)
    grid.delimiter = getattr(dialect, "delimiter", "") if is_text else ""
    grid.has_only_datetimes = not grid.delimiter
    return grid


def _counted(source: Iterable[Any], most: SizeLimit) -> Iterator[tuple[int, Any]]:
    number = widest = 0
    try:
        for number, row in enumerate(source, 1):
            if number > most.lines:
                raise InputError(
                    f"there are more than {most.lines:,} rows; the limit is {most.reason}"
                )
            widest = max(widest, len(row) if isinstance(row, Sized) else 0)
            limits.require_cells(number, widest, most.cells)
            yield number, row
    except (csv.Error, UnicodeError) as error:
        raise InputError(f"row {number + 1}: it cannot be read ({error})") from None


def _require_distinct_headings(source: Iterable[Any]) -> None:
    """Of the cells under one heading, `csv.DictReader` keeps only the last."""
    headings = source.fieldnames if isinstance(source, csv.DictReader) else None
    for heading, count in Counter(filter(None, headings or ())).items():
        if count > 1:
            raise InputError(
                f"{count} columns are named {quoted(heading)}, and csv.DictReader keeps only the"
                " last; use csv.reader, or give the file itself"
            )


def _is_record(row: Any) -> bool:
    """Whether `row` is a caller's dataclass. A table would drop much of a `VehicleType`."""
    return dataclasses.is_dataclass(type(row)) and not any(
        base.__module__.startswith("dant.") for base in type(row).__mro__
    )


def names_of(row: Any) -> Sequence[Any] | None:
    """The names of a row's cells, if it has any."""
    if isinstance(row, np.void):
        return row.dtype.names
    if isinstance(row, Mapping) or (hasattr(type(row), "keys") and not hasattr(row, "_fields")):
        return list(row.keys())
    if _is_record(row):
        return [field.name for field in dataclasses.fields(row)]
    return getattr(row, "_fields", None)


def _values(row: Any, names: Sequence[Any]) -> Iterable[Any]:
    if isinstance(row, Mapping):
        return row.values()
    return [getattr(row, name) for name in names] if _is_record(row) else row


def _under_their_names(rows: Iterable[tuple[int, Any]]) -> list[Row]:
    columns: dict[Any, int] = {}
    found = []
    for number, row in rows:
        if (names := names_of(row)) is None:
            raise InputError(
                f"row {number}: a dict is needed, as in row 1, not {type(row).__name__}"
            )
        cells: Row = [""] * len(columns)
        for name, value in zip(names, _values(row, names), strict=True):
            # `csv.DictReader` lists the cells beyond its heading under None.
            if name is None and isinstance(value, list):
                if "".join(map(str, value)).strip():
                    raise InputError(f"row {number}: it has more cells than there are headings")
                continue
            if (at := columns.setdefault(name, len(columns))) == len(cells):
                cells.append("")
            elif cells[at] != "":
                raise InputError(f"row {number}: two cells have the same name")
            cells[at] = cell_of(value)
        limits.require_cells(number, len(columns))
        found.append(cells)
    for cells in found:
        cells += [""] * (len(columns) - len(cells))
    return [list(map(str, columns)), *found]


def _plain(rows: Iterable[tuple[int, Any]]) -> Iterator[Row]:
    for number, row in rows:
        if isinstance(row, str | bytes):
            raise InputError(
                f"row {number}: a dict or a list is needed, not a line of text; give the lines to"
                " csv.reader, or join them in an io.StringIO"
            )
        if not (isinstance(row, Sequence) or (isinstance(row, np.ndarray) and row.ndim == 1)):
            wanted = "a list is needed, as in row 1" if number > 1 else "a dict or a list is needed"
            raise InputError(f"row {number}: {wanted}, not {type(row).__name__}")
        yield list(map(cell_of, row))
