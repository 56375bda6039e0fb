"""Cells from CSV files, workbooks and data frames, before anything is known of their meaning."""

import csv
import io
import os
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from dant.errors import InputError
from dant.phrasing import quoted
from dant.tables.text import read_bytes, read_text
from dant.tables.workbooks.opening import read_sheets

WORKBOOKS = ".xlsx", ".xlsm", ".xls", ".ods"
TABLES = ".csv", ".tsv", *WORKBOOKS
# Titles and notes may fill this many rows above a header.
TOP_ROWS = 50

Row = list[Any]


@dataclass
class Grid:
    """The rows that are not empty, each with the number that a spreadsheet shows beside it.
    Text is trimmed, and an empty cell is ""."""

    rows: list[Row]
    numbers: list[int]
    sheet: str = ""
    # Of a text file.
    delimiter: str = ""
    ends_abruptly: bool = False

    def place(self, index: int) -> str:
        return f"{f'sheet {self.sheet!r}, ' if self.sheet else ''}row {self.numbers[index]}"


# Rates the first rows of a grid by how much they look like what is wanted.
Judge = Callable[[list[Row]], int]


def read_grid(path: Path, encoding: str | None, judge: Judge, doubts: list[str]) -> Grid:
    if path.suffix.lower() in WORKBOOKS:
        return _workbook(path, judge)
    if path.suffix.lower() == ".numbers":
        raise InputError("this kind of workbook is not supported; save it as .xlsx or .csv")
    return text_grid(read_text(path, encoding, doubts), judge)


def text_grid(text: str, judge: Judge) -> Grid:
    """Splits by the delimiter that `judge` likes best."""

    def top(delimiter: str) -> list[Row]:
        lines = (line for line in io.StringIO(text[: 1 << 20]) if line.strip(' \t\n,;"'))
        return [_loose_cells(line, delimiter) for line in islice(lines, TOP_ROWS)]

    delimiter = max(",;\t|", key=lambda mark: judge(top(mark)))
    # Spaces after a closing quote are harmless, but a strict reader would stop at them.
    tidy = re.sub(f'" +(?={re.escape(delimiter)}|\n|$)', '"', text)
    reader = csv.reader(io.StringIO(tidy), delimiter=delimiter, skipinitialspace=True, strict=True)
    rows: list[Row] = []
    try:
        rows.extend(reader)
    except csv.Error as error:
        cause = f"a quotation mark is not closed where it should be ({error})"
        raise InputError(f"row {len(rows) + 1}: {cause}; is the file truncated?") from None
    grid = _tidy(rows)
    if grid.rows and re.fullmatch("sep=.?", str(grid.rows[0][0]), re.IGNORECASE):
        del grid.rows[0], grid.numbers[0]
    grid.delimiter, grid.ends_abruptly = delimiter, not text.rstrip(" ").endswith("\n")
    return grid


def frame_grid(frame: Any) -> Grid:
    """A pandas or polars frame, or a mapping of columns. The first row of data is row 1."""
    if any(getattr(getattr(frame, "index", None), "names", ())):
        frame = frame.reset_index(allow_duplicates=True)
    names = list(getattr(frame, "columns", frame))
    if len(set(names)) < len(names):
        raise InputError("two columns have the same name")
    columns = [_frame_column(name, frame[name]) for name in names]
    if len({len(column) for column in columns}) > 1:
        raise InputError("the columns differ in length")
    return _tidy([list(map(str, names)), *map(list, zip(*columns, strict=True))], first=0)


def _frame_column(name: Any, values: Any) -> Row:
    if isinstance(values, str | bytes) or not isinstance(values, Iterable):
        raise InputError(f"column {quoted(name)}: a list is needed, with a value for each row")
    # pandas' to_dict() gives each column as a mapping from the index.
    return list(map(_frame_cell, values.values() if isinstance(values, Mapping) else values))


def _frame_cell(value: Any) -> Any:
    if isinstance(value, np.datetime64 | np.timedelta64):
        # Nanoseconds would become a bare number.
        value = value.astype(f"{value.dtype.kind}8[us]")
    value = value.item() if isinstance(value, np.generic) else value
    missing = value is None or type(value).__name__ in ("NAType", "NaTType") or value != value
    return "" if missing else value


def _loose_cells(line: str, delimiter: str) -> Row:
    try:
        return [
            cell.strip()
            for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
        ]
    except csv.Error:
        return []


def _tidy(rows: list[Row], first: int = 1) -> Grid:
    grid = Grid([], [])
    for number, row in enumerate(rows, first):
        cells = [cell.strip().strip("\u200b") if isinstance(cell, str) else cell for cell in row]
        if cells.count("") < len(cells):
            grid.rows.append(cells)
            grid.numbers.append(number)
    return grid


def _workbook(path: Path, judge: Judge) -> Grid:
    """The first of the visible sheets that `judge` likes best."""
    sheets = {sheet.name: sheet.rows for sheet in read_sheets(read_bytes(path), None)}
    grids = (
        replace(_tidy(rows), sheet=name if len(sheets) > 1 else "") for name, rows in sheets.items()
    )
    return max(grids, key=lambda grid: judge(grid.rows[:TOP_ROWS]), default=Grid([], []))


def is_frame(source: Any) -> bool:
    return hasattr(source, "columns") or hasattr(source, "keys")


def label_of(source: Any, otherwise: str) -> str:
    """What messages call a file, or else a frame."""
    return os.fspath(source) if isinstance(source, str | os.PathLike) else otherwise
