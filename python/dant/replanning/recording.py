"""The record of any plan: the checker's times, or those that its file states."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import accumulate

from dant.model.fleet import labels
from dant.model.instance import Instance
from dant.model.plan import Plan
from dant.model.record import Call, Record, RouteRecord
from dant.model.report import Report
from dant.replanning.completion import Completion
from dant.replanning.legs import Legs
from dant.replanning.matching import matched


def record_of(plan: Plan) -> Record:
    """It has all times and loads. For a plan from a file it also has the stops that the instance
    lacks, if the file states their times."""
    plan = plan._sealed()
    checked = plan._past or Record(routes=tuple(_checked_routes(plan)))
    if plan._stated is None:
        return checked
    stated = plan._stated()
    legs, by_vehicle = Legs(plan.instance, stated.calls), {r.vehicle: r for r in checked.routes}
    completions = {
        route.vehicle: Completion(legs, stated, route, by_vehicle.get(route.vehicle))
        for route in stated.routes
    }
    routes = (completion.route() for completion in completions.values())
    return replace(
        stated,
        routes=tuple(route for route in routes if route.calls or route.ending),
        rounding=0.0,
        estimated=tuple(
            k for k, completion in completions.items() if completion.has_estimated_ends
        ),
    )


def record_on(instance: Instance, plan: Plan) -> Record:
    """The record of a plan, with the nodes and the vehicle types of an instance."""
    return matched(record_of(plan), plan.instance, instance)


def timed(call: Call, report: Report, row: int) -> Call:
    """A call with the times and the load of a report's stop."""
    return call._replace(
        arrival=float(report.arrivals[row]),
        start=float(report.starts[row]),
        departure=float(report.departures[row]),
        load=tuple(report.aboard[row].tolist()),
    )


def _checked_routes(plan: Plan) -> Iterator[RouteRecord]:
    instance, report, names = plan.instance, plan._report, labels(plan.instance.fleet)
    points = None if instance.coordinates is None else instance.coordinates.tolist()
    rows = accumulate(map(len, plan.routes), initial=0)
    for index, (stops, first) in enumerate(zip(plan.routes, rows, strict=False)):
        calls = (Call(str(instance.ids[n]), n, points and tuple(points[n])) for n in stops)
        yield RouteRecord(
            vehicle=plan._vehicles[index],
            type_label=names[plan.vehicle_types[index]],
            type=plan.vehicle_types[index],
            calls=tuple(timed(call, report, row) for row, call in enumerate(calls, first)),
            departure=float(report.leavings[index]),
            load=tuple(report.loads[index].tolist()),
            breaks=tuple(pause[1:3] for pause in report.breaks[index]),
            rests=tuple(pause[1:3] for pause in report.rests[index]),
            end=float(report.ends[index]),
        )
