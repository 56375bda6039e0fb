"""How far the day had come when it was planned anew, and what the summaries say of that."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator

from dant.model import limits
from dant.model.plan import Plan
from dant.model.record import Call, Ending, RouteRecord, State
from dant.phrasing import counted, listed
from dant.report.changes import Changes, changes_of, marks
from dant.report.delays import late_stops
from dant.report.units import Units


def states(plan: Plan) -> dict[int, State]:
    """By node, the customers that are done, failed or next."""
    calls = _fixed_stops(plan)
    return {call.node: call.state for call in calls if call.node is not None}


def statuses(plan: Plan) -> dict[int, str]:
    """By node, a stop's state and its change, such as "done", "new" or "next, was 10:40"."""
    found = marks(plan)
    for node, state in states(plan).items():
        found[node] = f"{state}, {found[node]}" if node in found else str(state)
    return found


def other_calls(route: RouteRecord) -> Iterator[tuple[int, Call]]:
    """The fixed calls that a plan's routes do not list, each with the number of stops before it."""
    stops = 0
    for call in route.fixed:
        if call.node is not None and call.is_served:
            stops += 1
        else:
            yield stops, call


def done_stops(plan: Plan) -> list[int]:
    return [node for node, state in states(plan).items() if state == State.DONE]


def gained_stops(plan: Plan) -> list[int]:
    """The customers that are new to their vehicles."""
    changes = changes_of(plan)
    stops = [*changes.new, *changes.moved] if changes else []
    return [stop.node for stop in stops if stop.node is not None]


def out_of_service(plan: Plan) -> list[int]:
    """The numbers of these vehicles, whether or not they had left."""
    if (past := plan._past) is None:
        return []
    on_the_road = {route.vehicle for route in past.routes if route.ending == Ending.OUT_OF_SERVICE}
    held = {vehicle for vehicle, hold in past.holds.items() if hold.until == math.inf}
    return sorted(on_the_road | held)


def vehicles_used(plan: Plan) -> tuple[int, int]:
    """How many of the fleet's vehicles are used, and how many that it no longer has. One that has
    left counts though it may have no stop."""
    if plan._past is None:
        return len(plan.routes), 0
    by_type = Counter(route.type or 0 for route in plan._past.routes)
    counts = ((used, plan.instance.fleet[index].count) for index, used in by_type.items())
    gone = sum(max(used - count, 0) for used, count in counts if count is not None)
    return by_type.total() - gone, gone


def progress_facts(plan: Plan) -> list[tuple[str, str]]:
    """A topic and a text for each thing to say of the past, and for what has changed."""
    facts = list(past_facts(plan))
    if plan.instance.customers <= limits.SHEET_STOPS and (changes := changes_of(plan)):
        facts.append(("changes", in_words(changes)))
    return facts


def in_words(changes: Changes) -> str:
    stops = {
        "new": changes.new,
        "cancelled": changes.cancelled,
        "no longer served": changes.unserved,
        "failed": changes.failed,
        "on another vehicle": changes.moved,
        "at another time": changes.shifted,
    }
    vehicles = {
        "added": changes.added_vehicles,
        "dropped": changes.dropped_vehicles,
        "with stops in another order": changes.reordered_vehicles,
    }
    parts = [f"{counted(len(found), 'stop')} {how}" for how, found in stops.items() if found]
    parts += [f"{counted(len(found), 'vehicle')} {how}" for how, found in vehicles.items() if found]
    return ", ".join(parts) or "none"


def past_facts(plan: Plan) -> Iterator[tuple[str, str]]:
    past = plan._past
    if past is None or past.now is None:
        return
    units, calls = Units(plan.instance), _fixed_stops(plan)
    done = [call for call in calls if call.state == State.DONE]
    yield "replanned", f"from {units.moment(past.now)}, with {counted(len(done), 'stop')} done"
    if failed := [call.id for call in calls if call.state == State.FAILED]:
        yield "failed", listed(failed)
    nodes, ids = {call.node for call in done}, plan.instance.ids
    if late := [f"{ids[n]} ({units.excess(time)})" for n, time in late_stops(plan) if n in nodes]:
        yield "done late", listed(late)
    if broken := out_of_service(plan):
        subject = f"vehicles {listed(broken)} are" if broken[1:] else f"vehicle {broken[0]} is"
        yield "breakdown", f"{subject} out of service"
    by_vehicle = defaultdict(list)
    for node, vehicle in plan.stranded.items():
        by_vehicle[vehicle].append(ids[node])
    places = [f"on vehicle {number}: {listed(by_vehicle[number])}" for number in sorted(by_vehicle)]
    if places:
        yield "stranded", "; ".join(places)


def _fixed_stops(plan: Plan) -> list[Call]:
    """The fixed calls at customers, without those that a vehicle only passes."""
    depots = plan.instance.depots
    return [
        call
        for route in (plan._past.routes if plan._past else ())
        for call in route.fixed
        if call.state != State.PASSED and (call.node is None or call.node >= depots)
    ]
