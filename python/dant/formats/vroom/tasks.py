"""The tasks of a problem in VROOM's format: its jobs, and the steps of its shipments."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from dant.errors import InputError
from dant.formats.vroom.legs import Place
from dant.formats.vroom.schema import Job, Problem, Shipment, Step, Stop


class Task(NamedTuple):
    type: str
    path: str
    stop: Stop
    # The job or shipment, which has the skills and the priority.
    order: Job | Shipment

    @property
    def place(self) -> Place:
        return Place(self.path, "location_index", self.stop.location_index, self.stop.location)

    @property
    def delivered(self) -> Sequence[int]:
        """What leaves the vehicle; empty if the problem states nothing."""
        if isinstance(self.order, Job):
            return self.order.delivery or self.order.amount or ()
        return (self.order.amount or ()) if self.type == "delivery" else ()

    @property
    def collected(self) -> Sequence[int]:
        """What comes on board; empty if the problem states nothing."""
        if isinstance(self.order, Job):
            return self.order.pickup or ()
        return (self.order.amount or ()) if self.type == "pickup" else ()

    def setup(self, vehicle_type: str | None) -> int:
        stop = self.stop
        return stop.setup_per_type.get(vehicle_type, stop.setup) if vehicle_type else stop.setup

    def service(self, vehicle_type: str | None) -> int:
        stop = self.stop
        if not vehicle_type:
            return stop.service
        return stop.service_per_type.get(vehicle_type, stop.service)


def tasks_of(problem: Problem) -> list[Task]:
    """The jobs, then each shipment's pickup and delivery."""
    tasks = list(_tasks(problem))
    for kind in "job", "pickup", "delivery":
        refuse_repeats((task.path, task.stop.id) for task in tasks if task.type == kind)
    return tasks


def _tasks(problem: Problem) -> Iterator[Task]:
    for at, job in enumerate(problem.jobs):
        yield Task("job", f"jobs[{at}]", job, job)
    for at, shipment in enumerate(problem.shipments):
        yield Task("pickup", f"shipments[{at}].pickup", shipment.pickup, shipment)
        yield Task("delivery", f"shipments[{at}].delivery", shipment.delivery, shipment)


class StepIndex:
    """Finds the tasks that the vehicles' `steps` name. The tasks' nodes follow the `depots`."""

    def __init__(self, tasks: Sequence[Task], depots: int) -> None:
        self._nodes = {(task.type, task.stop.id): node for node, task in enumerate(tasks, depots)}
        # The path of each step that has named a task, and that task.
        self._uses: list[tuple[str, str]] = []

    def node_of(self, step: Step, path: str) -> int:
        if step.id is None:
            raise InputError(f"{path}: there is no `id`")
        if (step.type, step.id) not in self._nodes:
            raise InputError(f"{path}: there is no {step.type} with the id {step.id}")
        self._uses.append((path, f"{step.id} of a {step.type}"))
        return self._nodes[step.type, step.id]

    def require_each_task_once(self) -> None:
        refuse_repeats(self._uses)


def refuse_repeats(ids: Iterable[tuple[str, object]]) -> None:
    """Takes each id after the path of its object."""
    first: dict[object, str] = {}
    for path, id_ in ids:
        if first.setdefault(id_, path) != path:
            raise InputError(f"{path}: the id {id_} is repeated; it is also that of {first[id_]}")
