"""The cells of a pandas or polars frame, or of a mapping of columns."""

from collections.abc import Hashable, Iterable, Mapping, Sized
from typing import Any

import numpy as np

from dant.errors import InputError
from dant.phrasing import quoted
from dant.tables import limits
from dant.tables.files.grids import Grid, Row, tidy
from dant.tables.files.sizes import SizeLimit
from dant.tables.values import cells


def is_frame(source: Any) -> bool:
    """Whether `source` is a frame or a mapping of columns, and not a series or a lazy frame."""
    if hasattr(type(source), "collect") and not isinstance(source, Sized):
        return False
    return hasattr(source, "columns") or (hasattr(source, "keys") and not hasattr(source, "iloc"))


def frame_grid(frame: Any, most: SizeLimit) -> Grid:
    """The frame as a grid, in which the first row of data is row 1."""
    names = list(getattr(frame, "columns", frame))
    if len(set(names)) < len(names):
        raise InputError("two columns have the same name")
    rows = max(
        (len(values) for name in names if isinstance(values := frame[name], Sized)), default=0
    )
    if rows >= most.lines:
        raise InputError(f"there are {rows:,} rows; the limit is {most.reason}")
    limits.require_cells(rows, len(names))
    named = [name for name in getattr(getattr(frame, "index", None), "names", ()) if name]
    columns = [_column(name, frame.index.get_level_values(name)) for name in named]
    columns += (_column(name, frame[name]) for name in names)
    if len({len(column) for column in columns}) > 1:
        raise InputError("the columns differ in length")
    header = [str(name) for name in (*named, *names)]
    grid = tidy([header, *map(list, zip(*columns, strict=True))], first=0)
    grid.has_only_datetimes = True
    return grid


def _column(name: Any, values: Any) -> Row:
    if isinstance(values, str | bytes) or not isinstance(values, Iterable):
        raise InputError(f"column {quoted(name)}: a list is needed, with a value for each row")
    # pandas' to_dict() gives each column as a mapping from the index.
    return list(map(cell_of, values.values() if isinstance(values, Mapping) else values))


def cell_of(value: Any) -> Any:
    if isinstance(value, np.datetime64 | np.timedelta64):
        # Nanoseconds would become a bare number.
        value = value.astype(f"{value.dtype.kind}8[us]")
    value = value.item() if isinstance(value, np.generic) else value
    if isinstance(value, Iterable) and not isinstance(value, str | bytes):
        # A list in a cell, such as skills or a position.
        return ", ".join(map(cells.text, value.items() if isinstance(value, Mapping) else value))
    if isinstance(value, str):
        return str(value).replace("\0", "")
    missing = value is None or type(value).__name__ in ("NAType", "NaTType") or value != value
    return "" if missing else value if isinstance(value, Hashable) else str(value)
