"""The times, loads and positions that a plan's table states, and a route's timetable from them."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import Any

from dant.errors import warn
from dant.model import limits
from dant.model.instance import Instance
from dant.model.reading import minute_of
from dant.model.record import Call, RouteRecord, Span
from dant.phrasing import DAY_MINUTES, listed, quoted
from dant.report.past_rows import EXACT
from dant.report.pauses import BREAK, REST
from dant.report.stop_rows import LEFT_AT, TIMES, UNSERVED, axes, by_kind
from dant.tables import vocabulary
from dant.tables.headings.table import Table
from dant.tables.values import cells, times
from dant.tables.values.ids import escape_formula
from dant.tables.values.named_days import named_minutes

# The row and the kind of each break and rest.
Pauses = Sequence[tuple[int, str]]

_TIMES = TIMES[:3]
# The cells of a column from which its rounding is judged.
_SAMPLE = 50
# A workbook shows numbers with two decimals, and keeps no more when it is saved as text.
_TWO_DECIMALS = 0.005


def vehicle_number(cell: Any) -> int:
    """0 for an unserved stop."""
    if str(cell).lower() == UNSERVED:
        return 0
    number = cells.number(cell, None)
    if not (number.is_integer() and number >= 1):
        raise cells.CellError(f"{number:g} is not a vehicle's number")
    return int(number)


def column_named(table: Table, heading: str) -> int | None:
    """The first such column. A later one is the order's own."""
    wanted = vocabulary.joined(heading)
    return next((at for at, h in enumerate(table.header) if vocabulary.joined(h) == wanted), None)


class TimeColumns:
    """Keeps the cells as they are until a timetable is asked for. A cell that cannot be parsed
    counts as not stated."""

    def __init__(self, table: Table, instance: Instance) -> None:
        self._instance, self._loads = instance, by_kind(instance, "load after")
        self._axes = () if instance.coordinates is None else axes(instance)
        self._demands, self._collections = (by_kind(instance, h) for h in ("demand", "collect"))
        amounts = *self._loads, *self._demands, *self._collections
        found = {
            h: column_named(table, h) for h in (*_TIMES, *amounts, *self._axes, EXACT, LEFT_AT)
        }
        found |= {role: table.columns.get(role) for role in ("start", "stop", "id", "activity")}
        self._cells = {heading: table.data[at] for heading, at in found.items() if at is not None}
        self._is_text = bool(table.grid.delimiter)
        self._minute = minute_of(instance.reading)
        # Whether dant wrote the table, so that its stop numbers ran from 1 without a gap.
        self._is_own = "vehicle type" in table and self._cells.keys() >= {*_TIMES, "stop"}
        self._unreadable: list[str] = []

    @property
    def rounding(self) -> float:
        """How far the stated times may be from the true ones."""
        if EXACT in self._cells:
            return 0.0
        moments = []
        for heading in _TIMES:
            for cell in islice(filter(None, self._cells.get(heading, ())), _SAMPLE):
                with suppress(cells.CellError):
                    moments.append(_moment(self._instance, cell))
        if clocks := [moment.value for moment in moments if moment.kind == times.CLOCK]:
            in_minutes = all(abs(value - round(value)) < 1e-6 for value in clocks)
            return self._minute * (0.5 if in_minutes else 0.5 / 60) + 1e-6
        largest = max((moment.value for moment in moments), default=0)
        is_short = all(moment.value == round(moment.value, 2) for moment in moments)
        return 1e-11 * largest + (_TWO_DECIMALS if is_short and largest else 0)

    @property
    def is_without_traffic(self) -> bool:
        """Whether dant wrote the table for a day without traffic."""
        return self._is_own and self._cells.keys().isdisjoint((LEFT_AT, EXACT))

    def route_departure(self, row: int) -> float:
        return self._parsed(row, LEFT_AT, partial(stated_time, self._instance))

    def is_carried(self, heading: str) -> bool:
        """Whether the orders have such a column themselves."""
        return vocabulary.joined(heading) in map(vocabulary.joined, self._instance.attributes)

    def id(self, row: int, node: int | None) -> str:
        if node is not None:
            return str(self._instance.ids[node])
        text = cells.text(self._cells["id"][row])
        return text[1:] if self._is_text and escape_formula(text[1:]) == text else text

    def times(self, row: int) -> list[float]:
        """The arrival, the start and the departure. An exact time holds unless its cell was
        changed."""
        exact = [math.nan] * len(_TIMES)
        with suppress(ValueError):
            written = self._cells[EXACT][row] if EXACT in self._cells else ""
            exact[0], exact[1], exact[2] = map(float, cells.text(written).split())
        found = []
        for heading, time in zip(_TIMES, exact, strict=True):
            shown = self._parsed(row, heading, partial(stated_time, self._instance))
            if self._instance.clock_times:
                # A spreadsheet cuts the seconds off, and dant rounds them.
                agrees = -1 < shown - time <= 0.5 + 1e-6
            else:
                agrees = abs(shown - time) <= _TWO_DECIMALS + 1e-11 * shown
            found.append(time if agrees and time >= 0 else shown)
        return found

    def load(self, row: int) -> tuple[float, ...] | None:
        return self._numbers(row, self._loads)

    def load_before(self, row: int) -> tuple[float, ...] | None:
        """From the order as the row has it, which may since have changed or been cancelled. No
        column has the amount of a shipment."""
        after, delivered = self.load(row), self._numbers(row, self._demands)
        activity = self._cells["activity"][row] if "activity" in self._cells else "stop"
        if after is None or delivered is None or activity != "stop":
            return None
        collected = self._numbers(row, self._collections) or (0.0,) * len(after)
        return tuple(
            max(a + d - c, 0.0) for a, d, c in zip(after, delivered, collected, strict=True)
        )

    def call(self, row: int, node: int | None) -> Call:
        point = self._numbers(row, self._axes)
        arrival, start, departure = self.times(row)
        return Call(self.id(row, node), node, point, arrival, start, departure, self.load(row))

    def number(self, row: int) -> float:
        return self._parsed(row, "stop", _number)

    def in_order(
        self, rows: Sequence[int], nodes: Sequence[int | None], clock: float, first: int
    ) -> Iterator[Call]:
        """The calls of the rows, up to the first that was moved by hand, since the times from there
        on are stale. The route has reached `clock` and the stop number `first`."""
        for number, (row, node) in enumerate(zip(rows, nodes, strict=True), first):
            call = self.call(row, node)
            stated = [
                self.after_midnight(time, max(clock, self._opens(node))) for time in call.times
            ]
            known = [clock, *(time for time in stated if not math.isnan(time))]
            is_moved = self._is_own and self.number(row) != number
            if is_moved or min(known) < clock - self._minute:
                return
            clock = max(known)
            yield call._replace(arrival=stated[0], start=stated[1], departure=stated[2])

    def after_midnight(self, time: float, earliest: float) -> float:
        """People write 00:20 where dant writes 24:20."""
        if not self._instance.clock_times or self._is_own or not time < earliest - DAY_MINUTES / 2:
            return time
        return time + DAY_MINUTES * round((earliest - time) / DAY_MINUTES)

    def spans(self, pauses: Pauses, kind: str, earliest: float = 0.0) -> tuple[Span, ...]:
        """The pauses of one kind in their order, or none unless all have their times."""
        stated = (self.times(row)[1:] for row, its_kind in pauses if its_kind == kind)
        found = [
            (self.after_midnight(a, earliest), self.after_midnight(b, earliest)) for a, b in stated
        ]
        return tuple(sorted(found)) if all(start <= end for start, end in found) else ()

    def doubts(self) -> Iterator[str]:
        """Tells of the cells that could not be parsed since it was last asked."""
        unreadable, self._unreadable = list(dict.fromkeys(self._unreadable)), []
        if unreadable:
            yield f"cells of the plan that cannot be read are ignored: {listed(unreadable)}"

    def _opens(self, node: int | None) -> float:
        windows = self._instance.time_windows
        return 0.0 if node is None or windows is None else float(windows[node].flat[0])

    def _numbers(self, row: int, headings: Sequence[str]) -> tuple[float, ...] | None:
        found = tuple(self._parsed(row, heading, _number) for heading in headings)
        return found if found and not math.isnan(sum(found)) else None

    def _parsed(self, row: int, heading: str, parse: Callable[[Any], float]) -> float:
        cell = self._cells[heading][row] if heading in self._cells else ""
        try:
            return math.nan if cell == "" else parse(cell)
        except cells.CellError:
            self._unreadable.append(f"{quoted(cell)} under {quoted(heading)}")
            return math.nan


def stated_time(instance: Instance, cell: Any) -> float:
    moment = _moment(instance, cell)
    return moment.value * (minute_of(instance.reading) if moment.kind == times.CLOCK else 1)


def _mark(cell: Any) -> str:
    """A plan's numbers have no separator of thousands."""
    return "," if isinstance(cell, str) and "," in cell else "."


def _number(cell: Any) -> float:
    if not abs(value := cells.number(cell, _mark(cell))) < limits.MAGNITUDE:
        raise cells.CellError("too large")
    return value


def _moment(instance: Instance, cell: Any) -> times.Moment:
    # A workbook that is saved as text has its moments as they were shown.
    if (minutes := named_minutes(cell, instance._days)) is not None:
        return times.Moment(times.CLOCK, minutes)
    moment = times.moment(cell, _mark(cell))
    if moment.kind == times.DATE or not 0 <= moment.value < limits.MAGNITUDE:
        raise cells.CellError("no time")
    return moment


def planned_route(
    columns: TimeColumns,
    rows: Sequence[int],
    nodes: Sequence[int | None],
    pauses: Pauses,
    *,
    clock: float = 0.0,
    first: int = 1,
) -> tuple[RouteRecord, bool]:
    """The rows as a route, and whether they are in the order that their times and numbers have. If
    not, the route states no loads, and no times from the first moved row on."""
    calls = list(columns.in_order(rows, nodes, clock, first))
    earliest = next((t for call in calls for t in call.times if not math.isnan(t)), clock)
    breaks, rests = (columns.spans(pauses, kind, earliest) for kind in (BREAK, REST))
    route = RouteRecord(
        vehicle=0, type_label="", type=None, calls=tuple(calls), breaks=breaks, rests=rests
    )
    if len(calls) == len(rows):
        return route, True
    moved = zip(rows[len(calls) :], nodes[len(calls) :], strict=True)
    calls = [call._replace(load=None) for call in calls]
    calls += [columns.call(row, node).place for row, node in moved]
    return replace(route, calls=tuple(calls)), False


def timetable(
    columns: TimeColumns, rows: Sequence[int], nodes: Sequence[int | None], pauses: Pauses
) -> RouteRecord:
    """A route of a plan without a past."""
    route, is_intact = planned_route(columns, rows, nodes, pauses)
    if is_intact:
        departure = columns.route_departure(rows[0])
        route = replace(route, departure=departure, load=columns.load_before(rows[0]))
    else:
        route = replace(route, breaks=(), rests=())
    for doubt in columns.doubts():
        warn(doubt)
    return route
