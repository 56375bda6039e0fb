"""Travel times by time of day."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from dant.errors import InputError
from dant.model import limits
from dant.model.arrays import Floats, NodeArrays
from dant.model.fleet import VehicleType, labels
from dant.model.place_matrix import Matrix, PlaceMatrix, between_nodes
from dant.phrasing import listed, number, quoted

# A start, and from then on a factor on the travel times or a matrix in their place.
Period = tuple[float, float | Matrix]

# The least and the largest factor.
FACTORS = 1e-6, 1e6


class UsualLegs(NamedTuple):
    """The matrices that hold outside the periods."""

    costs: Matrix | None
    times: Matrix | None
    profiles: Mapping[str, Mapping[str, Matrix | None]]

    def has_own_times(self, profile: str) -> bool:
        """Whether a profile's travel times are not the instance's, which alone a matrix of traffic
        replaces."""
        own = {key for key, matrix in self.profiles.get(profile, {}).items() if matrix is not None}
        return "times" in own or ("costs" in own and self.times is None)

    def doubt_own_times(self, fleet: Sequence[VehicleType]) -> Iterator[str]:
        """The warning for an instance that has a matrix of traffic."""
        if names := [
            vehicle.name or f"{label} (profile {quoted(vehicle.profile)})"
            for label, vehicle in zip(labels(fleet), fleet, strict=True)
            if self.has_own_times(vehicle.profile)
        ]:
            yield (
                "the matrices of traffic do not apply to a vehicle with travel times of its own:"
                f" {listed(names)}; factors would"
            )

    def closed_leg(self, matrix: Matrix) -> tuple[int, int] | None:
        """The nodes of the first leg that a matrix of traffic forbids, though it is usually open in
        some profile that the matrix applies to."""
        if np.isfinite((matrix.values if isinstance(matrix, PlaceMatrix) else matrix).max()):
            return None
        is_open = _is_open(self.costs)
        for name, own in self.profiles.items():
            if not self.has_own_times(name):
                is_open = is_open | _is_open(own.get("costs", self.costs))
        closed = np.isinf(_by_node(matrix)) & is_open & _is_open(self.times)
        if not closed.any():
            return None
        source, target = np.argwhere(closed)[0].tolist()
        return source, target


def _is_open(matrix: Matrix | None) -> Any:
    return matrix is None or np.isfinite(_by_node(matrix))


def periods(given: Any, nodes: NodeArrays, usual: UsualLegs) -> tuple[Period, ...]:
    """The checked periods. A matrix that is given for several periods is held once."""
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
            limits.require_number(f"the factor of {name}", pace, *FACTORS, positive=True)
            found.append((float(start), float(pace)))
            continue
        if id(pace) not in matrices:
            matrices[id(pace)] = _matrix(f"{name}'s times", pace, nodes, usual)
        found.append((float(start), matrices[id(pace)]))
    return tuple(found)


def _matrix(name: str, given: Any, nodes: NodeArrays, usual: UsualLegs) -> Matrix:
    matrix = nodes.matrix(name, given)
    assert matrix is not None
    if leg := usual.closed_leg(matrix):
        cause = f"inf (to {nodes.ids[leg[1]]}), but a leg cannot be forbidden for part of a day"
        raise nodes.error(name, leg[0], cause)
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
