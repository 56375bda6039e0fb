"""The cells of a pandas or polars frame, or of a mapping of columns."""

from collections.abc import Hashable, Iterable, Mapping, Sized
from contextlib import suppress
from decimal import Decimal
from enum import Enum
from typing import Any

import numpy as np

from dant.errors import InputError
from dant.phrasing import quoted
from dant.tables import limits
from dant.tables.files.grids import Grid, Row, tidy
from dant.tables.files.sizes import SizeLimit
from dant.tables.values import cells

_PLAIN = str, float, int


def is_frame(source: Any) -> bool:
    """Whether `source` is a frame or a mapping of columns, and not a series or a lazy frame."""
    if hasattr(type(source), "collect") and not isinstance(source, Sized):
        return False
    has_keys = callable(getattr(source, "keys", None))
    return hasattr(source, "columns") or (has_keys and not hasattr(source, "iloc"))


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
    # pandas' to_dict() gives each column as a mapping from the index.
    keyed = (values for name in names if isinstance(values := frame[name], Mapping))
    keys = dict.fromkeys(next(keyed, ()))
    columns += (_column(name, _by_keys(name, frame[name], keys)) for name in names)
    if len({len(column) for column in columns}) > 1:
        raise InputError("the columns differ in length")
    header = [str(name) for name in (*named, *names)]
    grid = tidy([header, *map(list, zip(*columns, strict=True))], first=0)
    grid.has_only_datetimes = True
    return grid


def _by_keys(name: Any, values: Any, keys: Mapping[Any, None]) -> Any:
    if not isinstance(values, Mapping):
        return values
    if values.keys() != keys.keys():
        raise InputError(f"column {quoted(name)}: its keys differ from those of an earlier column")
    return [values[key] for key in keys]


def _column(name: Any, values: Any) -> Row:
    if isinstance(values, str | bytes) or not isinstance(values, Iterable):
        raise InputError(f"column {quoted(name)}: a list is needed, with a value for each row")
    return list(map(cell_of, values))


def cell_of(value: Any) -> Any:
    value = value if type(value) in _PLAIN else _unwrapped(value)
    if isinstance(value, Iterable) and not isinstance(value, str | bytes):
        # A list in a cell, such as skills or a position.
        return ", ".join(map(cells.text, value.items() if isinstance(value, Mapping) else value))
    if isinstance(value, str):
        return str(value).replace("\0", "")
    missing = value is None or type(value).__name__ in ("NAType", "NaTType") or value != value
    return "" if missing else value if isinstance(value, Hashable) else str(value)


def _unwrapped(value: Any) -> Any:
    """The value itself, whose wrapper's text would be misread."""
    if isinstance(value, Enum):
        return value.value
    if isinstance(value, np.generic | np.ndarray) and value.ndim == 0:
        # Nanoseconds would become a bare number.
        is_time = value.dtype.kind in "mM"
        value = (value.astype(f"{value.dtype.kind}8[us]") if is_time else value).tolist()
    if isinstance(value, Decimal):
        if value.is_nan():
            return None
        # Its point never groups thousands, as that of the text 1.250 may.
        return float(value) if cells.reads_two_ways(str(value)) else value
    if isinstance(value, bytes):
        with suppress(UnicodeError):
            return value.decode()
    return value
