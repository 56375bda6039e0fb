"""VRPLIB's .sol files. A stop is its zero-based position in the instance's file."""

import re
from collections.abc import Sequence

import numpy as np

from dant.errors import InputError
from dant.formats.draft import depots_first
from dant.formats.stated_plan import StatedPlan, StatedRoute
from dant.formats.vrplib.sections import scalar
from dant.model.fleet import Numbering, distinct
from dant.model.instance import Instance
from dant.model.plan import Plan
from dant.phrasing import quoted

_ROUTE = re.compile(r"route[\s#]*(\d{1,9})?\s*[:;,\s](.*)", re.IGNORECASE)
_COST = re.compile(r"(?:total )?cost[\s:=;,]+([-+\d].*)", re.IGNORECASE)


def read_sol(text: str, instance: Instance) -> StatedPlan:
    stated, nodes = StatedPlan(by_position=True), np.argsort(_positions(instance)).tolist()
    route = None
    for number, line in enumerate(text.split("\n"), 1):
        line, place = line.replace('"', " ").strip().strip(";,"), f"line {number}"
        listing = ""
        if (heading := _ROUTE.fullmatch(line + " ")) and (heading[1] or not _titled(heading[2])):
            route = StatedRoute(place, int(heading[1]) if heading[1] else None)
            stated.routes.append(route)
            listing = heading[2].strip().removeprefix(":")
        elif cost := _COST.fullmatch(line):
            stated.cost, route = scalar(cost[1].strip(), f"{place}: the cost"), None
        elif route and not _titled(line):
            listing = line
        for word in re.findall(r"[^\s,;]+", listing):
            if route is None or not (word.isdecimal() and len(word) < 19):
                raise InputError(f"{place}: {quoted(word)} is not a customer's number")
            stated.add(route, nodes[int(word)] if int(word) < len(nodes) else None, word, place)
    if not stated.routes and stated.cost is None:
        raise InputError("there are no lines such as 'Route #1: 4 2 7'")
    # Some programs count routes from 0.
    if any(route.vehicle == 0 for route in stated.routes):
        for route in stated.routes:
            route.vehicle = (route.vehicle or 0) + 1
    return stated


def _positions(instance: Instance) -> Sequence[int]:
    """Each node's place in the instance's file."""
    nodes, reading = len(instance.ids), instance.reading
    order = reading.positions or depots_first(nodes, [reading.depot_position])
    return range(nodes) if isinstance(order, slice) else order


def _titled(text: str) -> bool:
    """Whether this is prose, or another fact such as a run time."""
    return bool(re.match(r"\W*[^\W\d]", text))


def format_sol(plan: Plan) -> str:
    instance, positions = plan.instance, _positions(plan.instance)
    routes = plan.routes
    if len(instance.fleet) > 1 or plan._past:
        # Route k belongs to vehicle k, so unused vehicles have empty routes.
        numbering, numbers = Numbering(instance.fleet, instance.customers), plan._vehicles
        if (
            list(map(numbering.type_of, numbers)) != plan.vehicle_types
            or distinct(numbers) != numbers
        ):
            numbers = numbering.numbers(plan.vehicle_types)
        by_vehicle = dict(zip(numbers, routes, strict=True))
        too_many = any(finding.rule == "vehicles" for finding in plan._report.findings)
        if too_many or list(map(numbering.type_of, numbers)) != plan.vehicle_types:
            raise InputError("a .sol file cannot hold more routes than the fleet has vehicles")
        limited = all(vehicle.count is not None for vehicle in instance.fleet)
        last = max([numbering.total * limited, *by_vehicle])
        routes = [by_vehicle.get(vehicle, []) for vehicle in range(1, last + 1)]
    routes = [[positions[stop] for stop in route] for route in routes]
    lines = [" ".join([f"Route #{k}:", *map(str, route)]) for k, route in enumerate(routes, 1)]
    lines.append(f"Cost {plan.cost:.12g}")
    if not plan.feasible:
        lines.append("Feasible no")
    if plan.unserved and not plan.feasible:
        lines.append(" ".join(["Unserved", *(str(positions[n]) for n in plan.unserved)]))
    return "\n".join([*lines, ""])
