"""A plan that may have been made for other orders, and what it cost then."""

import math
from dataclasses import replace
from typing import Any, Literal, NamedTuple

from dant.errors import collecting_doubts
from dant.formats.plans.reading import doubts_of_roads, read_stated
from dant.formats.plans.workbook_routes import sheet_rows
from dant.formats.stated_plan import StatedPlan, finite
from dant.model.instance import Instance
from dant.model.plan import Plan
from dant.model.record import Record
from dant.replanning.recording import record_of
from dant.tables.files.sources import File, source_of
from dant.tables.files.text import naming

# Costs agree if they differ by at most this share, since some formats round them.
_COST_TOLERANCE = 1e-4


class Earlier(NamedTuple):
    record: Record
    cost: float | None
    # Whether the cost is the checker's, is the file's since its orders were others, or is neither.
    source: Literal["checked", "stated", "unknown"]
    # What the file states, if that is another cost than the checker's.
    other_cost: float | None = None


def read_earlier(given: Any, instance: Instance, encoding: str | None) -> Earlier:
    """Reads leniently, and does not warn of the stops that are new or gone."""
    source = source_of(given, "the plan")
    with collecting_doubts() as doubts, naming(source.label):
        stated = read_stated(source, instance, encoding, doubts)
        plan = stated.plan(instance, lenient=True)
        doubts.extend(doubts_of_roads(source.label, stated, instance))
        record = record_of(plan)
        if stated.unknown:
            record = _with_untimed_stops(record, plan)
        has_lost = _has_lost_stops(stated, record, plan)
        if stated.by_position and (has_lost or plan.unserved):
            doubts.append(
                f"{source.label}: stops are matched by their positions, which a row that was"
                " deleted or inserted shifts; a .csv, .xlsx or .json plan avoids that"
            )
    cost = stated.cost
    lacks_cost = cost is None and (has_lost or plan.unserved)
    if lacks_cost and isinstance(source, File) and source.suffix == ".xlsx":
        cost = _cost_in_workbook(source.read(), stated, has_prizes=instance.prizes is not None)
    if has_lost:
        return Earlier(record, cost, "unknown" if cost is None else "stated")
    if cost is None or math.isclose(cost, plan.cost, rel_tol=_COST_TOLERANCE):
        return Earlier(record, plan.cost, "checked")
    # New orders alone leave the routes whole, but may add to the forgone prizes.
    if plan.unserved:
        return Earlier(record, cost, "stated")
    return Earlier(record, plan.cost, "checked", cost)


def _with_untimed_stops(record: Record, plan: Plan) -> Record:
    """Adds the cancelled stops for which the file states no times, behind each route's others."""
    routes = {route.vehicle: route for route in record.routes}
    for stated in plan._stated().routes if plan._stated else ():
        route = routes.get(stated.vehicle, replace(stated, calls=()))
        known = {call.id for call in route.calls}
        if missing := [call for call in stated.calls if call.id not in known]:
            routes[stated.vehicle] = replace(route, calls=(*route.calls, *missing))
    return replace(record, routes=tuple(routes.values()))


def _has_lost_stops(stated: StatedPlan, record: Record, plan: Plan) -> bool:
    """Whether the plan lacks a stop of the file, which is cancelled or has lost its vehicle."""
    calls = (call for route in record.routes for call in route.calls)
    if stated.unknown or any(call.id and call.node is None for call in calls):
        return True
    served = {node for route in plan.routes for node in route}
    stops = (node for route in stated.routes for node in route.stops)
    return any(node >= plan.instance.depots and node not in served for node in stops)


def _cost_in_workbook(workbook: bytes, stated: StatedPlan, *, has_prizes: bool) -> float | None:
    """The total on the sheet `Costs`, or else the sum on `Routes`, which has no prizes."""
    routes = sheet_rows(workbook, "Routes")
    if {row.get("vehicle") for row in routes} != {route.vehicle for route in stated.routes}:
        return None
    if totals := [row for row in sheet_rows(workbook, "Costs") if row.get("part") == "total"]:
        return finite(totals[0].get("cost"))
    costs = [finite(row.get("cost")) for row in routes]
    return None if has_prizes or None in costs else math.fsum(filter(None, costs))
