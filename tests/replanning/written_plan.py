"""Each vehicle's whole day, as a JSON plan states it."""

import math
from typing import NamedTuple

PLANNED, DONE, FAILED, NEXT, PASSED = "", "done", "failed", "next", "passed"
OUT_OF_SERVICE = "out of service"


class Call(NamedTuple):
    # Empty for a reported position.
    id: str
    arrival: float
    start: float
    departure: float
    load: object
    state: str = PLANNED
    position: tuple | None = None
    # A delayed vehicle stays on after the call's `departure`.
    stays_until: float = 0.0

    @property
    def leaves(self):
        return max(self.departure, self.stays_until)

    @property
    def place(self):
        return self.id or self.position

    @property
    def serves(self):
        return self.state in (PLANNED, DONE, NEXT)

    @property
    def is_to_come(self):
        return self.state in (PLANNED, NEXT)


class Route(NamedTuple):
    vehicle: int
    type: str
    departure: float
    load: object
    calls: list
    # Pairs of a start and an end.
    breaks: list
    rests: list
    # Infinite if the plan does not say.
    end: float
    ending: str = ""
    has_left: bool = False
    # The plan does not list the breaks to come of a vehicle that serves no stop of the sheet.
    lists_all_breaks: bool = True


def routes_of(plan):
    """By vehicle."""
    routes = {route["vehicle"]: _planned(route) for route in plan["routes"]}
    for past in plan.get("past", ()):
        routes[past["vehicle"]] = _joined(past, routes.get(past["vehicle"]))
    return routes


def calls_in(route):
    """The calls of an entry of a plan's `routes`, the fixed ones included."""
    columns = (route[key] for key in ("stops", "arrivals", "starts", "departures", "loads"))
    return [Call(*row) for row in zip(*columns, strict=True)]


def spans(pauses):
    return [(pause["start"], pause["end"]) for pause in pauses]


def _planned(route):
    return Route(
        *(route[key] for key in ("vehicle", "vehicle_type", "departure", "load")),
        calls=calls_in(route)[route.get("fixed", 0) :],
        breaks=spans(route["breaks"]),
        rests=spans(route.get("rests", ())),
        end=route["departure"] + route["duration"],
    )


def _joined(past, future):
    fixed = []
    for entry in past["calls"]:
        cells = (entry[key] for key in ("arrival", "start", "departure", "load", "state"))
        call = Call(entry["id"] or "", *cells, entry["position"] and tuple(entry["position"]))
        if call.state == PASSED and fixed and call.place == fixed[-1].place:
            call = fixed.pop()._replace(stays_until=call.departure)
        fixed.append(call)
    end = math.inf if past["end"] is None else past["end"]
    return Route(
        *(past[key] for key in ("vehicle", "vehicle_type", "departure", "load")),
        calls=fixed + (future.calls if future else []),
        breaks=future.breaks if future else spans(past["breaks"]),
        rests=future.rests if future else spans(past["rests"]),
        end=future.end if future else end,
        ending=past["ending"],
        has_left=True,
        lists_all_breaks=future is not None,
    )
