"""Matrices in CSV files and workbooks: matched by id, or bare numbers."""

import math
import re
from collections.abc import Sequence
from itertools import chain, product
from typing import Any, NamedTuple

import numpy as np

from dant.errors import InputError
from dant.formats.matrices.layout import Layout, absurd
from dant.model import limits
from dant.model.arrays import Floats
from dant.model.labels import positions
from dant.tables.files.grids import TOP_ROWS, Fit, Grid, Row
from dant.tables.files.opener import Opener
from dant.tables.files.sizes import SizeLimit
from dant.tables.files.sources import Source
from dant.tables.headings.faults import MOST_SHOWN, rows_error
from dant.tables.values import cells, times
from dant.tables.values.ids import IdIndex

_NODES = limits.MATRIX_NODES
_SIZE_LIMIT = SizeLimit(
    _NODES + TOP_ROWS, f"a matrix of {_NODES:,} nodes", (_NODES + TOP_ROWS) ** 2
)
# The most rows of headings, of which the last has the ids.
_MOST_HEADINGS = 3


class _Labels(NamedTuple):
    """The node that each of a grid's columns and rows is labelled with, if any."""

    across: list[int | None]
    down: list[int | None]

    @classmethod
    def of(cls, grid: Grid, index: IdIndex, top: int, side: int) -> "_Labels":
        """The labels in the row `top` and in the column `side`."""
        across = [index.find(cells.text(cell)) for cell in grid.rows[top]]
        across[side : side + 1] = [None]
        below = (row[side] if side < len(row) else "" for row in grid.rows[top + 1 :])
        down = (index.find(cells.text(cell)) for cell in below)
        return cls(across, [*[None] * (top + 1), *down])

    @property
    def nodes(self) -> int:
        """How many nodes have both a column and a row."""
        return len(set(self.across) & set(self.down) - {None})


def read_matrix_table(source: Source, layout: Layout, opener: Opener) -> Floats:
    """Reads a matrix, in the order of the layout's ids."""
    return _table(opener.grid(source, _width, _SIZE_LIMIT), layout)


def _width(rows: list[Row]) -> Fit:
    """Rates a delimiter by the least width of the last rows. Decimal commas also split rows, but
    unevenly, and they leave the true delimiter in the cells."""
    if any(isinstance(cell, str) and {";", "\t"} & set(cell) for cell in chain(*rows[-3:])):
        return Fit(False, 0)
    return Fit(False, min(map(len, rows[-3:]), default=0))


def _table(grid: Grid, layout: Layout) -> Floats:
    ids = layout.ids
    nodes, index = len(ids), IdIndex(ids)
    filled = [sum(cell != "" for cell in row) for row in grid.rows]
    top = next((at for at, count in enumerate(filled) if count > 1), 0)
    if not grid.rows:
        raise InputError("there is no matrix in this file")
    width = max(len(row) for row in grid.rows[top:])
    left = min(next(at for at, cell in enumerate(row) if cell != "") for row in grid.rows[top:])
    labels = _Labels.of(grid, index, top, left)
    square = grid.rows[top:] if len(grid.rows) - top == width - left in layout.sizes else []
    bare = bool(square) and _has_diagonal(square, left)
    if bare and labels.nodes < max(nodes - 1, 1):
        picked = layout.picked(len(square))
        return _numbers(grid, [top + at for at in picked], [left + at for at in picked], layout)
    if labels.nodes < nodes:
        # Headings may stand above the ids, and the rows' ids in the last column.
        corners = product(range(top, min(top + _MOST_HEADINGS, len(grid.rows))), (left, width - 1))
        others = (_Labels.of(grid, index, *corner) for corner in corners)
        labels = next((other for other in others if other.nodes == nodes), labels)
    if not labels.nodes:
        raise InputError(
            f"the first row and column do not hold the stops' ids, and these {len(grid.rows) - top}"
            f" by {width - left} cells are not {nodes} by {nodes} bare numbers with one value all"
            " along the diagonal"
        )
    columns = positions(labels.across, ids, "column", "the matrix")
    rows = positions(labels.down, ids, "row", "the matrix")
    return _numbers(grid, rows, columns, layout)


def _has_diagonal(rows: list[Row], left: int) -> bool:
    """A diagonal is 0, or else one filler throughout, such as 99999. The corner above a column of
    labels is neither."""
    diagonal = {str(row[at]) if at < len(row) else "" for at, row in enumerate(rows, left)}
    return len(diagonal) == 1 or bool(re.fullmatch("[0.,:]+|-|inf", str(rows[0][left])))


def _numbers(grid: Grid, rows: Sequence[int], columns: Sequence[int], layout: Layout) -> Floats:
    for at in rows:
        if len(grid.rows[at]) <= max(columns):
            cause = f"there are {len(grid.rows[at])} cells, and {max(columns) + 1} are needed"
            raise InputError(f"{grid.place(at)}: {cause}; is the file truncated?")
    sample = cells.figures(grid.rows[at][column] for at in rows[:20] for column in columns)
    mark = cells.decimal_mark(sample) or cells.assumed_mark(grid.delimiter, sample)
    matrix, faults = np.empty((len(rows), len(columns))), {}
    for node, at in enumerate(rows):
        values: list[float] = []
        try:
            row, itself = grid.rows[at], columns[node]
            values.extend(
                0 if c == itself else _entry(row[c], mark, layout.minute) for c in columns
            )
            matrix[node] = values
        except cells.CellError as error:
            faults[at] = f"{grid.place(at)}, column {columns[len(values)] + 1}: {error}"
    if faults:
        raise rows_error([faults[at] for at in sorted(faults)[:MOST_SHOWN]], len(faults))
    return matrix


def _entry(cell: Any, mark: str | None, minute: float) -> float:
    if cell in ("", "-", "∞"):
        return math.inf
    minutes = times.clock_minutes(cell) if ":" in str(cell) else None
    value = cells.number(cell, mark) if minutes is None else minutes * minute
    if value < 0:
        raise cells.CellError(absurd(value))
    return value
