"""What a driver needs of a plan, for the workbook and for the page."""

import math
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple
from urllib.parse import urlencode

from dant.model.fleet import VehicleType, labels
from dant.model.instance import route_ends
from dant.model.plan import Plan, Trip, Visit, amounts
from dant.model.record import Call, Ending, Record, RouteRecord, State
from dant.phrasing import counted
from dant.report.changes import changes_of
from dant.report.contacts import Contacts
from dant.report.delays import lateness
from dant.report.doubtful import caution, destination, doubtful
from dant.report.drawing import degrees
from dant.report.driver_news import Listing, News
from dant.report.pauses import REST, Pause, pauses
from dant.report.progress import other_calls, statuses
from dant.report.units import Units

# This link opens the maps app on Android and on iOS, and elsewhere a web page.
_NAVIGATION = "https://www.google.com/maps/dir/?"
_TRAVEL_MODES = {"car": "driving", "bicycle": "bicycling", "foot": "walking"}
# The most characters of an address that, once escaped, still fit a workbook's link.
_LONGEST_ADDRESS = 150
# In place of a number, for a call that is not among the route's stops.
_NO_NUMBER = "\u2013"
_NOT_TO_SERVE = "no service here"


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
    # How far the stop is settled and how it has changed, such as "done" or "was 10:40".
    status: str = ""
    # That the position is not certain to be the house's.
    caution: str = ""

    @property
    def is_done(self) -> bool:
        return self.status.startswith(State.DONE)


class Sheet(NamedTuple):
    vehicle: int
    title: str
    summary: str
    lines: list[Line]
    # The driver's name, or else the type's. It may be empty.
    name: str = ""
    notes: tuple[str, ...] = ()
    listings: tuple[Listing, ...] = ()


def driver_sheets(plan: Plan) -> Iterator[Sheet]:
    """A sheet for each route. Then one for each vehicle that has none, but has left, is out of
    service or has lost its stops."""
    writer = _Writer(plan)
    routes = plan.trips, plan.vehicle_types, pauses(plan), plan._by_route(lateness(plan).tolist())
    for trip, index, paused, late in zip(*routes, strict=True):
        yield writer.sheet(trip, index, paused, late)
    for vehicle, label in sorted(_without_a_route(plan).items()):
        yield writer.sheet_without_a_route(vehicle, label)


def _without_a_route(plan: Plan) -> dict[int, str]:
    """By vehicle, the label of its type."""
    found, past, changes = {}, plan._past or Record(routes=()), changes_of(plan)
    if plan._former and changes:
        dropped = set(changes.dropped_vehicles)
        found = {r.vehicle: r.type_label for r in plan._former.routes if r.vehicle in dropped}
    found |= {v: hold.type_label for v, hold in past.holds.items() if hold.until == math.inf}
    found |= {route.vehicle: route.type_label for route in past.routes}
    in_use = set(plan._vehicles)
    return {vehicle: label for vehicle, label in found.items() if vehicle not in in_use}


def _rest_rule(vehicle: VehicleType, units: Units) -> str:
    """A rest in the past may be that of a vehicle whose rule is gone."""
    if not vehicle.rest:
        return ""
    return f"at most {units.hours(vehicle.rest[0])} of driving between rests"


class _Writer:
    def __init__(self, plan: Plan) -> None:
        instance = plan.instance
        self._instance, self._units, self._contacts = instance, Units(instance), Contacts(instance)
        self._points, self._labels = degrees(instance), labels(instance.fleet)
        self._now = (plan._past and plan._past.now) or 0.0
        self._statuses, self._news = statuses(plan), News(plan, self._name)
        self._doubtful = doubtful(instance)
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
        mode = _TRAVEL_MODES[roads.network_of(vehicle.profile).mode] if roads else ""
        stops = [self._stop(visit, at + 1, mode, late[at]) for at, visit in enumerate(trip.visits)]
        leaving = self._place("leave", start, mode) if start is not None else Line("start")
        ending = self._place("return", end, mode) if end is not None else Line("end")
        record = self._news.record(trip.vehicle)
        if record:
            leaving = leaving._replace(status=State.DONE, link="")
        if record and record.ending == Ending.OUT_OF_SERVICE:
            ending = Line("end", record.ending)
        lines = [
            leaving._replace(time=units.moment(trip.departure), load=self._aboard(trip.load)),
            *stops,
            ending._replace(time=units.moment(trip.end), load=self._aboard(trip.visits[-1].load)),
        ]
        # Each line that goes between those: the index before which it goes, and its time.
        between = list(self._other_calls(record)) if record else []
        for after, begins, ends, kind in paused:
            at = 0 if begins < trip.departure else after + 1 + (begins >= trip.end)
            until = f"until {units.moment(ends)}"
            remarks = _rest_rule(vehicle, units) if kind == REST else ""
            pause = Line(kind, until, time=units.moment(begins), remarks=remarks)
            between.append((at, begins, pause))
        between.sort(key=lambda entry: entry[:2])
        for at, _, line in reversed(between):
            lines.insert(at, line)
        served = counted(sum(visit.customer >= instance.depots for visit in trip.visits), "stop")
        summary = ", ".join([served, *[units.distance(trip.distance)] * bool(units.km)])
        summary += f", {units.moment(trip.departure)} to {units.moment(trip.end)}"
        return self._headed(trip.vehicle, index, summary, lines, has_stops=True)

    def sheet_without_a_route(self, vehicle: int, label: str) -> Sheet:
        index = self._labels.index(label) if label in self._labels else None
        record, lines = self._news.record(vehicle), []
        if record:
            lines = [self._call(call, record) for call in record.calls]
        if record and record.ending != Ending.OUT_OF_SERVICE and index is not None:
            end = route_ends(self._instance, self._instance.fleet[index])[1]
            ending = Line("end") if end is None else self._place("return", end, "")
            lines.append(ending._replace(time=self._units.moment(record.end)))
        return self._headed(vehicle, index, "no stops to serve", lines, has_stops=False)

    def _headed(
        self, vehicle: int, index: int | None, summary: str, lines: list[Line], *, has_stops: bool
    ) -> Sheet:
        instance, given = self._instance, []
        if index is not None:
            # A type that was added for a vehicle out of service has no entry among the drivers.
            given = [*instance.reading._drivers[index : index + 1], instance.fleet[index].name]
        names = list(dict.fromkeys(name for name in given if name and name != f"vehicle {vehicle}"))
        title = f"Vehicle {vehicle}" + f": {', '.join(names)}" * bool(names)
        notes, listings = (
            self._news.notes(vehicle, has_stops=has_stops),
            self._news.listings(vehicle),
        )
        return Sheet(vehicle, title, summary, lines, names[0] if names else "", notes, listings)

    def _other_calls(self, record: RouteRecord) -> Iterator[tuple[int, float, Line]]:
        """The fixed calls that are not among the route's stops, each with the number of the stop
        that follows it and its time."""
        for after, call in other_calls(record):
            yield after + 1, call.arrival, self._call(call, record)

    def _call(self, call: Call, record: RouteRecord) -> Line:
        moment, is_passed = self._units.moment, call.state == State.PASSED
        if not is_passed:
            name = call.id if call.node is None else self._name(call.node)
            return Line(_NO_NUMBER, name, time=moment(call.start), status=call.state)
        # A stop that is passed may be another driver's by now, so it shows only its id.
        line = Line("at", call.id or "the reported position", time=moment(call.arrival))
        if moment(call.departure) != line.time:
            line = line._replace(remarks=f"until {moment(call.departure)}")
        has_own_line = any(c.id == call.id and c.state != State.PASSED for c in record.calls)
        if call.id and not (has_own_line or call.is_at_depot(self._instance.depots)):
            return line._replace(status=_NOT_TO_SERVE)
        return line._replace(status=State.DONE) if call.departure < self._now else line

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
        line = line._replace(
            time=time,
            status=self._statuses.get(node, ""),
            window=self._units.windows(node),
            late=self._units.excess(late) if late else "",
            load=self._tasks.get(node, task),
            remarks="; ".join(filter(None, remarks)),
        )
        return line._replace(link="") if line.is_done else line

    def _place(self, stop: str, node: int, mode: str) -> Line:
        address = self._contacts.address(node)
        target = address[:_LONGEST_ADDRESS]
        match = self._doubtful.get(node)
        # A maps app may know the house, and would not say that a position is only near it.
        if match and match.address:
            target = destination(match)[:_LONGEST_ADDRESS]
        elif self._points is not None:
            north, east = self._points[node]
            target = f"{north:.6f},{(east + 180) % 360 - 180:.6f}"
        query = {"api": "1", "destination": target} | ({"travelmode": mode} if mode else {})
        link = _NAVIGATION + urlencode(query, errors="replace") if target else ""
        line = Line(stop, self._name(node), address, remarks=self._contacts.remarks(node))
        return line._replace(link=link, caution=caution(match) if match else "")

    def _name(self, node: int) -> str:
        name, id_ = self._contacts.name(node), str(self._instance.ids[node])
        return id_ if name in ("", id_) else f"{name} ({id_})"

    def _describe(self, load: float | tuple[float, ...]) -> str:
        return self._units.load(load if isinstance(load, tuple) else [load])

    def _aboard(self, load: float | tuple[float, ...]) -> str:
        return self._load(load) and f"{self._load(load)} on board"
