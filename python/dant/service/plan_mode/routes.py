"""The routes that the vehicles' `steps` dictate."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from dant.errors import InputError
from dant.formats.vroom.loads import require_equal_lengths
from dant.formats.vroom.schema import Break, Problem, Step, Vehicle
from dant.formats.vroom.source import Source
from dant.formats.vroom.tasks import StepIndex, Task, refuse_repeats
from dant.model import limits
from dant.model.fleet import VehicleType
from dant.model.instance import Instance, route_ends


class Call(NamedTuple):
    """A step of a route, with what it refers to."""

    # Its place in the problem, for messages.
    path: str
    step: Step
    # None at a break and at an open end.
    node: int | None = None
    task: Task | None = None
    break_: Break | None = None


class Route(NamedTuple):
    path: str
    vehicle: Vehicle
    vehicle_type: VehicleType
    # From the start to the end, whether or not `steps` has those two.
    calls: list[Call]

    @property
    def tasks(self) -> list[Task]:
        return [call.task for call in self.calls if call.task]


def dictated_routes(problem: Problem, instance: Instance) -> list[Route]:
    """One for each vehicle that has steps. The instance may lack the steps and the breaks."""
    require_equal_lengths(problem)
    source: Source = instance.reading._vroom
    index, routes = StepIndex(source.tasks, instance.depots), []
    tasks = dict(enumerate(source.tasks, instance.depots))
    for at, (vehicle, its_type) in enumerate(zip(problem.vehicles, instance.fleet, strict=True)):
        path = f"vehicles[{at}]"
        _check_breaks(vehicle, path)
        if vehicle.steps:
            calls = _calls(vehicle, path, route_ends(instance, its_type), index, tasks)
            routes.append(Route(path, vehicle, its_type, list(calls)))
    index.require_each_task_once()
    return routes


def _check_breaks(vehicle: Vehicle, path: str) -> None:
    # A break may be taken again and again, each time with all its windows.
    if sum(step.type == "break" for step in vehicle.steps) > limits.BREAKS:
        raise InputError(f"{path}.steps: there are more breaks than the limit of {limits.BREAKS:,}")
    paths = [f"{path}.breaks[{at}]" for at in range(len(vehicle.breaks))]
    refuse_repeats(zip(paths, (break_.id for break_ in vehicle.breaks), strict=True))
    for place, break_ in zip(paths, vehicle.breaks, strict=True):
        if any(end < begin for begin, end in break_.time_windows or ()):
            raise InputError(f"{place}: a window closes before it opens")


def _calls(
    vehicle: Vehicle,
    path: str,
    depots: Sequence[int | None],
    index: StepIndex,
    tasks: dict[int, Task],
) -> Iterator[Call]:
    steps, breaks = vehicle.steps, {break_.id: break_ for break_ in vehicle.breaks}
    if steps[0].type != "start":
        yield Call(f"{path}.start", Step(type="start"), depots[0])
    for at, step in enumerate(steps):
        place = f"{path}.steps[{at}]"
        if step.type in ("start", "end"):
            is_end = step.type == "end"
            if at != is_end * (len(steps) - 1):
                position = "last" if is_end else "first"
                raise InputError(f"{place}: the {step.type} can only be the {position} step")
            yield Call(place, step, depots[is_end])
        elif step.type == "break" and step.id in breaks:
            yield Call(place, step, break_=breaks[step.id])
        else:
            node = index.node_of(step, place)
            yield Call(place, step, node, tasks[node])
    if steps[-1].type != "end":
        yield Call(f"{path}.end", Step(type="end"), depots[1])
