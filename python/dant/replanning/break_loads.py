"""Vehicles under way that cannot unload in time for their breaks."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from dant.model.plan import Plan
from dant.model.record import Record
from dant.replanning.future import Future
from dant.replanning.legs import Legs
from dant.replanning.trimming import trials, trimmed
from dant.replanning.under_way import UnderWay, vehicles_under_way


def future_of(legs: Legs, record: Record, *, may_drop_stops: bool = False) -> Future:
    """With the vehicles under way at their last fixed calls, each excused as far as it must be."""
    vehicles = {v.route.vehicle: v for v in vehicles_under_way(legs, record.routes)}
    vehicles = excused(legs, record, vehicles, may_drop_stops=may_drop_stops)
    return Future(legs, record, list(vehicles.values()))


def excused(
    legs: Legs, record: Record, vehicles: Mapping[int, UnderWay], *, may_drop_stops: bool
) -> dict[int, UnderWay]:
    """The same vehicles. One that cannot drive its planned route is excused for its next 1, 2, 4,
    ... limited breaks, if that helps."""

    def limited_breaks(vehicle: UnderWay) -> int:
        limits = legs.instance.fleet[vehicle.type].max_break_loads[vehicle.breaks_taken :]
        return sum(most is not None for most in limits)

    found = dict(vehicles)
    trying = {k: vehicle for k, vehicle in vehicles.items() if limited_breaks(vehicle)}
    while trying:
        failing = _failing(Future(legs, record, list(trying.values())), may_drop_stops)
        found |= {k: vehicle for k, vehicle in trying.items() if k not in failing}
        trying = {
            k: replace(vehicle, excused_breaks=2 * vehicle.excused_breaks or 1)
            for k, vehicle in trying.items()
            if k in failing and vehicle.excused_breaks < limited_breaks(vehicle)
        }
    return found


def doubts_on_excuses(vehicles: Iterable[UnderWay]) -> Iterator[str]:
    for vehicle in vehicles:
        if vehicle.excused_breaks:
            yield (
                f"vehicle {vehicle.route.vehicle} cannot unload in time for its break with its"
                " stops in the planned order, and may take it with more on board than its limit"
            )


def doubts_on_break_loads(plan: Plan) -> Iterator[str]:
    """A warning for each vehicle under way whose limit gave way when the plan was checked."""
    if plan._past and any(vehicle.max_break_loads for vehicle in plan.instance.fleet):
        future = future_of(Legs(plan.instance, plan._past.calls), plan._past)
        yield from doubts_on_excuses(future.under_way.values())


def _failing(future: Future, may_drop_stops: bool) -> set[int]:
    routes = {k: vehicle.route for k, vehicle in future.under_way.items()}
    if may_drop_stops:
        tried = trimmed(future, routes)
    else:
        stops = [future.opening(k) + future.planned_stops(route) for k, route in routes.items()]
        types = [future.type_of[k] for k in routes]
        tried = dict(zip(routes, trials(future, stops, types), strict=True))
    return {k for k, trial in tried.items() if trial.findings}
