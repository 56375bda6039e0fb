"""A matrix between places, for an instance in which many nodes may share one."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from dant.model import limits

_Floats = NDArray[np.float64]


@dataclass(frozen=True)
class PlaceMatrix:
    """An instance takes this in place of a matrix between nodes. All its matrices are then of this
    kind, and have the same `rows`."""

    # Square, in C order and read-only. The diagonal holds the leg between two nodes at one place.
    values: _Floats
    # Each node's row and column.
    rows: NDArray[np.uint32]

    def __len__(self) -> int:
        return len(self.rows)

    def between_nodes(self) -> _Floats:
        limits.require_size(len(self), matrix=True)
        matrix = self.values[np.ix_(self.rows, self.rows)]
        np.fill_diagonal(matrix, 0)
        matrix.setflags(write=False)
        return matrix


Matrix = _Floats | PlaceMatrix


def between_nodes(matrix: Matrix | None) -> _Floats | None:
    return matrix.between_nodes() if isinstance(matrix, PlaceMatrix) else matrix


def as_stored(matrix: Matrix | None) -> _Floats | None:
    return matrix.values if isinstance(matrix, PlaceMatrix) else matrix
