"""The past in the table of a plan that was planned anew. `report/past_rows.py` writes it."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from dant.formats.plans.table_times import (
    Pauses,
    TimeColumns,
    column_named,
    planned_route,
    vehicle_number,
)
from dant.formats.stated_plan import StatedPlan
from dant.model.record import TIME_NOISE, Call, Ending, Hold, RouteRecord, State
from dant.phrasing import listed, quoted
from dant.report.past_rows import (
    DELAYED,
    ENDS,
    GOODS_ON,
    HELD,
    LEAVES,
    LEFT,
    NOW,
    ON_BOARD,
    STATUS,
    STRANDED,
)
from dant.tables.headings.table import Table
from dant.tables.values.ids import IdIndex

_FIXED = tuple(state.value for state in State if state)
_ENDINGS = tuple(ending.value for ending in Ending if ending)
_OF_A_VEHICLE = LEFT, LEAVES, ENDS, HELD, DELAYED, *_ENDINGS
_STATUSES = *_FIXED, ON_BOARD, STRANDED, *_OF_A_VEHICLE, NOW


def past_in(table: Table, columns: TimeColumns, index: IdIndex, doubts: list[str]) -> "Past | None":
    """In a table without a row `now`, a column `status` is the order's own."""
    if (column := column_named(table, STATUS)) is None:
        return None
    statuses = [text.lower() for text in table.column_texts(column)]
    unnamed = {status for status, id_ in zip(statuses, table.cells("id"), strict=True) if id_ == ""}
    if unnamed.isdisjoint((NOW, *_OF_A_VEHICLE)):
        if not {State.DONE, State.FAILED}.isdisjoint(statuses) and not columns.is_carried(STATUS):
            doubts.append(
                f"the plan's column '{STATUS}' is not read; a status is a table of its own"
            )
        return None
    table.columns[STATUS] = column
    if NOW not in unnamed:
        raise table.header_error(
            f"the plan has a past, but its row with the status '{NOW}' is gone"
        )
    if (column := column_named(table, GOODS_ON)) is not None:
        table.columns[GOODS_ON] = column
    return Past(table, columns, index, statuses, doubts)


class Past:
    def __init__(
        self,
        table: Table,
        columns: TimeColumns,
        index: IdIndex,
        statuses: list[str],
        doubts: list[str],
    ) -> None:
        self._table, self._columns, self._index, self._statuses = table, columns, index, statuses
        self._ids, self._doubts = table.texts("id"), doubts
        table.faults.add(
            [row for row, status in enumerate(statuses) if status and status not in _STATUSES],
            STATUS,
            lambda row: f"{quoted(statuses[row])} is not one of {listed(_STATUSES, 20)}",
        )
        # The rows that are not among the plan's stops, and so have no stop number.
        self.others = {
            row
            for row, (status, number) in enumerate(zip(statuses, table.cells("stop"), strict=True))
            if status in (NOW, *_OF_A_VEHICLE) or (status in _FIXED and number == "")
        }
        self._now = 0.0
        # By vehicle, the rows of its fixed calls and its delays, and the others by their status.
        self._fixed: dict[int, list[int]] = defaultdict(list)
        self._delays: dict[int, list[int]] = defaultdict(list)
        self._events: dict[int, dict[str, int]] = defaultdict(dict)

    def read(self, stated: StatedPlan, rows_of: dict[int, list[int]]) -> dict[int, list[int]]:
        """Gives `stated` its `now`, goods and holds. Returns the rows of the planned calls of each
        vehicle that has any, or that has left."""
        self._sort_rows(self._table.parse("vehicle", vehicle_number, 0))
        now = self._events.pop(0)[NOW]
        stated.now = self._now = self._time(now, "start")
        stated.on_board = self._on_board()
        types, planned = self._table.texts("vehicle type"), {}
        for vehicle in sorted({*rows_of, *self._fixed, *self._events}):
            events, rows = self._events[vehicle], rows_of.get(vehicle, [])
            ahead = [row for row in rows if self._statuses[row] not in _FIXED]
            self._check(vehicle, rows, ahead)
            if ahead or LEFT in events:
                planned[vehicle] = ahead
            row = events.get(Ending.OUT_OF_SERVICE, events.get(HELD))
            if row is not None and LEFT not in events:
                until = self._time(row, "departure") if self._statuses[row] == HELD else math.inf
                stated.holds[vehicle] = Hold(types[row].removeprefix("'"), None, until)
        return planned

    def rows_of(self, vehicle: int) -> list[int]:
        """The rows that tell of the vehicle itself."""
        return list(self._events[vehicle].values())

    def timetable(
        self, vehicle: int, rows: Sequence[int], nodes: Sequence[int | None], pauses: Pauses
    ) -> RouteRecord:
        """A vehicle's whole route, given the rows of its planned calls."""
        columns, events = self._columns, self._events[vehicle]
        start, departure, load = events.get(LEFT, events.get(LEAVES)), math.nan, None
        if start is not None:
            departure, load = self._time(start, "departure"), columns.load(start)
        fixed = list(map(self._fixed_call, self._fixed[vehicle]))
        # The sheet may have been sorted.
        if any(
            call.departure > following.arrival + TIME_NOISE for call, following in pairwise(fixed)
        ):
            fixed.sort(key=lambda call: (call.arrival, call.departure))
        busy = max([departure if LEFT in events else 0.0, *(call.departure for call in fixed)])
        numbered = sum(row not in self.others for row in self._fixed[vehicle])
        route, is_intact = planned_route(
            columns, rows, nodes, pauses, clock=busy, first=numbered + 1
        )
        delays = sorted(
            (self._time(row, "start"), self._time(row, "departure"))
            for row in self._delays[vehicle]
        )
        route = replace(route, calls=(*fixed, *route.calls), delays=tuple(delays))
        if LEFT in events and load is None:
            raise self._table.error(events[LEFT], None, "the load at the departure is missing")
        if LEFT in events or is_intact:
            route = replace(route, departure=departure, load=load)
        if is_intact and ENDS in events:
            route = replace(route, end=self._time(events[ENDS], "arrival"))
        if not is_intact:
            breaks, rests = (
                tuple(span for span in spans if span[0] < busy - TIME_NOISE)
                for spans in (route.breaks, route.rests)
            )
            route = replace(route, breaks=breaks, rests=rests)
        for ending in _ENDINGS if LEFT in events else ():
            if ending in events:
                end = self._time(events[ending], "arrival")
                route = replace(route, end=end, ending=Ending(ending))
        self._doubts.extend(columns.doubts())
        return route

    def _sort_rows(self, vehicles: Sequence[int]) -> None:
        table, activities = self._table, self._table.cells("activity")
        for row, (status, vehicle) in enumerate(zip(self._statuses, vehicles, strict=True)):
            if status in _OF_A_VEHICLE and not vehicle:
                raise table.error(row, "vehicle", f"'{status}' needs a vehicle's number")
            if status == DELAYED:
                self._delays[vehicle].append(row)
            elif status in (NOW, *_OF_A_VEHICLE):
                first = self._events[0 if status == NOW else vehicle].setdefault(status, row)
                if first != row:
                    raise table.error(row, STATUS, f"{table.place(first)} has '{status}' already")
            elif status in _FIXED and vehicle and (self._ids[row] or not activities[row]):
                self._fixed[vehicle].append(row)
            elif status in (State.DONE, State.NEXT) and self._ids[row]:
                raise table.error(row, "vehicle", f"a stop that is '{status}' keeps its vehicle")

    def _check(self, vehicle: int, rows: list[int], ahead: list[int]) -> None:
        """`rows` are the vehicle's stops in driving order, and `ahead` the planned ones."""
        table, events, fixed = self._table, self._events[vehicle], self._fixed[vehicle]
        ended = [events[ending] for ending in _ENDINGS if ending in events]
        if LEFT not in events and (rest := [*fixed, *ended[: Ending.FINISHED in events]]):
            cause = f"this is past, but vehicle {vehicle} has no row with the status '{LEFT}'"
            raise table.error(rest[0], STATUS, cause)
        if LEFT in events and not (fixed or ended):
            cause = f"vehicle {vehicle} has left, but no row says where it is"
            raise table.error(events[LEFT], STATUS, cause)
        if ahead and ended:
            cause = f"vehicle {vehicle} is {self._statuses[ended[0]]}, and takes no further stop"
            raise table.error(ahead[0], "vehicle", cause)
        if ahead and rows[-len(ahead) :] != ahead:
            self._doubts.append(
                f"{table.place(ahead[0])} of the plan stands above a stop that is past or next;"
                f" vehicle {vehicle} goes there afterwards"
            )

    def _time(self, row: int, heading: str) -> float:
        time = self._columns.times(row)[("arrival", "start", "departure").index(heading)]
        if math.isnan(time):
            cause = f"'{self._statuses[row]}' needs a time in the column '{heading}'"
            raise self._table.error(row, None, cause)
        return time

    def _fixed_call(self, row: int) -> Call:
        node = self._index.find(self._ids[row]) if self._ids[row] else None
        call = self._columns.call(row, node)._replace(state=State(self._statuses[row]))
        if math.isnan(call.arrival + call.start + call.departure) or call.load is None:
            cause = f"a stop that is '{call.state}' needs its three times and its load"
            raise self._table.error(row, None, cause)
        if call.state in (State.DONE, State.FAILED) and call.start > self._now + TIME_NOISE:
            cause = f"this is after now, so it cannot be '{call.state}'; report news with --status"
            raise self._table.error(row, "start", cause)
        return call

    def _on_board(self) -> dict[str, int]:
        carriers = self._table.parse(GOODS_ON, vehicle_number, 0)
        return {
            self._columns.id(row, self._index.find(self._ids[row])): vehicle
            for row, vehicle in enumerate(carriers)
            if vehicle
        }
