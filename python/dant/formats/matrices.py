"""Matrices of costs or times: tables matched by id, .npy arrays, and OSRM's table responses."""

import math
import re
import warnings
from collections.abc import Sequence
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np

from dant.errors import InputError
from dant.formats.draft import Draft, depot_first
from dant.model import limits
from dant.model.instance import Floats, Id
from dant.phrasing import listed, quoted
from dant.tables import cells
from dant.tables.grids import Grid, Row, read_grid
from dant.tables.ids import IdIndex
from dant.tables.table import assumed_mark
from dant.tables.text import parse_json, read_text

# What OSRM's units are divided by: metres to km, and seconds to minutes.
_OSRM = {"distances": 1000.0, "durations": 60.0}
# OSRM moves each stop to the nearest road, but seldom as far as this.
_ASTRAY_KM = 1
_KM_PER_DEGREE = 111.2


def read_matrices(
    path: Path, draft: Draft, encoding: str | None, doubts: list[str]
) -> dict[str, Floats]:
    """A file's one matrix under "", or OSRM's under "distances" and "durations"; the depot first.

    Rows without ids are taken to be in the order of the instance's file.
    """
    ids = draft.arguments["ids"]
    limits.require_size(len(ids), matrix=True)
    order = depot_first(len(ids), draft.depot_position)
    in_file = np.argsort(np.arange(len(ids))[order])
    if path.suffix.lower() == ".npy":
        found = {"": _npy(path, len(ids))}
    elif path.suffix.lower() == ".json":
        response = parse_json(read_text(path, encoding, doubts))
        found = _osrm(response, len(ids))
        if astray := [quoted(ids[node]) for node in _astray(response, draft, in_file)]:
            doubts.append(
                f"{path}: OSRM's locations are over {_ASTRAY_KM} km from {listed(astray)};"
                " was it asked in the order of the stops' rows?"
            )
    else:
        grid = read_grid(path, encoding, _width, doubts)
        found = {"": _table(grid, [ids[node] for node in in_file])}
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


def _osrm(response: Any, nodes: int) -> dict[str, Floats]:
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


def _astray(response: Any, draft: Draft, in_file: Any) -> list[int]:
    """The nodes that lie far from where OSRM's response puts their rows, if both are known."""
    if draft.arguments.get("metric") != "great_circle":
        return []
    stops = draft.arguments["coordinates"][in_file]
    try:
        sources = [source["location"][::-1] for source in response["sources"]]
        north, east = (np.array(sources, dtype=np.float64).reshape(stops.shape) - stops).T
    except (KeyError, TypeError, ValueError, OverflowError):
        return []
    with np.errstate(all="ignore"):
        east = ((east + 180) % 360 - 180) * np.cos(np.radians(stops[:, 0]))
        return list(in_file[np.hypot(north, east) * _KM_PER_DEGREE > _ASTRAY_KM])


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
    square = grid.rows[top:] if len(below) + 1 == nodes == width - left else []
    bare = bool(square) and _has_diagonal(square, left)
    if bare and len(labelled) < max(nodes - 1, 1):
        return _numbers(grid, range(top, len(grid.rows)), range(left, width))
    if not labelled:
        raise InputError(
            f"the first row and column do not hold the stops' ids, and these {len(below) + 1} by"
            f" {width - left} cells are not {nodes} by {nodes} bare numbers with a diagonal of 0"
        )
    columns = _positions(across, ids, "column")
    rows = _positions(down, ids, "row")
    return _numbers(grid, [below[at] for at in rows], [left + 1 + at for at in columns])


def _has_diagonal(rows: list[Row], left: int) -> bool:
    """An empty corner above a diagonal of zeros belongs to a row of labels."""
    corner = str(rows[0][left])
    if not corner:
        return all(row[at : at + 1] in ([], [""]) for at, row in enumerate(rows, left))
    return bool(re.fullmatch("[0.,:]+|-|inf", corner))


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
