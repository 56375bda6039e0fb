"""The options `costs` and `times`: a matrix from an array, a frame or a file of any format."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from dant.errors import InputError
from dant.formats.draft import Draft, FileRows, MatrixPlaces, depots_first
from dant.formats.matrices.layout import Layout, absurd
from dant.formats.matrices.npy import read_npy
from dant.formats.matrices.osrm import read_osrm
from dant.formats.matrices.table import read_matrix_table
from dant.model import limits
from dant.model.arrays import Floats, first_absurd
from dant.model.labels import Labels
from dant.model.place_matrix import Matrix, PlaceMatrix
from dant.phrasing import listed, quoted
from dant.roads.places import km_apart
from dant.tables.files.opener import Opener
from dant.tables.files.rows import are_rows, names_of
from dant.tables.files.sources import File, Source, Stream, Values, source_of
from dant.tables.files.text import naming
from dant.tables.values.ids import IdIndex

_USUAL_KM_H = 2, 400
_OF_OSRM = "code", "distances", "durations"


def matrix_source(given: Any, name: str) -> Source | None:
    return None if given is None else source_of(given, f"the {name}", f"the array of {name}")


def is_in_km(source: Source) -> bool:
    """Whether the costs are known to be km, as OSRM's are once they are read."""
    with naming(source.label):
        return _is_json(source)


def _is_json(source: Source) -> bool:
    if isinstance(source, File):
        return source.suffix == ".json"
    value = source.value
    return isinstance(value, Mapping) and not value.keys().isdisjoint(_OF_OSRM)


def _is_table(value: Any, layout: Layout) -> bool:
    """Whether these are the rows or the columns of a table, and not an array."""
    if isinstance(value, Mapping):
        if any(isinstance(column, Mapping) for column in value.values()):
            raise InputError(
                "a mapping of mappings does not tell the rows from the columns; give a frame, or"
                " rows that start with their ids"
            )
        return True
    if isinstance(value, np.ndarray):
        return value.dtype.names is not None
    if not isinstance(value, list | tuple):
        return are_rows(value) and (isinstance(value, Iterator) or hasattr(value, "fetchone"))
    first = value[0] if value else None
    if isinstance(first, list | tuple) and any(isinstance(cell, str) for cell in first):
        # Numbers given as text are an array if it has no room for a row of labels.
        return len(value) not in layout.sizes or not all(map(_is_number, first))
    if (names := names_of(first)) is None:
        return False
    # An array's rows may have names, unless these put the stops in another order.
    found = map(IdIndex(layout.ids).find, map(str, names))
    nodes = [node for node in found if node is not None]
    return isinstance(first, Mapping) or len(names) > len(value) or nodes != sorted(nodes)


def _is_number(cell: Any) -> bool:
    try:
        float(cell)
    except (TypeError, ValueError):
        return False
    return True


def _read_matrices(source: Source, draft: Draft, opener: Opener) -> dict[str, Floats]:
    """A file's one matrix under "", or OSRM's under "distances" and "durations"; the depot first.

    Rows without ids are taken to be in the order of the instance's file.
    """
    ids = draft.arguments["ids"]
    limits.require_size(len(ids), matrix=True)
    order = depots_first(len(ids), draft.depot_positions)
    in_file = np.argsort(np.arange(len(ids))[order])
    layout = Layout([ids[node] for node in in_file], draft.file_rows, draft.minute)
    if draft.added_depots:
        first = f"{listed(list(map(quoted, draft.added_depots)))}, which must come first,"
        layout = layout._replace(subject=f"{first} and the rows of the stops")
    found = _read(source, draft, in_file, layout, opener)
    for matrix in found.values():
        if isinstance(order, list):
            _reorder(matrix, order, len(draft.depot_positions))
        # An instance takes a read-only matrix as it is.
        matrix.setflags(write=False)
    return found


def _read_between_places(
    source: Source, draft: Draft, places: MatrixPlaces, opener: Opener
) -> dict[str, Matrix]:
    """As `_read_matrices`, for matrices that have the rows of the instance file's own."""
    used, first_nodes, rows = np.unique(places.rows, return_index=True, return_inverse=True)
    kept = FileRows(places.total, used.tolist())
    layout = Layout(kept.kept, kept, draft.minute, "the places that the problem uses")
    is_by_place = isinstance(draft.arguments["times"], PlaceMatrix)
    found: dict[str, Matrix] = {}
    for name, values in _read(source, draft, first_nodes, layout, opener).items():
        values.setflags(write=False)
        matrix = PlaceMatrix(values, rows.astype(np.uint32))
        found[name] = matrix if is_by_place else matrix.between_nodes()
    return found


def _read(
    source: Source, draft: Draft, in_file: Any, layout: Layout, opener: Opener
) -> dict[str, Floats]:
    """The matrices in the layout's order. `in_file` has a node for each of its rows."""
    if _is_json(source):
        found = read_osrm(source, draft, in_file, layout, opener)
    elif isinstance(source, Values) and not _is_table(source.value, layout):
        found = {"": _array(source.value, layout, opener.doubts)}
    elif isinstance(source, File) and source.suffix == ".npy":
        found = {"": read_npy(source, layout)}
    else:
        found = {"": read_matrix_table(source, layout, opener)}
    if isinstance(source, File) and not isinstance(source, Stream):
        draft.learnt["_matrix_files"] = (*draft.learnt.get("_matrix_files", ()), source.path)
    for matrix in found.values():
        np.fill_diagonal(matrix, 0)
        if place := first_absurd(matrix):
            raise InputError(f"row {place[0] + 1}, column {place[1] + 1}: {absurd(matrix[place])}")
    return found


def _reorder(matrix: Floats, order: list[int], depots: int) -> None:
    """Puts the depots first, in place. Every other row moves down or stays."""
    columns = np.array(order)
    first = matrix[np.ix_(columns[:depots], columns)]
    for row in reversed(range(depots, len(order))):
        matrix[row] = matrix[order[row], columns]
    matrix[:depots] = first


def _array(source: Any, layout: Layout, doubts: list[str]) -> Floats:
    limits.require_size(len(source) if getattr(source, "ndim", 0) == 2 else 0, matrix=True)
    numbers = Labels(layout.ids, doubts, IdIndex(layout.ids).find).matrix("the matrix", source)
    try:
        matrix = np.array(numbers, dtype=np.float64, order="C")
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(
            f"a path, or a frame or an array of numbers, is needed ({error})"
        ) from None
    return layout.cut(matrix)


def costs_and_times(
    draft: Draft,
    costs: Any,
    times: Any,
    opener: Opener,
) -> dict[str, Floats]:
    """Reads the matrices that are given, under "costs" and "times". The draft gets a note on
    each."""
    matrices = {}
    for name, given in ("costs", costs), ("times", times):
        if (source := matrix_source(given, name)) is None:
            continue
        label = source.label
        with naming(label):
            found = _read_matrices(source, draft, opener)
            choices = ("", "distances", "durations") if name == "costs" else ("", "durations")
            part = next((choice for choice in choices if choice in found), None)
            if part is None:
                raise InputError("there are no 'durations' in this OSRM response")
        matrices[name] = found[part]
        origin = {
            "": "",
            "distances": " (distances, in km)",
            "durations": " (durations, in minutes)",
        }
        draft.notes.append((name, label + origin[part]))
        if name == "costs" and times is None and "durations" in found:
            matrices["times"] = found["durations"]
            draft.notes.append(("times", label + origin["durations"]))
    if "times" in matrices:
        opener.doubts.extend(_doubt_speed(matrices["times"], draft))
    return matrices


def travel_times(given: Any, draft: Draft, opener: Opener) -> Matrix:
    """Reads a further matrix of travel times, in the instance's unit of time."""
    source, places = source_of(given, "the matrix", "the array"), draft.matrix_places
    with naming(source.label):
        found: Mapping[str, Matrix] = (
            _read_between_places(source, draft, places, opener)
            if places
            else _read_matrices(source, draft, opener)
        )
        times = found.get("", found.get("durations"))
        if times is None:
            raise InputError("there are no 'durations' in this OSRM response")
    return times


def _doubt_speed(times: Floats, draft: Draft) -> Iterator[str]:
    """Warns of implausible speeds. With latitudes, times are minutes, but routers give seconds."""
    if not draft.calendar.in_minutes or draft.calendar.has_long_numbers:
        return
    points = draft.arguments["coordinates"]
    km = km_apart(points[1:], points[:1])
    known = (km > 0.5) & (times[0, 1:] > 0) & np.isfinite(times[0, 1:])
    speed = np.median(60 * km[known] / times[0, 1:][known]) if known.any() else _USUAL_KM_H[0]
    if not _USUAL_KM_H[0] <= speed <= _USUAL_KM_H[1]:
        yield (
            f"the travel times are read as minutes, which makes {speed:,.3g} km/h as the crow"
            " flies; if they are in another unit, give --times in minutes"
        )
