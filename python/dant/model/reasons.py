"""Why a stop is on no route, in words that say what would have to change."""

import time
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import fields
from functools import cache, partial
from operator import attrgetter
from typing import NamedTuple

from dant import _core
from dant.model.findings import OF_PLANS, describe
from dant.model.fleet import VehicleType, labels
from dant.model.instance import Instance
from dant.model.problem import native
from dant.model.report import Finding, Report, pack, report_on
from dant.phrasing import listed, number

_CROWDED = "fits only by leaving out another stop"
_UNKNOWN = "is not in the plan; finding out why would have taken too long"
# The time for trying the unserved stops on the plan's routes, and again for trying them on routes
# of their own. The shorter one applies after a time limit or an interrupt.
_SECONDS, _SECONDS_IN_A_HURRY = 5.0, 0.15
_terms = attrgetter(*{field.name for field in fields(VehicleType)} - {"name", "count", "skills"})


def seconds_for_reasons(*, hurried: bool) -> float:
    return _SECONDS_IN_A_HURRY if hurried else _SECONDS


def reasons(
    instance: Instance,
    routes: list[list[int]],
    types: list[int],
    report: Report,
    seconds: float,
    *,
    fewest_vehicles: bool,
) -> dict[int, str]:
    """The reason for each unserved stop."""
    tasks = tasks_of(instance, report.unserved)
    core, packed = native(instance), pack(routes, types)
    fitting = core.room(packed, report.unserved, _core.Halt().after(seconds))
    room = dict(zip(report.unserved, fitting, strict=False))
    faults = of_any_time(
        instance, {s: task for s, task in tasks.items() if not room.get(s)}, seconds
    )
    return {
        stop: faults.get(stop)
        or of_room(instance, task, room.get(stop), fewest_vehicles=fewest_vehicles)
        for stop, task in tasks.items()
    }


def tasks_of(instance: Instance, stops: Sequence[int]) -> dict[int, list[int]]:
    """For each of the stops, those that are served along with it."""
    shipments = {stop: list(pair[:2]) for pair in instance.shipments for stop in pair[:2]}
    return {stop: shipments.get(stop, [stop]) for stop in stops}


def of_any_time(instance: Instance, tasks: dict[int, list[int]], seconds: float) -> dict[int, str]:
    """The reasons that hold whatever else the vehicles do."""
    faults = _faults_alone(instance, tasks, seconds)
    cut_off = instance.reading._roads.cut_off if instance.reading._roads else {}
    for stop, task in tasks.items():
        if stop in cut_off:
            faults[stop] = str(cut_off[stop])
        elif partners := [partner for partner in task if partner in cut_off]:
            faults[stop] = f"{instance.ids[partners[0]]} {cut_off[partners[0]]}"
    return faults


def of_room(
    instance: Instance, task: list[int], fits: bool | None, *, fewest_vehicles: bool
) -> str:
    """The reason for a task that some vehicle could serve. `fits` says whether the plan has room
    for it, if that is known."""
    if not fits:
        return _UNKNOWN if fits is None else _CROWDED
    prize = 0 if instance.prizes is None else instance.prizes[task].sum()
    if not (prize and instance.optional is not None and instance.optional[task[0]]):
        return "is not in the plan, though a vehicle has room for it"
    if fewest_vehicles:
        return f"its prize of {number(prize)} is not worth the detour or a further vehicle"
    return f"serving it would cost more than its prize of {number(prize)}"


def _faults_alone(
    instance: Instance, tasks: dict[int, list[int]], seconds: float
) -> dict[int, str]:
    """For each task that no vehicle can serve even on a route of its own, the violation on the
    vehicle that comes closest. No further vehicle is tried after `seconds`."""
    closest: dict[int, list[Finding]] = {}
    deadline, tasks = time.monotonic() + seconds, dict(tasks)
    needs = {stop: _needs(instance, task) for stop, task in tasks.items()}
    distinct = set(needs.values())
    tried = set()
    for index, vehicle in enumerate(instance.fleet):
        if index and time.monotonic() > deadline:
            subject = "on the vehicles that there was time to try, even a route of its own"
            return {
                stop: describe(instance, closest[stop][0], [subject])
                if stop in closest
                else _UNKNOWN
                for stop in tasks
            }
        able = frozenset(
            need for need in distinct if need.allow(index) and need.skills.issubset(vehicle.skills)
        )
        # Vehicles that differ only in name, or in skills that no stop here needs, fare alike.
        kind = able, _terms(vehicle)
        if not able or 0 in (vehicle.count, vehicle.max_stops) or kind in tried:
            continue
        tried.add(kind)
        stops = [stop for stop in tasks if needs[stop] in able]
        if not stops:
            continue
        trial = report_on(instance, [tasks[s] for s in stops], [index] * len(stops))
        by_route = defaultdict(list)
        for finding in trial.findings:
            if finding.rule not in OF_PLANS:
                by_route[finding.route].append(finding._replace(route=0))
        for route, stop in enumerate(stops):
            closest[stop] = min(by_route[route], closest.get(stop, by_route[route]), key=severity)
            if not closest[stop]:
                del tasks[stop]
    unqualified = cache(partial(_unqualified, instance))
    return {
        stop: describe(instance, closest[stop][0], ["even a route of its own"])
        if stop in closest
        else unqualified(needs[stop])
        for stop in tasks
    }


def severity(findings: Sequence[Finding]) -> tuple[int, float]:
    return len(findings), sum(finding.value - finding.limit for finding in findings)


class _Needs(NamedTuple):
    """What a task asks of its vehicle."""

    skills: frozenset[str]
    # Indices into the fleet, or None for all.
    types: frozenset[int] | None

    def allow(self, index: int) -> bool:
        return self.types is None or index in self.types


def _needs(instance: Instance, task: list[int]) -> _Needs:
    skills = [instance.skills[stop] for stop in task] if instance.skills else []
    allowed = [instance.allowed_types[stop] for stop in task] if instance.allowed_types else []
    restricted = [types for types in allowed if types is not None]
    return _Needs(
        frozenset().union(*skills), frozenset.intersection(*restricted) if restricted else None
    )


def _unqualified(instance: Instance, needs: _Needs) -> str:
    fleet = {index: vehicle for index, vehicle in enumerate(instance.fleet) if vehicle.count != 0}
    needed = needs.skills
    if not any(needed.issubset(vehicle.skills) for vehicle in fleet.values()):
        unknown = needed.difference(*(vehicle.skills for vehicle in fleet.values()))
        names = sorted(unknown or needed)
        return (
            f"no vehicle has {'the skill' if len(names) == 1 else 'all the skills'} {listed(names)}"
        )
    names = labels(instance.fleet)
    able = [i for i, vehicle in fleet.items() if needs.allow(i) and needed.issubset(vehicle.skills)]
    if able:
        return f"every vehicle that may serve it stays at home: {listed([names[i] for i in able])}"
    allowed = [names[index] for index in fleet if needs.allow(index)]
    if not allowed:
        return "no vehicle is allowed to serve it"
    return f"it is tied to {listed(allowed)}, without the skills {listed(sorted(needed))}"
