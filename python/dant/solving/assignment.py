"""Gives the search's routes to single vehicles, so that drivers keep as many stops as they can."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from itertools import chain, count

from dant import _core
from dant.model.fleet import Numbering
from dant.solving.merged_fleet import MergedFleet
from dant.solving.warm_start import FormerRoute


def former_vehicles(
    fleet: MergedFleet,
    routes: Sequence[Sequence[int]],
    types: Sequence[int],
    former: Sequence[FormerRoute],
) -> dict[int, FormerRoute]:
    """By route, the equal vehicle that it should have, unless it shares no stop with any."""
    owner = {stop: at for at, route in enumerate(former) for stop in route.customers}
    shared = Counter(
        (index, owner[stop])
        for index, route in enumerate(routes)
        for stop in route
        if stop in owner and fleet.of_type[types[index]] == fleet.of_type[former[owner[stop]].type]
    )
    rows, columns = [pair[0] for pair in shared], [pair[1] for pair in shared]
    matching = _core.best_matching(rows, columns, list(shared.values()))
    return {index: former[at] for index, at in matching}


def types_of_routes(
    fleet: MergedFleet, types: Sequence[int], kept: dict[int, FormerRoute]
) -> list[int]:
    """Each route's type: that of its former vehicle, or else the first equal one that is free."""
    kinds = [fleet.of_type[type_] for index, type_ in enumerate(types) if index not in kept]
    free = iter(fleet.types(kinds, taken=[route.type for route in kept.values()]))
    return [kept[index].type if index in kept else next(free) for index in range(len(types))]


class FreeNumbers:
    """Numbers for the vehicles of new routes: first those of a type's former vehicles that now have
    no route, and then ones that no vehicle has had."""

    def __init__(
        self, numbering: Numbering, idle: Sequence[FormerRoute], taken: Collection[int]
    ) -> None:
        self._numbering, self._idle = numbering, idle
        self._taken = {*taken, *(route.vehicle for route in idle)}
        self._of_type: dict[int, Iterator[int]] = {}

    def take(self, type_: int) -> int:
        if type_ not in self._of_type:
            idle = sorted(
                route.vehicle for route in self._idle if route.type == type_ and route.vehicle
            )
            unused = (k for k in count(self._numbering.numbers([type_])[0]) if k not in self._taken)
            self._of_type[type_] = chain(idle, unused)
        self._taken.add(number := next(self._of_type[type_]))
        return number
