"""Problems in VROOM's format, in which every stop is optional and every vehicle its own type."""

import math
import time
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from dant.errors import InputError
from dant.formats.draft import Draft
from dant.formats.vroom.breaks import ALWAYS, for_a_vehicle_type, in_order
from dant.formats.vroom.earlier import earlier_instance
from dant.formats.vroom.legs import Legs, Place
from dant.formats.vroom.schema import Job, Problem, Shipment, Stop, Vehicle
from dant.model import limits
from dant.model.arrays import Floats
from dant.model.fleet import VehicleType


class Task(NamedTuple):
    type: str
    path: str
    stop: Stop
    # The job or shipment, which has the skills and the priority.
    order: Job | Shipment

    @property
    def place(self) -> Place:
        return Place(self.path, "location_index", self.stop.location_index, self.stop.location)


class Source(NamedTuple):
    """What an answer repeats of its problem."""

    vehicles: list[Vehicle]
    # One for each customer.
    tasks: list[Task]
    # The metres in one unit of the instance's distances, or None if distances are not known.
    metres: float | None
    # Whether the problem has any window or break.
    timed: bool
    # The profiles that have a matrix of costs.
    priced_profiles: frozenset[str]
    # The seconds that reading took.
    loading: float
    # Whether legs are straight lines, for want of matrices.
    straight: bool


def read_vroom(
    problem: Problem, label: str, speed: float | None, roads: object, doubts: list[str]
) -> Draft:
    """`label` names the problem, and stands before each doubt unless it is empty."""
    started = time.monotonic()
    legs, tasks = Legs(problem, speed, on_roads=roads is not None), list(_tasks(problem))
    limits.require_size(len(tasks))
    _refuse_repeats((f"vehicles[{at}]", vehicle.id) for at, vehicle in enumerate(problem.vehicles))
    for kind in "job", "pickup", "delivery":
        _refuse_repeats((task.path, task.stop.id) for task in tasks if task.type == kind)
    _refuse_unsupported(problem, tasks)

    depots: dict[Any, Place] = {}
    fleet = [
        _vehicle(vehicle, f"vehicles[{at}]", legs, depots)
        for at, vehicle in enumerate(problem.vehicles)
    ]
    places, first = [*depots.values(), *(task.place for task in tasks)], len(depots)

    def column(of_depots: Any, values: Iterable[Any]) -> list[Any]:
        return [*[of_depots] * first, *values]

    shared = Counter(task.stop.id for task in tasks)
    ids = [
        t.stop.id if t.type == "job" or shared[t.stop.id] == 1 else f"{t.type} {t.stop.id}"
        for t in tasks
    ]
    arguments = {
        "name": Path(label).stem or "problem",
        "ids": [*(f"depot {number}" for number in range(1, first + 1)), *ids],
        "service_times": column(0, (task.stop.service for task in tasks)),
        "setup_times": column(0, (task.stop.setup for task in tasks)),
        "skills": column((), (task.order.skills for task in tasks)),
        "priorities": column(0, (task.order.priority for task in tasks)),
        "optional": True,
        "eager_breaks": True,
        **_loads(problem, tasks, first),
        **legs.positions(places),
    }
    legs.require_room(places)
    if any(task.stop.time_windows for task in tasks):
        arguments["time_windows"] = column(
            [ALWAYS], (t.stop.time_windows or [ALWAYS] for t in tasks)
        )
    if any(task.stop.description for task in tasks):
        arguments["attributes"] = {
            "description": column("", (t.stop.description or "" for t in tasks))
        }
    if legs.are_straight:
        doubts.append(f"{label}: {legs.doubt()}" if label else legs.doubt())
    metres = 1000.0 if legs.are_straight else 1.0 if legs.have_distances() else None
    learnt: dict[str, Any] = {
        "in_seconds": True,
        "_drivers": tuple(vehicle.description or "" for vehicle in problem.vehicles),
        "_km": metres and metres / 1000,
        "routes": _steps(problem, tasks, first),
        "_earlier": partial(earlier_instance, problem.vehicles, legs.speed, legs.priced_profiles),
    }
    draft = Draft(
        arguments,
        lambda _, node: places[node].path,
        fleet,
        depot_positions=range(first),
        matrix_places=legs.matrix_places(places),
        learnt=learnt,
    )
    arguments |= legs.matrices(
        places, {} if roads is None else _by_road(draft, legs, roads, doubts)
    )
    learnt["_vroom"] = Source(
        problem.vehicles,
        tasks,
        metres,
        legs.timed,
        legs.priced_profiles,
        time.monotonic() - started,
        legs.are_straight,
    )
    return draft


def _by_road(
    draft: Draft, legs: Legs, roads: object, doubts: list[str]
) -> dict[str, dict[str, Floats]]:
    """The matrices for each name of a profile, in whole seconds and metres as VROOM counts."""
    from dant.formats.road_legs import distinct, survey_roads  # Deferred, like its libraries.

    draft.road_profiles, stated = legs.road_profiles()
    surveys = survey_roads(draft, roads, doubts, but=stated)
    for survey in distinct(surveys):
        for matrix in survey.seconds, survey.metres:
            matrix.round(out=matrix).setflags(write=False)
    return {name: {"times": s.seconds, "distances": s.metres} for name, s in surveys.items()}


def _tasks(problem: Problem) -> Iterator[Task]:
    for at, job in enumerate(problem.jobs):
        yield Task("job", f"jobs[{at}]", job, job)
    for at, shipment in enumerate(problem.shipments):
        yield Task("pickup", f"shipments[{at}].pickup", shipment.pickup, shipment)
        yield Task("delivery", f"shipments[{at}].delivery", shipment.delivery, shipment)


def _refuse_repeats(ids: Iterable[tuple[str, object]]) -> None:
    first: dict[object, str] = {}
    for path, id_ in ids:
        if first.setdefault(id_, path) != path:
            raise InputError(f"{path}: the id {id_} is repeated; it is also that of {first[id_]}")


def _refuse_unsupported(problem: Problem, tasks: Sequence[Task]) -> None:
    """Refuses keys that dant knows but does not support, where they would change the problem."""
    types = {vehicle.type for vehicle in problem.vehicles}
    for task in tasks:
        for key in "setup", "service":
            times = getattr(task.stop, f"{key}_per_type")
            if any(times[type_] != getattr(task.stop, key) for type_ in times.keys() & types):
                raise InputError(f"{task.path}: dant does not support the key `{key}_per_type`")
    for at, vehicle in enumerate(problem.vehicles):
        if any(rest.max_load is not None for rest in vehicle.breaks):
            raise InputError(f"vehicles[{at}].breaks: dant does not support the key `max_load`")
        if vehicle.costs.per_task_hour:
            raise InputError(f"vehicles[{at}].costs: dant does not support the key `per_task_hour`")


def _vehicle(vehicle: Vehicle, path: str, legs: Legs, depots: dict[Any, Place]) -> VehicleType:
    """The vehicle's type. Adds its start and its end to `depots`."""

    def depot(key: str) -> int | None:
        place = Place(
            f"{path}.{key}", f"{key}_index", getattr(vehicle, f"{key}_index"), getattr(vehicle, key)
        )
        if place.row is None and place.location is None:
            return None
        depots.setdefault(legs.identity(place), place)
        return list(depots).index(legs.identity(place))

    start, end = depot("start"), depot("end")
    if start is None and end is None:
        raise InputError(f"{path}: a vehicle needs a start or an end")
    _refuse_repeats((f"{path}.breaks[{at}]", break_.id) for at, break_ in enumerate(vehicle.breaks))
    terms = legs.terms(vehicle, path)
    try:
        return VehicleType(
            vehicle.capacity or math.inf,
            count=1,
            name=f"vehicle {vehicle.id}",
            start=start,
            end=end,
            fixed_cost=vehicle.costs.fixed,
            shift=vehicle.time_window or ALWAYS,
            skills=list(map(str, vehicle.skills)),
            max_stops=None
            if vehicle.max_tasks is None
            else min(vehicle.max_tasks, limits.CUSTOMERS),
            max_driving=math.inf if vehicle.max_travel_time is None else vehicle.max_travel_time,
            breaks=for_a_vehicle_type(in_order(vehicle)),
            **terms,
        )
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _loads(problem: Problem, tasks: Sequence[Task], depots: int) -> dict[str, Any]:
    kinds = len(problem.vehicles[0].capacity)
    nothing = [0] * max(kinds, 1)

    def amounts(path: str, given: list[int] | None) -> list[int]:
        if given is not None and len(given) != kinds:
            raise InputError(
                f"{path}: its length is {len(given)}, but that of vehicles[0].capacity is {kinds}"
            )
        return given or nothing

    for at, vehicle in enumerate(problem.vehicles):
        amounts(f"vehicles[{at}].capacity", vehicle.capacity)
    demands, collections, shipments = [nothing] * depots, [nothing] * depots, []
    for node, task in enumerate(tasks, depots):
        delivered, collected = nothing, nothing
        if isinstance(job := task.order, Job):
            if job.amount is not None and (job.delivery, job.pickup) != (None, None):
                raise InputError(f"{task.path}: `amount` does not go with `delivery` or `pickup`")
            key = "delivery" if job.amount is None else "amount"
            delivered = amounts(f"{task.path}.{key}", getattr(job, key))
            collected = amounts(f"{task.path}.pickup", job.pickup)
        elif task.type == "pickup":
            amount = amounts(task.path.replace("pickup", "amount"), task.order.amount)
            shipments.append((node, node + 1, amount))
        demands.append(delivered)
        collections.append(collected)
    collecting = any(map(any, collections))
    return {
        "demands": demands,
        "collections": collections if collecting else None,
        "shipments": shipments,
    }


def _steps(problem: Problem, tasks: Sequence[Task], depots: int) -> tuple[tuple[int, ...], ...]:
    """Each vehicle's stops to start from. As in VROOM, its breaks are placed anew."""
    nodes = {(task.type, task.stop.id): node for node, task in enumerate(tasks, depots)}
    routes, uses = [], []
    for at, vehicle in enumerate(problem.vehicles):
        known = (
            nodes | {("break", break_.id): 0 for break_ in vehicle.breaks} if vehicle.steps else {}
        )
        route = []
        for number, step in enumerate(vehicle.steps):
            path = f"vehicles[{at}].steps[{number}]"
            if step.type not in ("start", "end") and (step.type, step.id) not in known:
                raise InputError(f"{path}: there is no {step.type} with the id {step.id}")
            if step.type not in ("start", "end", "break"):
                route.append(nodes[step.type, step.id or 0])
                uses.append((path, f"{step.id} of a {step.type}"))
        routes.append(tuple(route))
    _refuse_repeats(uses)
    return tuple(routes) if any(routes) else ()
