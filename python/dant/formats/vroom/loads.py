"""The amounts of a problem in VROOM's format, which all have one length."""

from collections.abc import Iterator, Sequence
from typing import Any

from dant.errors import InputError
from dant.formats.vroom.schema import Problem
from dant.formats.vroom.tasks import Task


def require_equal_lengths(problem: Problem) -> None:
    kinds = len(problem.vehicles[0].capacity)
    for path, amounts in _amounts(problem):
        if len(amounts) != kinds:
            raise InputError(
                f"{path}: its length is {len(amounts)}, but that of vehicles[0].capacity is {kinds}"
            )


def _amounts(problem: Problem) -> Iterator[tuple[str, list[int]]]:
    for at, vehicle in enumerate(problem.vehicles):
        yield f"vehicles[{at}].capacity", vehicle.capacity
        for number, break_ in enumerate(vehicle.breaks):
            if break_.max_load is not None:
                yield f"vehicles[{at}].breaks[{number}].max_load", break_.max_load
    for at, job in enumerate(problem.jobs):
        for key in "amount", "delivery", "pickup":
            if (amounts := getattr(job, key)) is not None:
                yield f"jobs[{at}].{key}", amounts
    for at, shipment in enumerate(problem.shipments):
        if shipment.amount is not None:
            yield f"shipments[{at}].amount", shipment.amount


def load_arguments(tasks: Sequence[Task], depots: int, kinds: int) -> dict[str, Any]:
    """The arguments of `Instance` that say what is carried."""
    nothing: Sequence[int] = [0] * max(kinds, 1)
    demands, collections, shipments = [nothing] * depots, [nothing] * depots, []
    for node, task in enumerate(tasks, depots):
        is_job = task.type == "job"
        demands.append((is_job and task.delivered) or nothing)
        collections.append((is_job and task.collected) or nothing)
        if task.type == "pickup":
            shipments.append((node, node + 1, task.collected or nothing))
    return {
        "demands": demands,
        "collections": collections if any(map(any, collections)) else None,
        "shipments": shipments,
    }
