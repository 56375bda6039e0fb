"""Travel times by time of day."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from dant.errors import InputError
from dant.model import limits
from dant.model.arrays import Floats, NodeArrays
from dant.model.place_matrix import Matrix, PlaceMatrix, between_nodes
from dant.phrasing import number, quoted

# A start, and from then on a factor on the travel times or a matrix in their place.
Period = tuple[float, float | Matrix]

_FACTORS = 1e-6, 1e6


def periods(given: Any, nodes: NodeArrays, usual: Sequence[Matrix | None]) -> tuple[Period, ...]:
    """The checked periods. `usual` are the matrices that forbid legs at all times. A matrix that is
    given for several periods is held once."""
    if given is None:
        return ()
    if not isinstance(given, Iterable) or isinstance(given, str | dict):
        raise InputError(
            f"traffic must be a list of (start, factor or matrix), not {quoted(given)}"
        )
    given = list(given)
    if len(given) > limits.TRAFFIC_PERIODS:
        raise InputError(
            f"traffic has {len(given):,} periods, and the limit is {limits.TRAFFIC_PERIODS:,}"
        )
    found: list[Period] = []
    matrices: dict[int, Matrix] = {}
    for index, period in enumerate(given, 1):
        name = f"traffic period {index}"
        if not isinstance(period, tuple | list | np.ndarray) or np.size(period[:1]) != 1:
            raise InputError(f"{name} must be a start and a factor or a matrix, as in (420, 1.6)")
        if len(period) != 2:
            raise InputError(f"{name} has {len(period)} parts, but needs a start and one value")
        start, pace = period
        limits.require_number(f"the start of {name}", start)
        if found and start <= found[-1][0]:
            raise InputError(
                f"{name} starts at {number(start)}, which is not after the period before it, at"
                f" {number(found[-1][0])}; periods may not overlap"
            )
        if isinstance(pace, str) or not hasattr(pace, "__len__"):
            limits.require_number(f"the factor of {name}", pace, *_FACTORS, positive=True)
            found.append((float(start), float(pace)))
            continue
        if id(pace) not in matrices:
            matrices[id(pace)] = _matrix(f"{name}'s times", pace, nodes, usual)
        found.append((float(start), matrices[id(pace)]))
    return tuple(found)


def _matrix(name: str, given: Any, nodes: NodeArrays, usual: Sequence[Matrix | None]) -> Matrix:
    matrix = nodes.matrix(name, given)
    assert matrix is not None
    if np.isinf((matrix.values if isinstance(matrix, PlaceMatrix) else matrix).max()):
        closed = np.isinf(_by_node(matrix))
        for other in usual:
            if other is not None:
                closed &= np.isfinite(_by_node(other))
        if closed.any():
            source, target = map(int, np.argwhere(closed)[0])
            cause = f"inf (to {nodes.ids[target]}), but a leg cannot be forbidden for part of a day"
            raise nodes.error(name, source, cause)
    return matrix


def _by_node(matrix: Matrix) -> Floats:
    values = between_nodes(matrix)
    assert values is not None
    return values


def between_all_nodes(traffic: Iterable[Period]) -> tuple[tuple[float, float | Floats], ...]:
    """The periods as a caller sees them, with matrices between nodes."""
    return tuple(
        (start, pace if isinstance(pace, float) else _by_node(pace)) for start, pace in traffic
    )
