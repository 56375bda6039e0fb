"""Which goods a vehicle has on board."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import takewhile

import numpy as np

from dant.model.instance import Instance
from dant.model.problem import Problem
from dant.model.record import Call, Record, RouteRecord, State
from dant.phrasing import listed


def loaded_at_depot(problem: Problem) -> list[bool]:
    """By node, whether its trip must bring something from the depot."""
    released = False if problem.releases is None else problem.releases > 0
    loaded = (problem.demands.sum(axis=1) > 0) | released
    loaded[[node for shipment in problem.shipments for node in shipment]] = False
    return list(loaded.tolist())


def trip_in_progress(ahead: Sequence[Call], depots: int) -> list[Call]:
    """The stops before the next reload. The calls `ahead` may include some that were skipped."""
    stops = [call for call in ahead if call.node is not None and call.state != State.PASSED]
    in_planned_order = sorted(stops, key=lambda call: call.start)
    return list(takewhile(lambda call: not call.is_at_depot(depots), in_planned_order))


def doubts_on_growth(
    problem: Problem, routes: Sequence[RouteRecord], on_board: Mapping[str, int]
) -> Iterator[str]:
    """A warning for each vehicle with less on board than its stops now get."""
    vehicles = set(on_board.values())
    for route in (route for route in routes if route.vehicle in vehicles):
        orders = _grown_orders(problem, route)
        if grown := [id_ for id_ in orders if on_board.get(id_) == route.vehicle]:
            yield (
                f"vehicle {route.vehicle} has left with less than is now ordered for"
                f" {listed(grown)}; give the rest an order of its own"
            )


def _grown_orders(problem: Problem, route: RouteRecord) -> Iterator[str]:
    """The stops that now get more than the route's plan loaded for them."""
    calls = [(at, call) for at, call in enumerate(route.calls) if call.is_served]
    rows, nodes = [at for at, _ in calls], np.array([call.node for _, call in calls], np.intp)
    loads = np.array([route.load, *(call.load for call in route.calls)])
    before, after, ordered = loads[rows], loads[1:][rows], problem.demands[nodes]
    loaded = before - after + (0 if problem.collections is None else problem.collections[nodes])
    has_grown = ((ordered > 0) & (ordered > loaded + 1e-6 * (1 + before))).any(axis=1)
    return (calls[at][1].id for at in np.flatnonzero(has_grown))


def with_goods_on_board(instance: Instance, record: Record) -> Record:
    """Adds the shipments that are picked up to the goods on board, and drops what is delivered."""
    visits = {
        call.id: (call, route.vehicle)
        for route in record.routes
        for call in route.fixed
        if call.state != State.PASSED
    }
    on_board = dict(record.on_board)
    for pickup, delivery, _ in instance.shipments:
        call, vehicle = visits.get(str(instance.ids[pickup]), (None, 0))
        on_board.pop(str(instance.ids[delivery]), None)
        if call is not None and call.is_served:
            on_board[str(instance.ids[delivery])] = vehicle
    return replace(record, on_board={id_: k for id_, k in on_board.items() if id_ not in visits})
