"""The rules that a dictated route breaks, under the causes of VROOM's answers."""

from collections.abc import Iterator, Sequence

from dant.formats.vroom.answer_schema import Cause, Violation
from dant.service.plan_mode.routes import Route
from dant.service.plan_mode.timetable import Timed


def of_each_step(
    route: Route, timetable: Sequence[Timed], loads: Sequence[Sequence[int]]
) -> Iterator[list[Violation]]:
    """A limit that is passed is reported at each step until it is kept again."""
    vehicle, unpaired, tasks = route.vehicle, _unpaired(route), 0
    skills = frozenset(vehicle.skills)
    for call, timed, load in zip(route.calls, timetable, loads, strict=True):
        task, break_ = call.task, call.break_
        tasks += task is not None
        broken: dict[Cause, bool] = {
            "load": any(map(_exceeds, load, vehicle.capacity)),
            "max_tasks": task is not None and _exceeds(tasks, vehicle.max_tasks),
            "skills": task is not None and not skills.issuperset(task.order.skills),
            "precedence": task is not None and task.path in unpaired,
            "max_travel_time": _exceeds(timed.driven, vehicle.max_travel_time),
            "max_distance": _exceeds(timed.metres, vehicle.max_distance),
            "max_load": break_ is not None and any(map(_exceeds, load, break_.max_load or ())),
        }
        yield [*_untimely(timed.lateness), *(Violation(cause=c) for c in broken if broken[c])]


def of_the_whole(route: Route) -> list[Violation]:
    """Those that belong to no step."""
    taken = {call.break_.id for call in route.calls if call.break_}
    return [{"cause": "missing_break"}] if len(taken) < len(route.vehicle.breaks) else []


def _exceeds(value: int, limit: int | None) -> bool:
    return limit is not None and value > limit


def _untimely(lateness: int) -> list[Violation]:
    cause: Cause = "delay" if lateness > 0 else "lead_time"
    return [{"cause": cause, "duration": abs(lateness)}] if lateness else []


def _unpaired(route: Route) -> set[str]:
    """The paths of the pickups that their deliveries do not follow, and of the deliveries that do
    not follow their pickups."""
    on_board, stray = dict[int, str](), set[str]()
    for task in route.tasks:
        if task.type == "pickup":
            on_board[id(task.order)] = task.path
        elif task.type == "delivery" and on_board.pop(id(task.order), None) is None:
            stray.add(task.path)
    return stray | set(on_board.values())
