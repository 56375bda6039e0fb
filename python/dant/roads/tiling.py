"""Rectangles that cover the legs which are still unknown."""

from collections import defaultdict

import numpy as np
from numpy.typing import NDArray

Indices = NDArray[np.intp]
Rectangle = tuple[Indices, Indices]

# An exact cover is used if it takes at most 2 * (requests of a rough cover) + this many.
_SPARE_REQUESTS = 20


def cover(unknown: NDArray[np.bool_], side: int) -> list[Rectangle]:
    """Rectangles of at most `side` rows and columns that cover the unknown legs. They hold no known
    leg, unless avoiding the known ones would take many more requests."""
    alike: dict[bytes, list[int]] = defaultdict(list)
    for row in np.flatnonzero(unknown.any(axis=1)).tolist():
        alike[np.packbits(unknown[row]).tobytes()].append(row)
    groups = [alike[key] for key in sorted(alike)]
    rough = _bands(unknown, [row for group in groups for row in group], side)
    exact: list[Rectangle] = []
    for group in groups:
        exact += _bands(unknown, group, side)
        if len(exact) > 2 * len(rough) + _SPARE_REQUESTS:
            return rough
    return exact


def _bands(unknown: NDArray[np.bool_], rows: list[int], side: int) -> list[Rectangle]:
    found = []
    for band in pieces(np.array(rows, dtype=np.intp), side):
        band_unknown = unknown[band]
        for columns in pieces(np.flatnonzero(band_unknown.any(axis=0)), side):
            found.append((band[band_unknown[:, columns].any(axis=1)], columns))
    return found


def pieces(indices: Indices, side: int) -> list[Indices]:
    return [indices[first : first + side] for first in range(0, len(indices), side)]
