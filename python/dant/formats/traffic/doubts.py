"""Warnings about periods whose values were probably meant otherwise."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from dant.formats.draft import Draft
from dant.formats.traffic.spans import Span
from dant.model.arrays import Floats
from dant.model.instance import speed_in_force
from dant.model.place_matrix import Matrix, PlaceMatrix
from dant.phrasing import number
from dant.roads.places import km_apart

# A factor outside this range may be a percentage, or a speed.
_USUAL_FACTORS = 0.3, 10
# A matrix whose times are not within these multiples of the usual ones may be in another unit.
_USUAL_RATIOS = 0.1, 10
# In seconds. The bounds of a shorter period may be meant as hours or minutes.
_SHORT_PERIOD = 300


def doubt_spans(spans: Sequence[Span], draft: Draft) -> Iterator[str]:
    least, most = _USUAL_FACTORS
    factors = (span for span in spans if isinstance(span.pace, float))
    if odd := next((span for span in factors if not least <= span.pace <= most), None):
        yield f"{odd.place}: legs take {odd.pace:g} times as long; for 60% longer, write 1.6"
    in_seconds = (span for span in spans if draft.minute != 1 and not span.of_a_day)
    if short := next((span for span in in_seconds if span.end - span.start < _SHORT_PERIOD), None):
        yield (
            f"{short.place}: plain numbers are seconds in this format, so the period lasts"
            f" {number(short.end - short.start)} s; write times of day as in 07:00-09:00"
        )


def doubt_matrix(matrix: Matrix, span: Span, draft: Draft) -> Iterator[str]:
    """Compares the legs from the first depot with their usual times."""
    times, usual = _first_row(matrix), _usual_times(draft.arguments)
    if usual is None or not (known := (usual > 0) & (usual < math.inf) & (times < math.inf)).any():
        return
    ratio = float(np.median(times[known] / usual[known]))
    if not _USUAL_RATIOS[0] <= ratio <= _USUAL_RATIOS[1]:
        unit = "minutes" if draft.arguments["clock_times"] else "the unit of the usual times"
        yield (
            f"{span.place}: by this matrix, legs take {ratio:.3g} times as long as usual; it must"
            f" hold travel times in {unit if draft.minute == 1 else 'seconds'}"
        )


def _usual_times(arguments: Mapping[str, Any]) -> Floats | None:
    """From the first depot to each node, or None with an unusual metric."""
    if arguments.get("times") is not None:
        return _first_row(arguments["times"])
    metric = arguments.get("metric", "euclidean")
    speed = speed_in_force(arguments.get("speed"), metric) / (60 if metric == "great_circle" else 1)
    if arguments.get("costs") is not None:
        return _first_row(arguments["costs"]) / speed
    points = np.asarray(arguments["coordinates"], dtype=np.float64)
    # The instance refuses coordinates that are too large.
    with np.errstate(all="ignore"):
        if metric == "great_circle":
            return km_apart(points, points[:1]) / speed
        return np.linalg.norm(points - points[0], axis=1) / speed if metric == "euclidean" else None


def _first_row(matrix: Matrix) -> Floats:
    if isinstance(matrix, PlaceMatrix):
        return np.asarray(matrix.values[matrix.rows[0], matrix.rows])
    return np.asarray(matrix[0], dtype=np.float64)
