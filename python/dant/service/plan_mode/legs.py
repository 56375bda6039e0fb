"""The legs of a dictated route."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from dant.errors import RouterError
from dant.formats.vroom.legs import pace
from dant.formats.vroom.schema import Matrices, Problem
from dant.formats.vroom.source import Source
from dant.model.instance import Instance
from dant.model.place_matrix import Matrix, PlaceMatrix
from dant.model.problem import native
from dant.service.plan_mode.routes import Route

# Like VROOM, plan mode counts hundredths of a second, in which every pace gives whole numbers.
SECOND = 100


class Leg(NamedTuple):
    # In hundredths of a second, at the vehicle's pace.
    driving: int = 0
    metres: int = 0
    # The entry in the profile's matrix of costs, if it has one.
    price: int = 0


def legs_of(route: Route, problem: Problem, instance: Instance) -> Iterator[Leg | None]:
    """The leg that ends at each call. A break has none, as it lies on the next."""
    factor, origin = round(SECOND * pace(route.vehicle)), None
    given = problem.matrices.get(route.vehicle.profile, Matrices())
    # Where only some profiles have distances, the instance has stand-ins for the others.
    is_measured = instance.reading._vroom.metres is not None or given.distances is not None
    for call in route.calls:
        if call.break_:
            yield None
            continue
        if origin is None or call.node is None:
            yield Leg()
        else:
            seconds, metres, price = _between(instance, route, origin, call.node)
            if not math.isfinite(seconds + metres + price):
                raise RouterError(f"{call.path}: no road leads there from the step before it")
            # Only straight lines have fractions. A float could not hold the largest products.
            driving = int(seconds) * factor + int(seconds % 1 * factor)
            yield Leg(driving, round(metres) if is_measured else 0, int(price))
        origin = call.node


def _between(instance: Instance, route: Route, origin: int, target: int) -> tuple[float, ...]:
    source: Source = instance.reading._vroom
    if source.straight:
        _, km, times = native(instance).leg(0, origin, target)
        return times[0], 1000 * km, 0

    def entry(key: str, usual: Matrix | None) -> float:
        matrix = instance._profiles.get(route.vehicle_type.profile, {}).get(key, usual)
        if isinstance(matrix, PlaceMatrix):
            return float(matrix.values[matrix.rows[origin], matrix.rows[target]])
        return 0 if matrix is None else float(matrix[origin, target])

    is_priced = route.vehicle.profile in source.priced_profiles
    return (
        entry("times", instance._times),
        entry("distances", instance._distances),
        entry("costs", instance._costs) if is_priced else 0,
    )
