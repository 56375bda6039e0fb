"""What each row of a status table reports, taken by itself."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar

from dant.formats.status import moments, roles
from dant.formats.status.moments import Clock, TimeCell
from dant.formats.status.places import Positions, Stops
from dant.formats.status.roles import AT, DONE, FAILED, LATE, OF_A_STOP, OPEN, OUT_OF_SERVICE
from dant.formats.status.vehicles import Vehicles
from dant.model.instance import Instance
from dant.model.record import Point
from dant.phrasing import counted, listed, quoted
from dant.tables.columns import amounts
from dant.tables.headings.table import Table
from dant.tables.values import cells

T = TypeVar("T")

_NAMES = "vehicle", "driver"
# The roles, other than those of names and positions, that a row of each status has a use for.
_USES = {
    DONE: ("time", "start"),
    FAILED: ("time", "start"),
    OPEN: (),
    LATE: ("time", "delay"),
    AT: ("time", "delay"),
    OUT_OF_SERVICE: ("time",),
    roles.ON_TIME: (),
}


@dataclass
class StatusRow:
    row: int
    state: str
    # The stop that is reported, or the one at which the vehicle is.
    id: str | None = None
    # None only for an open stop that is on no route.
    vehicle: int | None = None
    time: float | None = None
    start: float | None = None
    delay: float | None = None
    point: Point | None = None


class _RowError(Exception):
    def __init__(self, role: str | None, cause: str) -> None:
        self.role, self.cause = role, cause


class Rows:
    """Adds the rows' faults to the table's, and their doubts to `doubts`."""

    def __init__(
        self, table: Table, instance: Instance, stops: Stops, vehicles: Vehicles, doubts: list[str]
    ) -> None:
        self._table, self._instance, self._doubts = table, instance, doubts
        self._stops, self._vehicles, self._positions = stops, vehicles, Positions(table, instance)
        self._state = partial(roles.state, ticks=roles.has_ticks(table))
        self._delay = partial(
            moments.delay,
            heading=table.label("delay"),
            mark=amounts.mark(table, "delay"),
            instance=instance,
        )
        # By role and cause, the rows whose cell is not used.
        self._unused: dict[tuple[str, str], list[int]] = defaultdict(list)

    def reports(self, now: float) -> list[StatusRow]:
        table, reports, times, silent = self._table, dict[int, StatusRow](), list[TimeCell](), []
        for row in range(len(table)):
            try:
                if report := self._report(row):
                    times += self._times(report, now)
                    reports[row] = report
                else:
                    silent.append(table.place(row))
            except _RowError as error:
                table.faults.add([row], error.role, error.cause)
        clock = Clock(table, times, self._instance, now, self._doubts)
        for cell in times:
            try:
                time, report = clock.time(cell), reports[cell.row]
                if cell.role == "time":
                    report.time = time
                else:
                    report.start = time
            except cells.CellError as error:
                table.faults.add([cell.row], cell.role, str(error))
        if silent:
            self._doubts.append(
                f"{counted(len(silent), 'row')} without a status, and so without news:"
                f" {listed(silent)}; for a stop that is not done, write {OPEN}"
            )
        for (role, cause), rows in self._unused.items():
            self._doubts.append(
                f"the column {quoted(table.heading(role))} is ignored in"
                f" {listed(list(map(table.place, rows)))}: {cause}"
            )
        return list(reports.values())

    def _cell(self, row: int, role: str) -> Any:
        """A dash stands for an empty cell."""
        cell = self._table.cells(role)[row] if role in self._table else ""
        return "" if cell == "-" else cell

    def _has(self, row: int, *any_of: str) -> bool:
        return any(self._cell(row, role) != "" for role in any_of)

    def _parsed(self, row: int, role: str, parse: Callable[[Any], T]) -> T | None:
        try:
            return parse(self._cell(row, role)) if self._has(row, role) else None
        except cells.CellError as error:
            raise _RowError(role, str(error)) from None

    def _report(self, row: int) -> StatusRow | None:
        id_ = self._parsed(row, "id", self._stops.require)
        state = self._parsed(row, "status", self._state) or self._implied_state(row, id_)
        if not state:
            return None
        report = StatusRow(row, state, id_)
        for role in "time", "start", "delay":
            if self._has(row, role) and role not in _USES[state]:
                self._unused[role, f"{quoted(state)} takes no {role}"].append(row)
        if state in OF_A_STOP:
            self._of_a_stop(report)
        else:
            self._of_a_vehicle(report)
        return report

    def _implied_state(self, row: int, id_: str | None) -> str | None:
        # Beside a column of statuses, a start alone may be the plan's own.
        if id_ and (
            self._has(row, "time") or (self._has(row, "start") and "status" not in self._table)
        ):
            return DONE
        if self._has(row, "delay"):
            return LATE
        if self._has_further_position(row, id_) and (self._has(row, *_NAMES) or not id_):
            return AT
        if not id_ and self._has(row, "time", "start"):
            raise _RowError("status", f"the status is missing: {roles.WORDS}")
        return None

    def _has_further_position(self, row: int, id_: str | None) -> bool:
        """Whether the row has a position, other than that of its stop."""
        if not self._positions.filled(row):
            return False
        with suppress(cells.CellError):
            return not (id_ and self._stops.lies_at(id_, self._positions.point(row)))
        return True

    def _of_a_stop(self, report: StatusRow) -> None:
        row, id_ = report.row, report.id
        if id_ is None:
            raise _RowError("id", f"{quoted(report.state)} needs the id of a stop")
        if self._stops.is_depot(id_):
            raise _RowError("id", f"{quoted(id_)} is a depot; a vehicle may be '{AT}' it")
        if self._has_further_position(row, id_):
            cause = f"a vehicle's position needs a row with '{AT}'"
            self._unused[self._positions.used(row)[0], cause].append(row)
        if id_ not in self._stops.planned:
            if report.state != OPEN:
                cause = f"{quoted(id_)} is on no route of the plan, so it cannot be {report.state}"
                raise _RowError("id", cause)
            return
        report.vehicle = vehicle = self._stops.planned[id_][0]
        for role in self._naming_roles(row):
            if not self._vehicles.may_mean(text := cells.text(self._cell(row, role)), vehicle):
                self._meant(row, role)
                cause = f"the plan has {quoted(id_)} on vehicle {vehicle}, not on {quoted(text)}"
                raise _RowError(role, cause)

    def _of_a_vehicle(self, report: StatusRow) -> None:
        row, state = report.row, report.state
        report.vehicle = self._vehicle(row, report.id)
        if "delay" in _USES[state]:
            report.delay = self._parsed(row, "delay", self._delay)
        if state == LATE and not self._has(row, "delay", "time"):
            cause = f"'{LATE}' needs a delay, or the time when the vehicle can drive on"
            raise _RowError("delay", cause)
        if report.id and state != AT:
            cause = f"{quoted(state)} is said of a vehicle, and not of a stop"
            self._unused["id", cause].append(row)
            report.id = None
        if report.id and self._has_further_position(row, report.id):
            self._unused[self._positions.used(row)[0], "the id tells the place"].append(row)
        elif not report.id and self._positions.filled(row):
            self._locate(report)
        elif not report.id and state == AT:
            raise _RowError(None, f"'{AT}' needs a position, or the id of a stop or a depot")

    def _locate(self, report: StatusRow) -> None:
        row, used = report.row, self._positions.used(report.row)
        if used == ["position"] and (id_ := self._stops.find(self._cell(row, "position"))):
            report.id = id_
            return
        try:
            report.point = self._positions.point(row)
        except cells.CellError as error:
            raise _RowError(used[0] if len(used) == 1 else None, str(error)) from None
        for role in self._positions.filled(row):
            if role not in used:
                self._unused[role, "other columns tell the place"].append(row)
        if self._positions.is_far(report.point):
            self._doubts.append(
                f"{self._table.place(row)}: the position is far from all stops; are its"
                " coordinates swapped?"
            )

    def _naming_roles(self, row: int) -> list[str]:
        """The roles that name the row's vehicle. Beside a vehicle, the driver may be unknown."""
        found = [role for role in _NAMES if self._has(row, role)]
        if len(found) > 1:
            try:
                self._meant(row, "driver")
            except _RowError:
                self._unused[found.pop(), "the fleet has no such driver"].append(row)
        return found

    def _meant(self, row: int, role: str) -> list[int]:
        return self._parsed(row, role, lambda cell: self._vehicles.meant_by(cells.text(cell))) or []

    def _vehicle(self, row: int, id_: str | None) -> int:
        """The vehicle that the row names, or else the one that serves its stop."""
        serving = self._stops.planned[id_][0] if id_ in self._stops.planned else None
        if not (naming := self._naming_roles(row)):
            if serving is None:
                raise _RowError("vehicle", "the vehicle is missing")
            return serving
        role, text = naming[0], cells.text(self._cell(row, naming[0]))
        found = sorted(set.intersection(*(set(self._meant(row, one)) for one in naming)))
        if not found:
            raise _RowError("driver", f"this is not the driver of the vehicle {quoted(text)}")
        if len(found) > 1:
            raise _RowError(
                role, f"several vehicles are called {quoted(text)}; give its number in the plan"
            )
        if (other := self._vehicles.namesake(text, found[0])) is not None:
            self._doubts.append(
                f"{self._table.place(row, role)}: {quoted(text)} is read as the plan's vehicle"
                f" {found[0]}; for the vehicle of that name, write {other}"
            )
        return found[0]

    def _times(self, report: StatusRow, now: float) -> Iterator[TimeCell]:
        expected = now
        if report.state in OF_A_STOP and report.id in self._stops.planned:
            planned = self._stops.planned[report.id][1].departure
            expected = now if math.isnan(planned) else min(planned, now)
        is_past = report.state not in (LATE, AT)
        found = {
            role: self._parsed(report.row, role, moments.moment)
            for role in _USES[report.state]
            if role != "delay"
        }
        for role, moment in found.items():
            if moment:
                yield TimeCell(report.row, role, moment, expected, is_past)
