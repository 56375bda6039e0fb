"""The stops that a plan with a past leaves out, and why."""

import time
from collections.abc import Sequence

from dant import _core
from dant.model import reasons
from dant.model.findings import describe
from dant.model.plan import Plan
from dant.model.report import Finding, pack
from dant.replanning.break_loads import future_of
from dant.replanning.future import Future
from dant.replanning.goods import loaded_at_depot
from dant.replanning.legs import Legs
from dant.replanning.trimming import trials
from dant.replanning.verdict import of_vehicle


def omissions(future: Future, routes: Sequence[Sequence[int]]) -> tuple[list[int], list[Finding]]:
    """The instance's customers on none of its routes, and a finding for each that is required. A
    visit that has failed is past mending, and so is no finding."""
    instance, served = future.instance, {stop for route in routes for stop in route}
    groups = {member: group for group in instance.groups for member in group}
    unserved, findings = [], []
    for node in range(instance.depots, len(instance.ids)):
        task = groups.get(node, [node])
        if not served.isdisjoint(task):
            continue
        unserved.append(node)
        is_optional = instance.optional is not None and instance.optional[list(task)].all()
        if node == task[0] and not (is_optional or future.remaining.failed.issuperset(task)):
            rule = "group_unserved" if node in groups else "unserved"
            findings.append(Finding(rule, 0, node, 0, 0.0, 0.0))
    return unserved, findings


def reasons_after(plan: Plan, seconds: float, *, fewest_vehicles: bool) -> dict[int, str]:
    """As `dant.model.reasons.reasons`, from the true state of the vehicles."""
    instance, record = plan.instance, plan._past
    assert record is not None and record.now is not None
    legs = Legs(instance, record.calls)
    future = future_of(legs, record)
    barred, carriers = future.remaining.barred, future.remaining.carriers
    tasks = reasons.tasks_of(instance, [stop for stop in plan.unserved if stop not in barred])
    never = reasons.of_any_time(instance, tasks, seconds)
    tasks = {stop: task for stop, task in tasks.items() if stop not in never}
    faults = _faults_as_next_stop(future, tasks, seconds)
    room = _room(future, [stop for stop in tasks if stop not in faults], seconds)

    def reason(stop: int) -> str:
        found = barred.get(stop) or never.get(stop) or faults.get(stop)
        found = found or reasons.of_room(
            instance, tasks[stop], room.get(stop), fewest_vehicles=fewest_vehicles
        )
        if stop in carriers and str(instance.ids[stop]) not in record.stranded:
            return f"{found}; its goods stay on vehicle {carriers[stop]}"
        return found

    return {stop: reason(stop) for stop in plan.unserved}


def _room(future: Future, stops: list[int], seconds: float) -> dict[int, bool]:
    """Whether each of the stops fits into the planned routes, as far as there is time to try."""
    if not stops:
        return {}
    routes, types = future.planned_routes()
    customers, halt = [future.node_of[stop] for stop in stops], _core.Halt().after(seconds)
    fitting = future.native.room(pack(list(routes.values()), types), customers, halt)
    return dict(zip(stops, fitting, strict=False))


def _faults_as_next_stop(
    future: Future, tasks: dict[int, list[int]], seconds: float
) -> dict[int, str]:
    """For each task that no vehicle can serve even if it has nothing else to do, the fault of the
    one that comes closest. No further vehicle is tried after `seconds`."""
    problem, deadline, tasks = future.problem, time.monotonic() + seconds, dict(tasks)
    closest: dict[int, tuple[list[Finding], int | None]] = {}
    to_fetch, carriers = loaded_at_depot(future.whole), future.remaining.carriers
    for index, (vehicle, (_, number)) in enumerate(zip(problem.fleet, future.owners, strict=True)):
        if time.monotonic() > deadline:
            return {}
        opening, routes = future.opening(number or 0), []
        for stop, task in tasks.items() if vehicle.number != 0 else ():
            ahead = [future.node_of[node] for node in task if node in future.node_of]
            needs = [] if problem.needs is None else problem.needs[ahead].tolist()
            if not vehicle.serves or all(vehicle.serves[need] for need in needs):
                reloads = opening and any(to_fetch[node] and node not in carriers for node in task)
                ways = [[depot] for depot in vehicle.reloads] if reloads else [[]]
                routes += [(stop, [*opening, *way, *ahead]) for way in ways]
        tried = trials(future, [route for _, route in routes], [index] * len(routes))
        for (stop, _), trial in zip(routes, tried, strict=True):
            found = [of_vehicle(future, number, finding) for finding in trial.findings], number
            closest[stop] = min(
                closest.get(stop, found), found, key=lambda f: reasons.severity(f[0])
            )
            if not trial.findings:
                tasks.pop(stop, None)
    return {stop: _fault(future, stop, *closest.get(stop, ([], None))) for stop in tasks}


def _fault(future: Future, stop: int, findings: list[Finding], vehicle: int | None) -> str:
    instance = future.instance
    if not findings and stop in future.remaining.carriers:
        return "its vehicle takes no further stop"
    if not findings:
        cause = f"no vehicle can still load it and get there after {instance._time(future.now)}"
        way = "; one that has ended its route takes more if a status has it at the depot"
        return cause + way * future.has_finished_vehicles
    rule, _, node, _, arrival, limit = findings[0]
    if rule in ("late", "too_late") and node == stop:
        return (
            f"cannot be reached by {instance._time(limit)}, but at {instance._time(arrival)} at the"
            " earliest"
        )
    subject = (
        f"even with no other stop, vehicle {vehicle}" if vehicle else "even a route of its own"
    )
    return describe(instance, findings[0]._replace(route=0), [subject])
