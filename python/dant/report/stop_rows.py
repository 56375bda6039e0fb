"""What the drivers' sheets, the CSV file and the GeoJSON points say of each stop."""

import math
from collections.abc import Collection, Iterator, Mapping
from itertools import chain, count
from typing import Any

from dant.model.arrays import Floats
from dant.model.fleet import labels
from dant.model.instance import Instance
from dant.model.plan import Plan
from dant.model.record import Record, State
from dant.report.changes import marks
from dant.report.delays import lateness, may_be_late
from dant.report.past_rows import EXACT, GOODS_ON, NOW, STATUS, Entry, entries, goods_status
from dant.report.pauses import may_rest, pauses
from dant.tables.headings.matching import key

TIMES = "arrival", "start", "departure", "window start", "window end", "slack"
UNSERVED = "unserved"
LATENESS = "lateness"
# In traffic, a route's departure does not follow from its first stop and the usual times.
LEFT_AT = "route departure"
CHANGE = "change"

# The cells, after the node if the row is that of a stop on the plan's routes or of an unserved one.
Row = tuple[int | None, list[Any]]


def by_kind(instance: Instance, heading: str) -> list[str]:
    """The headings of an amount: one for each kind of load."""
    names = instance.load_names
    return [f"{heading}: {name}" for name in names] if len(names) > 1 else [heading]


def set_apart(heading: str, headings: Collection[str]) -> str:
    """A new heading for a column of the orders whose own has a meaning in the plan."""
    while heading in headings:
        heading = f"order's {heading}"
    return heading


def activities(instance: Instance) -> list[str] | None:
    """What happens at each node, unless it is a delivery at every stop."""
    special = any(vehicle.breaks or vehicle.reload_depots for vehicle in instance.fleet)
    if not (special or instance.shipments or may_rest(instance)):
        return None
    found = ["reload"] * instance.depots + ["stop"] * instance.customers
    for pickup, delivery, _ in instance.shipments:
        found[pickup] = f"pickup for {instance.ids[delivery]}"
        found[delivery] = f"delivery from {instance.ids[pickup]}"
    return found


def stop_rows(plan: Plan, *, to_read_back: bool = False) -> tuple[list[str], Iterator[Row]]:
    """The header and the rows. Unserved customers come last, and empty cells are None. Columns that
    few plans need come after all others.

    For a plan that was planned anew, `to_read_back` adds what only a reader of the table needs: the
    exact times, and rows for `now` and for each vehicle's departure, ending and hold.
    """
    layout = _Layout(plan, has_exact_times=to_read_back)
    if plan._past is None:
        return layout.header, chain(_planned_rows(plan, layout), _unserved_rows(plan, layout))
    return layout.header, _rows_with_past(plan, plan._past, layout, to_read_back=to_read_back)


class _Layout:
    """The columns of a plan's rows."""

    def __init__(self, plan: Plan, *, has_exact_times: bool) -> None:
        instance, past, self._marks = plan.instance, plan._past, marks(plan)
        known, further = _of_the_orders(instance)
        first = ["vehicle", "vehicle type", "stop", "id", *[STATUS] * bool(past), *TIMES[:3]]
        first += by_kind(instance, "load after")
        last = [*further]
        if past and "activity" not in last and any(r.breaks or r.rests for r in past.routes):
            last.append("activity")
        last += ["slack"] * (instance.time_windows is not None)
        last += ["reason"] * bool(plan.unserved) + [LATENESS] * may_be_late(instance)
        if past:
            last += [GOODS_ON] * bool(past.on_board) + [EXACT] * has_exact_times
        elif has_exact_times and instance._traffic:
            last.append(LEFT_AT)
        last += [CHANGE] * bool(self._marks)
        taken = set(map(key, [*first, *known, *last]))
        carried = list(instance.attributes)
        for at, name in enumerate(carried):
            if key(name) in taken:
                carried[at] = set_apart(name, carried)
        self.header = [*first, *known, *carried, *last]
        self._first, self._rest = len(first), len(last) - len(further)
        self._columns = [*known.values(), *instance.attributes.values(), *further.values()]
        self._at = {name: at for at, name in enumerate(known, len(first))}
        self._at |= {name: at for at, name in enumerate(last, len(self.header) - len(last))}

    def row(self, node: int | None, first: list[Any], cells: Mapping[str, Any]) -> Row:
        """`first` has the leading cells, and `cells` has others by their headings."""
        first += [None] * (self._first - len(first))
        of_the_order = (None if node is None else column[node] for column in self._columns)
        found = [*first, *of_the_order, *[None] * self._rest]
        for name, value in cells.items():
            if name in self._at:
                found[self._at[name]] = value
        if node in self._marks:
            found[-1] = self._marks[node]
        return node, found


def _verdicts(plan: Plan) -> Iterator[dict[str, Any]]:
    """The slack and the lateness of each stop, over all routes in a row."""
    slacks, late = chain.from_iterable(plan.slacks), lateness(plan).round(9).tolist()
    for slack, amount in zip(slacks, late, strict=True):
        yield {"slack": _bound(round(slack, 9), -math.inf), LATENESS: amount}


def _planned_rows(plan: Plan, layout: _Layout) -> Iterator[Row]:
    names, verdicts = labels(plan.instance.fleet), _verdicts(plan)
    has_kinds = len(plan.instance.load_names) > 1
    for trip, index, paused in zip(plan.trips, plan.vehicle_types, pauses(plan), strict=True):
        vehicle = trip.vehicle, names[index]
        for at in range(len(trip.visits) + 1):
            for _, start, end, kind in (pause for pause in paused if pause.after == at):
                yield layout.row(None, [*vehicle, None, None, None, start, end], {"activity": kind})
            if at < len(trip.visits):
                node, *visit, load = trip.visits[at]
                first = [*vehicle, at + 1, *visit, *(load if has_kinds else [load])]
                left = {} if at else {LEFT_AT: trip.departure}
                yield layout.row(node, first, next(verdicts) | left)


def _unserved_rows(plan: Plan, layout: _Layout) -> Iterator[Row]:
    for node, reason in plan.reasons.items():
        yield layout.row(node, [UNSERVED, None, None, plan.instance.ids[node]], {"reason": reason})


def _rows_with_past(
    plan: Plan, past: Record, layout: _Layout, *, to_read_back: bool
) -> Iterator[Row]:
    ids, verdicts, listed = plan.instance.ids, _verdicts(plan), set(plan._vehicles)

    def row(vehicle: int | None, label: str, stop: int | None, entry: Entry) -> Row:
        """Only a call with a `stop` number is among the plan's routes."""
        call, id_, cells = entry.call, None, dict[str, Any]()
        if call:
            id_ = call.id or None if call.node is None else ids[call.node]
            cells = next(verdicts) if stop else {}
            cells |= zip(axes(plan.instance), call.point or (), strict=False)
            cells[GOODS_ON] = None if call.state else past.on_board.get(call.id)
        if entry.pause:
            cells["activity"] = entry.pause
        if times := [time for time in entry.times if time is not None]:
            exact = (times[0] if time is None else time for time in entry.times)
            cells[EXACT] = " ".join(repr(float(time)) for time in exact)
        first = [vehicle, label or None, stop, id_, entry.status or None, *entry.times]
        return layout.row(
            call.node if call and stop else None, [*first, *(entry.load or ())], cells
        )

    if to_read_back:
        yield row(None, "", None, Entry(NOW, (None, past.now, None)))
    for vehicle, label, found in entries(past):
        numbers = count(1)
        for entry in found:
            if to_read_back or entry.call or entry.pause:
                is_listed = entry.call and entry.call.is_served and vehicle in listed
                yield row(vehicle, label, next(numbers) if is_listed else None, entry)

    status = goods_status(past)
    status |= {call.id: call.state.value for call in past.calls if call.state == State.FAILED}
    left_over = dict(past.on_board)
    for node, reason in plan.reasons.items():
        id_ = str(ids[node])
        cells = {"reason": reason, GOODS_ON: left_over.pop(id_, None)}
        yield layout.row(node, [UNSERVED, None, None, ids[node], status.get(id_)], cells)
    # Goods stay on board though their order is cancelled, or another of its group is served.
    planned = {call.id for call in past.calls if not call.state}
    for id_, vehicle in left_over.items() if to_read_back else ():
        if id_ not in planned:
            cells = {"reason": "no longer needed", GOODS_ON: vehicle}
            yield layout.row(None, [UNSERVED, None, None, id_, status[id_]], cells)


def axes(instance: Instance) -> tuple[str, str]:
    return ("latitude", "longitude") if instance.metric == "great_circle" else ("x", "y")


def _bound(time: float, least: float = 0) -> float | None:
    return time if least < time < math.inf else None


def _of_the_orders(instance: Instance) -> tuple[dict[str, list[Any]], dict[str, list[Any]]]:
    """Columns by node: those of every plan, and those of further constraints."""

    def amounts(heading: str, values: Floats) -> dict[str, list[Any]]:
        columns = values.reshape(len(instance.ids), -1).T.tolist()
        return dict(zip(by_kind(instance, heading), columns, strict=True))

    known = amounts("demand", instance.demands)
    further: dict[str, list[Any]] = {}
    if instance.time_windows is not None:
        windows = instance.time_windows.reshape(len(instance.ids), -1, 2)
        for index in range(windows.shape[1]):
            repeated = (
                (windows[:, index] == windows[:, index - 1]).all(axis=1) & (index > 0)
            ).tolist()
            for name, column in zip(TIMES[3:5], windows[:, index].T.tolist(), strict=True):
                times = [
                    None if again else _bound(t) for t, again in zip(column, repeated, strict=True)
                ]
                (further if index else known)[f"{name} {index + 1}" if index else name] = times
    if instance.coordinates is not None:
        known |= dict(zip(axes(instance), instance.coordinates.T.tolist(), strict=False))
    if instance.collections is not None:
        further |= amounts("collect", instance.collections)
    if by_node := activities(instance):
        further["activity"] = by_node
    return known, further


def is_time(instance: Instance, heading: str) -> bool:
    # Where no stop may be late, a column of that name is the order's own.
    is_lateness = heading == LATENESS and may_be_late(instance)
    is_departure = heading == LEFT_AT and bool(instance._traffic)
    return is_lateness or is_departure or heading.rstrip(" 0123456789") in TIMES
