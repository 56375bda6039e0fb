"""The rows of a status table put together, and held against each other and against the plan."""

from collections.abc import Iterable
from typing import Any, Literal, cast

from dant.formats.status.places import Stops
from dant.formats.status.roles import AT, DONE, LATE, OF_A_STOP, ON_TIME, OUT_OF_SERVICE
from dant.formats.status.rows import StatusRow
from dant.formats.status.vehicles import Vehicles
from dant.model.instance import Instance, earliest_departure
from dant.model.record import State
from dant.model.status import DayStatus, StopStatus, VehicleStatus
from dant.phrasing import quoted
from dant.tables.headings.table import Table

_MOST_MINUTES_EARLY = 60


class _Facts:
    """What the rows say of one stop or vehicle, and which row first said each thing."""

    def __init__(self) -> None:
        self.values: dict[str, Any] = {}
        self.rows: dict[str, int] = {}

    def times(self) -> list[float]:
        """A stop's start and end, as far as they are reported."""
        return [self.values[name] for name in ("start", "time") if name in self.values]


class News:
    """Adds what cannot be true to the table's faults."""

    def __init__(
        self,
        table: Table,
        instance: Instance,
        stops: Stops,
        vehicles: Vehicles,
        now: float,
        doubts: list[str],
    ) -> None:
        self._table, self._instance, self._now, self._doubts = table, instance, now, doubts
        self._stops, self._vehicles, self._shown = stops, vehicles, instance._time
        self._of_stop: dict[str, _Facts] = {}
        self._of_vehicle: dict[int, _Facts] = {}

    def status(self, reports: Iterable[StatusRow]) -> DayStatus:
        for report in reports:
            if report.vehicle is None:
                continue
            if report.id is not None and report.state in OF_A_STOP:
                self._add_stop(report.id, report)
            else:
                self._add_vehicle(report.vehicle, report)
        for id_, facts in self._of_stop.items():
            self._check_stop(id_, facts)
        for pickup, delivery, _ in self._instance.shipments:
            self._check_shipment(str(self._instance.ids[pickup]), str(self._instance.ids[delivery]))
        return DayStatus(
            {id_: _stop_status(facts) for id_, facts in self._of_stop.items()},
            {
                number: self._vehicle_status(number, facts)
                for number, facts in self._of_vehicle.items()
                if facts.values
            },
        )

    def _fault(self, row: int, role: str | None, cause: str) -> None:
        self._table.faults.add([row], role, cause)

    def _note(self, facts: _Facts, row: int, subject: str, stated: dict[str, Any]) -> None:
        for name, value in stated.items():
            if value is not None:
                first = facts.rows.setdefault(name, row)
                if facts.values.setdefault(name, value) != value:
                    place = self._table.place(first)
                    self._fault(row, None, f"{place} gives {subject} another {name}; keep one")

    def _require_past(self, row: int, role: str, time: float | None, way: str) -> None:
        if time is not None and time > self._now:
            cause = f"{self._shown(time)} is after now, which is {self._shown(self._now)}"
            self._fault(row, role, f"{cause}; {way}")

    def _add_stop(self, id_: str, report: StatusRow) -> None:
        stated = {"status": report.state, "start": report.start, "time": report.time}
        for role, time in ("start", report.start), ("time", report.time):
            self._require_past(report.row, role, time, "report only what has happened")
        self._note(self._of_stop.setdefault(id_, _Facts()), report.row, quoted(id_), stated)

    def _add_vehicle(self, number: int, report: StatusRow) -> None:
        row, name, time = report.row, f"vehicle {number}", report.time
        place = report.id or report.point
        stated: dict[str, Any] = {"place": place, "delay": report.delay}
        if report.state == OUT_OF_SERVICE:
            self._require_past(row, "time", time, "for a later end, shorten the vehicle's shift")
            stated |= {"status": OUT_OF_SERVICE, "time of failure": time}
        elif number in self._vehicles.out_of_service and not self._is_return(number, report):
            cause = f"the plan has {name} out of service, so it cannot be {quoted(report.state)}"
            way = "its position" if number in self._vehicles.with_route else "when it can leave"
            self._fault(row, None, f"{cause}; if it is repaired, give {way}")
        elif report.state == ON_TIME:
            stated["delay"] = 0.0
        elif time is None or time >= self._now:
            stated["time"] = time
        else:
            self._refuse_past_time(report, time)
        if number not in self._vehicles.with_route:
            self._check_idle(name, report)
            stated["delay"] = None
        self._note(self._of_vehicle.setdefault(number, _Facts()), row, name, stated)

    def _is_return(self, number: int, report: StatusRow) -> bool:
        """Whether a row says enough to put a vehicle back into service."""
        if number in self._vehicles.with_route:
            return bool(report.id or report.point)
        return report.time is not None

    def _refuse_past_time(self, report: StatusRow, time: float) -> None:
        """A time that is over holds no vehicle back. That is a fault if the row says no more."""
        cause = (
            f"the time says when the vehicle can drive on, but {self._shown(time)} is before now,"
            f" which is {self._shown(self._now)}"
        )
        if report.delay is None and not (report.id or report.point):
            self._fault(report.row, "time", f"{cause}; give its delay")
        else:
            self._doubts.append(f"{self._table.place(report.row, 'time')}: {cause}; it is ignored")

    def _check_idle(self, name: str, report: StatusRow) -> None:
        cause = f"{name} has no route in the plan"
        if report.state == AT or report.id or report.point:
            self._fault(report.row, None, f"{cause}, so it starts where the fleet says")
        elif report.state == LATE and report.time is None and report.delay:
            self._fault(report.row, "delay", f"{cause}; give the time when it can leave")
        elif report.delay:
            self._doubts.append(f"{self._table.place(report.row, 'delay')}: ignored, as {cause}")

    def _check_stop(self, id_: str, facts: _Facts) -> None:
        if not (times := facts.times()):
            return
        if times[0] > times[-1]:
            start, end = map(self._shown, times)
            cause = f"service began at {start}, but the vehicle was finished at {end}"
            self._fault(facts.rows["start"], "start", cause)
        number = self._stops.planned[id_][0]
        vehicle = self._of_vehicle.get(number, _Facts())
        self._require_working_hours(id_, facts, number)
        if times[0] > (failure := vehicle.values.get("time of failure", times[0])):
            self._fault(
                facts.rows["status"],
                None,
                f"{quoted(id_)} is {facts.values['status']} at {self._shown(times[0])}, but"
                f" {self._table.place(vehicle.rows['time of failure'])} has vehicle {number} out"
                f" of service since {self._shown(failure)}",
            )

    def _require_working_hours(self, id_: str, facts: _Facts, number: int) -> None:
        """A driver may start a little early. More than that is a slip, such as 1:10 for 13:10."""
        instance, type_ = self._instance, self._vehicles.with_route.get(number)
        if type_ is None or not instance.clock_times:
            return
        opens, role = (
            earliest_departure(instance, type_),
            "start" if "start" in facts.rows else "time",
        )
        if (time := facts.times()[0]) < opens - _MOST_MINUTES_EARLY:
            cause = f"vehicle {number} cannot leave before {self._shown(opens)}"
            self._fault(
                facts.rows[role], role, f"{quoted(id_)} has {self._shown(time)}, but {cause}"
            )

    def _check_shipment(self, pickup: str, delivery: str) -> None:
        delivered, picked = self._of_stop.get(delivery), self._of_stop.get(pickup)
        if not delivered or delivered.values["status"] != DONE:
            return
        row, its_pickup = delivered.rows["status"], f"its pickup {quoted(pickup)}"
        if not picked:
            if (
                pickup in self._stops.planned
                and self._stops.planned[pickup][1].state == State.FAILED
            ):
                self._fault(row, None, f"{quoted(delivery)} is done, but {its_pickup} has failed")
            return
        place, state = self._table.place(picked.rows["status"]), picked.values["status"]
        if state != DONE:
            self._fault(
                row, None, f"{quoted(delivery)} is done, but {place} has {its_pickup} as {state}"
            )
        elif delivered.times() and picked.times() and delivered.times()[0] < picked.times()[-1]:
            self._fault(row, None, f"{quoted(delivery)} is done before {its_pickup} in {place}")

    def _vehicle_status(self, number: int, facts: _Facts) -> VehicleStatus:
        values, place = facts.values, facts.values.get("place")
        type_ = self._vehicles.type_if_new(number)
        if "status" not in values:
            at, point = (place, None) if isinstance(place, str) else (None, place)
            return VehicleStatus(
                False, values.get("delay", 0.0), values.get("time"), at, point, type_
            )
        self._doubts.extend(
            f"{self._table.place(facts.rows[name])}: the {name} is ignored, as vehicle {number} is"
            f" {OUT_OF_SERVICE}"
            for name in ("place", "delay", "time")
            if values.get(name)
        )
        return VehicleStatus(out_of_service=True, time=values.get("time of failure"), type=type_)


def _stop_status(facts: _Facts) -> StopStatus:
    state = cast(Literal["done", "failed", "open"], facts.values["status"])
    return StopStatus(state, facts.values.get("start"), facts.values.get("time"))
