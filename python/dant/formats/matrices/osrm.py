"""Matrices in JSON: the response of OSRM's table service, or bare rows of numbers."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from dant.errors import InputError
from dant.formats.draft import Draft
from dant.formats.matrices.layout import Layout
from dant.model.arrays import Floats
from dant.phrasing import counted, listed, quoted
from dant.roads.places import km_apart
from dant.tables.files.opener import Opener
from dant.tables.files.sizes import SizeLimit
from dant.tables.files.sources import File, Source
from dant.tables.files.text import parse_json

# The divisors of OSRM's values: from metres to km, and from seconds to minutes.
_OSRM = {"distances": 1000.0, "durations": 60.0}
# OSRM moves each stop to the nearest road, but seldom as far as this.
_MISPLACED_KM = 1
# Allowance in the size limit, so that a matrix of the wrong size gets an error that states it.
_SPARE_VALUES = 2_000_000


def read_osrm(
    source: Source, draft: Draft, in_file: Any, layout: Layout, opener: Opener
) -> dict[str, Floats]:
    """Reads the file's matrices. `in_file` lists the draft's nodes in the order of the instance's
    file, which the matrices have too."""
    label = source.label
    ids, doubts, size = draft.arguments["ids"], opener.doubts, max(layout.sizes)
    # Two matrices and the places take far fewer lines than this, even with one for each number.
    most = 4 * size * (size + 100) + _SPARE_VALUES
    limit = SizeLimit(most, f"what {size:,} places need", most)
    response = parse_json(opener.text(source, limit)) if isinstance(source, File) else source.value
    found = _matrices(response, layout)
    for name in filter(_OSRM.__contains__, found):
        # OSRM gives negative values for two places on one stretch of road.
        if negative := int(np.count_nonzero(found[name] < 0)):
            row, column = (ids[in_file[at]] for at in np.argwhere(found[name] < 0)[0])
            doubts.append(
                f"{label}: OSRM's {name} are negative for {counted(negative, 'leg')}, such as"
                f" that from {quoted(row)} to {quoted(column)}; they are taken as 0"
            )
            found[name].clip(0, out=found[name])
    if misplaced := [quoted(ids[node]) for node in _misplaced(response, draft, in_file, layout)]:
        doubts.append(
            f"{label}: OSRM's locations are over {_MISPLACED_KM} km from {listed(misplaced)};"
            " was it asked in the order of the stops' rows?"
        )
    return found


def _matrices(response: Any, layout: Layout) -> dict[str, Floats]:
    if isinstance(response, list):
        return {"": _nested(response, layout)}
    if isinstance(response, Mapping) and response.get("code", "Ok") != "Ok":
        raise InputError(
            f"OSRM answered with an error: {quoted(response.get('message', response['code']))}"
        )
    names = [name for name in _OSRM if isinstance(response, Mapping) and name in response]
    if not names:
        raise InputError("there are neither 'distances' nor 'durations', as OSRM's table has")
    divisors = _OSRM | {"durations": _OSRM["durations"] / layout.minute}
    return {name: _nested(response[name], layout) / divisors[name] for name in names}


def _misplaced(response: Any, draft: Draft, in_file: Any, layout: Layout) -> list[int]:
    """The nodes that lie far from where OSRM's response puts their rows, if both are known."""
    if draft.arguments.get("metric") != "great_circle":
        return []
    stops = draft.arguments["coordinates"][in_file]
    try:
        sources = [source["location"][::-1] for source in response["sources"]]
        sources = [sources[row] for row in layout.picked(len(sources))]
        points = np.array(sources, dtype=np.float64).reshape(stops.shape)
    except (LookupError, TypeError, ValueError, OverflowError):
        return []
    with np.errstate(all="ignore"):
        return list(in_file[km_apart(points, stops) > _MISPLACED_KM])


def _nested(rows: Any, layout: Layout) -> Floats:
    try:
        matrix = np.array(rows, dtype=np.float64)
    except (TypeError, ValueError, OverflowError):
        raise InputError("the matrix must be equally long rows of numbers") from None
    layout.require_shape(matrix.shape)
    # OSRM writes null where it finds no way, which numpy takes for NaN too.
    for row in np.flatnonzero(np.isnan(matrix).any(axis=1)).tolist():
        for column in np.flatnonzero(np.isnan(matrix[row])).tolist():
            if rows[row][column] is not None:
                cause = "NaN is no cost or time; to forbid a leg, use null"
                raise InputError(f"row {row + 1}, column {column + 1}: {cause}")
            matrix[row, column] = math.inf
    return layout.cut(matrix)
