"""The rows of a plan that was planned anew, which tell its past as well as its future."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from dant.model.record import Call, Ending, Load, Record, RouteRecord, State
from dant.report.pauses import BREAK, REST

# Headings.
STATUS, GOODS_ON, EXACT = "status", "goods on", "exact times"
# The statuses that are no `State` of a call and no `Ending` of a route.
NOW, LEFT, LEAVES, ENDS, HELD, DELAYED = "now", "left", "leaves", "ends", "held", "delayed"
ON_BOARD, STRANDED = "on board", "stranded"


class Entry(NamedTuple):
    """A row of one vehicle."""

    status: str
    # The arrival, the start and the departure.
    times: tuple[float | None, float | None, float | None]
    load: Load | None = None
    call: Call | None = None
    # `BREAK` or `REST`.
    pause: str = ""


def entries(record: Record) -> Iterator[tuple[int, str, list[Entry]]]:
    """Each vehicle with a route or a hold, its type's label, and its rows in their order."""
    routes = {route.vehicle: route for route in record.routes}
    for vehicle in sorted({*routes, *record.holds}):
        found, label = [], ""
        if hold := record.holds.get(vehicle):
            label, is_out = hold.type_label, hold.until == math.inf
            status = Ending.OUT_OF_SERVICE.value if is_out else HELD
            found.append(Entry(status, (None, None, None if is_out else hold.until)))
        if route := routes.get(vehicle):
            label = route.type_label
            found += _with_pauses(route, record)
        yield vehicle, label, found


def goods_status(record: Record) -> dict[str, str]:
    """By id, the status of each stop whose goods are on a vehicle."""
    return dict.fromkeys(record.on_board, ON_BOARD) | dict.fromkeys(record.stranded, STRANDED)


def _with_pauses(route: RouteRecord, record: Record) -> Iterator[Entry]:
    pauses = [(*span, BREAK) for span in route.breaks] + [(*span, REST) for span in route.rests]
    pauses += [(*span, "") for span in route.delays]
    pauses.sort(reverse=True)

    def pauses_before(time: float) -> Iterator[Entry]:
        while pauses and (pauses[-1][0] < time or pauses[-1][1] <= time):
            start, end, kind = pauses.pop()
            is_past = route.has_left and start < (record.now or 0)
            status = State.DONE.value * is_past if kind else DELAYED
            yield Entry(status, (None, start, end), pause=kind)

    yield from pauses_before(route.departure)
    yield Entry(LEFT if route.has_left else LEAVES, (None, None, route.departure), route.load)
    for call in route.calls:
        yield from pauses_before(call.start)
        status = call.state.value or ON_BOARD * (call.id in record.on_board)
        yield Entry(status, (call.arrival, call.start, call.departure), call.load, call)
    yield from pauses_before(route.end)
    yield Entry(route.ending.value or ENDS, (route.end, None, None))
    yield from pauses_before(math.inf)
