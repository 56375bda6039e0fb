"""What a driver needs of a plan, for the workbook and for the page."""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple
from urllib.parse import urlencode

from dant.model.fleet import VehicleType
from dant.model.instance import Instance, route_ends
from dant.model.plan import Plan, Trip, Visit, amounts
from dant.phrasing import counted
from dant.report.contacts import Contacts
from dant.report.delays import lateness
from dant.report.drawing import degrees
from dant.report.pauses import REST, Pause, pauses
from dant.report.units import Units

# This link opens the maps app on Android and on iOS, and elsewhere a web page.
_NAVIGATION = "https://www.google.com/maps/dir/?"
_TRAVEL_MODES = {"car": "driving", "bicycle": "bicycling", "foot": "walking"}
# The most characters of an address that, once escaped, still fit a workbook's link.
_LONGEST_ADDRESS = 150


class Line(NamedTuple):
    # The stop's number, or a word such as "leave".
    stop: str
    name: str = ""
    address: str = ""
    # When to leave, when service starts, or when the vehicle is back.
    time: str = ""
    window: str = ""
    # By how much service starts late.
    late: str = ""
    load: str = ""
    remarks: str = ""
    link: str = ""


class Sheet(NamedTuple):
    vehicle: int
    title: str
    summary: str
    lines: list[Line]


def driver_sheets(plan: Plan) -> Iterator[Sheet]:
    writer = _Writer(plan.instance)
    routes = plan.trips, plan.vehicle_types, pauses(plan), plan._by_route(lateness(plan).tolist())
    for trip, index, paused, late in zip(*routes, strict=True):
        yield writer.sheet(trip, index, paused, late)


def _rest_rule(vehicle: VehicleType, units: Units) -> str:
    assert vehicle.rest
    return f"at most {units.hours(vehicle.rest[0])} of driving between rests"


class _Writer:
    def __init__(self, instance: Instance) -> None:
        self._instance, self._units, self._contacts = instance, Units(instance), Contacts(instance)
        self._points = degrees(instance)
        self._load = cache(self._describe)
        given = {"deliver": instance.demands, "collect": instance.collections}
        self._amounts = {
            verb: amounts(values.reshape(len(values), -1))
            for verb, values in given.items()
            if values is not None
        }
        self._tasks = {}
        for pickup, delivery, amount in instance.shipments:
            load = self._load(amount)
            self._tasks[pickup] = f"pick up {load} for {self._name(delivery)}".replace("  ", " ")
            self._tasks[delivery] = f"deliver {load} from {self._name(pickup)}".replace("  ", " ")

    def sheet(self, trip: Trip, index: int, paused: list[Pause], late: list[float]) -> Sheet:
        instance, units, vehicle = self._instance, self._units, trip.vehicle_type
        start, end = route_ends(instance, vehicle)
        roads = instance.reading._roads
        mode = _TRAVEL_MODES[roads.profile_of(vehicle.profile)] if roads else ""
        stops = [self._stop(visit, at + 1, mode, late[at]) for at, visit in enumerate(trip.visits)]
        leaving = self._place("leave", start, mode) if start is not None else Line("start")
        ending = self._place("return", end, mode) if end is not None else Line("end")
        lines = [
            leaving._replace(time=units.moment(trip.departure), load=self._aboard(trip.load)),
            *stops,
            ending._replace(time=units.moment(trip.end), load=self._aboard(trip.visits[-1].load)),
        ]
        for after, begins, ends, kind in reversed(paused):
            at = 0 if begins < trip.departure else after + 1 + (begins >= trip.end)
            until = f"until {units.moment(ends)}"
            remarks = _rest_rule(vehicle, units) if kind == REST else ""
            lines.insert(at, Line(kind, until, time=units.moment(begins), remarks=remarks))
        drivers = instance.reading._drivers[index : index + 1]
        informative = (
            name for name in (*drivers, vehicle.name) if name != f"vehicle {trip.vehicle}"
        )
        names = ", ".join(dict.fromkeys(filter(None, informative)))
        served = counted(sum(visit.customer >= instance.depots for visit in trip.visits), "stop")
        return Sheet(
            trip.vehicle,
            f"Vehicle {trip.vehicle}" + f": {names}" * bool(names),
            ", ".join([served, *[units.distance(trip.distance)] * bool(units.km)])
            + f", {units.moment(trip.departure)} to {units.moment(trip.end)}",
            lines,
        )

    def _stop(self, visit: Visit, number: int, mode: str, late: float) -> Line:
        instance, node = self._instance, visit.customer
        arrival, time = map(self._units.moment, (visit.arrival, visit.start))
        if node < instance.depots:
            return self._place("reload", node, mode)._replace(
                time=time, load=self._aboard(visit.load)
            )
        loads = ((verb, self._load(by_node[node])) for verb, by_node in self._amounts.items())
        task = "; ".join(f"{verb} {load}" for verb, load in loads if load)
        line = self._place(str(number), node, mode)
        remarks = [f"wait from {arrival}"] * (arrival != time) + [line.remarks]
        return line._replace(
            time=time,
            window=self._units.windows(node),
            late=self._units.excess(late) if late else "",
            load=self._tasks.get(node, task),
            remarks="; ".join(filter(None, remarks)),
        )

    def _place(self, stop: str, node: int, mode: str) -> Line:
        address = self._contacts.address(node)
        target = address[:_LONGEST_ADDRESS]
        if self._points is not None:
            north, east = self._points[node]
            target = f"{north:.6f},{(east + 180) % 360 - 180:.6f}"
        query = {"api": "1", "destination": target} | ({"travelmode": mode} if mode else {})
        link = _NAVIGATION + urlencode(query, errors="replace") if target else ""
        return Line(
            stop, self._name(node), address, remarks=self._contacts.remarks(node), link=link
        )

    def _name(self, node: int) -> str:
        name, id_ = self._contacts.name(node), str(self._instance.ids[node])
        return id_ if name in ("", id_) else f"{name} ({id_})"

    def _describe(self, load: float | tuple[float, ...]) -> str:
        return self._units.load(load if isinstance(load, tuple) else [load])

    def _aboard(self, load: float | tuple[float, ...]) -> str:
        return self._load(load) and f"{self._load(load)} on board"
