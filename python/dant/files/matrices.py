"""Matrices of costs or times: tables matched by id, .npy arrays, and OSRM's table responses."""

import math
import re
import warnings
from collections.abc import Sequence
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np

from dant import limits
from dant.errors import InputError
from dant.files import cells
from dant.files.draft import depot_first
from dant.files.grids import Grid, Row, read_grid
from dant.files.ids import IdIndex
from dant.files.table import assumed_mark
from dant.files.text import parse_json, read_text
from dant.instance import Floats, Id
from dant.phrasing import listed, quoted

# What OSRM's units are divided by: metres to km, and seconds to minutes.
_OSRM = {"distances": 1000.0, "durations": 60.0}


def read_matrices(
    path: Path, ids: Sequence[Id], depot_position: int, encoding: str | None
) -> dict[str, Floats]:
    """A file's one matrix under "", or OSRM's under "distances" and "durations"; the depot first.

    Rows without ids are taken to be in the order of the instance's file.
    """
    limits.require_size(len(ids), matrix=True)
    order = depot_first(len(ids), depot_position)
    if path.suffix.lower() == ".npy":
        found = {"": _npy(path, len(ids))}
    elif path.suffix.lower() == ".json":
        found = _osrm(read_text(path, encoding), len(ids))
    else:
        grid = read_grid(path, encoding, _width)
        in_file = [ids[node] for node in np.argsort(np.arange(len(ids))[order])]
        found = {"": _table(grid, in_file)}
    for matrix in found.values():
        np.fill_diagonal(matrix, 0)
        wrong = ~(((matrix >= 0) & (matrix <= limits.MAGNITUDE)) | (matrix == math.inf))
        if wrong.any():
            row, column = np.argwhere(wrong)[0]
            raise InputError(f"row {row + 1}, column {column + 1}: {_absurd(matrix[row, column])}")
    return {name: matrix[order][:, order] for name, matrix in found.items()}


def _absurd(value: float) -> str:
    return f"{value:g} is no cost or time; to forbid a leg, use inf or leave it empty"


def _wrong_size(shape: Sequence[int], nodes: int) -> InputError:
    size = " by ".join(map(str, shape)) or "a single number"
    return InputError(f"the matrix is {size}, but the depot and the stops make {nodes} by {nodes}")


def _npy(path: Path, nodes: int) -> Floats:
    path.stat()
    try:
        with warnings.catch_warnings(action="ignore"):
            array = np.lib.format.open_memmap(path, mode="r")
    # A damaged header fails in numpy's parser in many ways.
    except Exception as error:
        raise InputError(f"this is not a whole .npy array of numbers ({error})") from None
    if array.shape != (nodes, nodes):
        raise _wrong_size(array.shape, nodes)
    if array.dtype.kind not in "fiu":
        raise InputError(f"the array holds {array.dtype}, not numbers")
    return np.array(array, dtype=np.float64)


def _osrm(text: str, nodes: int) -> dict[str, Floats]:
    response = parse_json(text)
    if isinstance(response, list):
        return {"": _nested(response, nodes)}
    if isinstance(response, dict) and response.get("code", "Ok") != "Ok":
        raise InputError(
            f"OSRM answered with an error: {quoted(response.get('message', response['code']))}"
        )
    names = [name for name in _OSRM if isinstance(response, dict) and name in response]
    if not names:
        raise InputError("there are neither 'distances' nor 'durations', as OSRM's table has")
    return {name: _nested(response[name], nodes) / _OSRM[name] for name in names}


def _nested(rows: Any, nodes: int) -> Floats:
    try:
        matrix = np.array(rows, dtype=np.float64)
    except (TypeError, ValueError, OverflowError):
        raise InputError("the matrix must be equally long rows of numbers") from None
    if matrix.shape != (nodes, nodes):
        raise _wrong_size(matrix.shape, nodes)
    # OSRM writes null where it finds no way.
    return np.where(np.isnan(matrix), math.inf, matrix)


def _width(rows: list[Row]) -> int:
    """Commas inside decimals also split rows, but not all rows alike, and leave other marks."""
    if any(isinstance(cell, str) and {";", "\t"} & set(cell) for cell in chain(*rows[-3:])):
        return 0
    return min(map(len, rows[-3:]), default=0)


def _table(grid: Grid, ids: Sequence[Id]) -> Floats:
    nodes, index = len(ids), IdIndex(ids)
    filled = [sum(cell != "" for cell in row) for row in grid.rows]
    top = next((at for at, count in enumerate(filled) if count > 1), 0)
    if not grid.rows:
        raise InputError("there is no matrix in this file")
    header, below = grid.rows[top], range(top + 1, len(grid.rows))
    width = max(len(row) for row in grid.rows[top:])
    left = min(next(at for at, cell in enumerate(row) if cell != "") for row in grid.rows[top:])
    across = [index.find(cells.text(cell)) for cell in header[left + 1 :]]
    down = [index.find(cells.text(grid.rows[at][left])) for at in below]
    labelled = {node for node in across if node is not None} & set(down)
    bare = len(below) + 1 == nodes == width - left and re.fullmatch("[0.,]*", str(header[left]))
    if bare and len(labelled) < max(nodes - 1, 1):
        return _numbers(grid, range(top, len(grid.rows)), range(left, width))
    if not labelled:
        size = _wrong_size((len(below) + 1, width - left), nodes)
        raise InputError(f"{size}, and its first row and column do not hold the stops' ids")
    columns = _positions(across, ids, "column")
    rows = _positions(down, ids, "row")
    return _numbers(grid, [below[at] for at in rows], [left + 1 + at for at in columns])


def _positions(found: list[int | None], ids: Sequence[Id], line: str) -> list[int]:
    """Where each node is among the `found` ones. Others in the matrix do no harm."""
    positions: dict[int, int] = {}
    for position, node in enumerate(found):
        if node is not None and positions.setdefault(node, position) != position:
            raise InputError(f"the matrix has more than one {line} for {quoted(ids[node])}")
    if missing := [quoted(id_) for node, id_ in enumerate(ids) if node not in positions]:
        raise InputError(
            f"the matrix has no {line} for {listed(missing)}; it needs all {len(ids)} stops, the"
            " depot included"
        )
    return [positions[node] for node in range(len(ids))]


def _numbers(grid: Grid, rows: Sequence[int], columns: Sequence[int]) -> Floats:
    for at in rows:
        if len(grid.rows[at]) <= max(columns):
            cause = f"there are {len(grid.rows[at])} cells, and {max(columns) + 1} are needed"
            raise InputError(f"{grid.place(at)}: {cause}; is the file truncated?")
    sample = [grid.rows[at][column] for at in rows[:20] for column in columns]
    mark = cells.decimal_mark(sample) or assumed_mark(grid, sample)
    matrix = np.empty((len(rows), len(columns)))
    for node, at in enumerate(rows):
        values: list[float] = []
        try:
            values.extend(_entry(grid.rows[at][column], mark) for column in columns)
        except cells.CellError as error:
            raise InputError(
                f"{grid.place(at)}, column {columns[len(values)] + 1}: {error}"
            ) from None
        matrix[node] = values
    return matrix


def _entry(cell: Any, mark: str | None) -> float:
    if cell in ("", "-", "∞"):
        return math.inf
    minutes = cells.clock_minutes(cell) if ":" in str(cell) else None
    value = cells.number(cell, mark) if minutes is None else minutes
    if value < 0:
        raise cells.CellError(_absurd(value))
    return value
