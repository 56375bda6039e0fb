"""The core's violations and obstacles, in words and with the input's own ids."""

from collections.abc import Sequence

from dant import _core
from dant.model.fleet import labels
from dant.model.instance import Instance
from dant.model.problem import native
from dant.model.report import Finding
from dant.phrasing import contrast

_PHRASES = {
    "unserved": "{node} is not served",
    "repeated": "{node} is served {value} times",
    "group_unserved": "no stop of the group of {node} is served",
    "group_served_twice": "{node} and {other} are both served, but are of one group",
    "split": "the shipment from {node} to {other} is not whole on one route",
    "reversed": "the shipment from {node} is delivered to {other} before it is picked up",
    "vehicles": "{value} vehicles{type} are used, but there are only {limit}",
    "max_vehicles": "{value} vehicles are used in all, but only {limit} are allowed",
    "load": "{route} carries {value}{kind}, above its capacity of {limit}",
    "duration": "{route} takes {value}, above its longest duration of {limit}",
    "late": "{route} reaches {node} at {value}, after its window ends at {limit}{margin}",
    "shift": "{route} ends at {value}, after its shift ends at {limit}",
    "release": "{route} cannot leave before {value}, but {node} closes at {limit}",
    "break": "{route} starts break {number} at {value}, but must by {limit}",
    "break_load": "{route} carries {value}{kind} during break {number}, above its limit of {limit}",
    "too_late": "{route} reaches {node} at {value}, but even paid lateness ends at {limit}{margin}",
    "ride": "{route} takes {value} from {node} to {other}, above the longest ride time of {limit}",
    "rests": "{route} would need more than {limit} rests on its way to {node}",
    "forbidden": "{route} drives the forbidden leg from {node} to {other}",
    "backhaul": "{route} collects from {node} first, but must make its deliveries before",
    "unqualified": "{route} serves {node}, for which its vehicle lacks a skill or is not allowed",
    "stops": "{route} has {value} stops, but may have {limit}",
    "distance": "{route} is {value} long, above its longest distance of {limit}",
    "driving": "{route} drives for {value}, above its longest driving time of {limit}",
    "reload_depot": "{route} reloads at {node}, where its vehicle may not",
    "too_many_reloads": "{route} reloads {value} times, but may {limit} times",
    "not_on_board": "{route} serves {node}, but does not have its goods on board",
    "not_loaded": "{route} delivers goods that it must first fetch from a depot",
    "barred": "{node} is planned, but is done or can no longer be served",
    "fleet_too_small": "the total demand of {value}{kind} is above the whole fleet's capacity of"
    " {limit}",
    "allowed_vehicles_too_small": "the total demand of {value}{kind} is above the {limit} that"
    " the fleet can carry within its limit on vehicles",
    "large_vehicles_too_small": "the orders that only the larger vehicles can carry total"
    " {value}{kind}, but those hold {limit}",
    "too_many_bulky_loads": "{value} orders each fill over half of the largest vehicle{kind}, but"
    " the vehicles that can carry them make only {limit} trips",
    "no_qualified_vehicle": "no vehicle has the skills for {node} and is allowed to serve it",
    "too_heavy": "{node} has a demand of {value}{kind}, but the largest capacity is {limit}",
    "unreachable": "{node} is out of reach: no permitted legs lead there and back",
    "too_far": "{node} is out of reach: a route to it takes {value}, but the longest duration is"
    " {limit}",
    "window_unreachable": "{node} cannot be reached before {value}, but its window ends at"
    " {limit}{margin}",
    "return_too_late": "{node} is out of reach: a vehicle that serves it is back at {value}, but"
    " must be at {limit}",
}
_OF_MOMENTS = (
    "late",
    "too_late",
    "shift",
    "release",
    "break",
    "window_unreachable",
    "return_too_late",
)
_OF_LOADS = (
    "load",
    "break_load",
    "fleet_too_small",
    "allowed_vehicles_too_small",
    "large_vehicles_too_small",
    "too_many_bulky_loads",
    "too_heavy",
)
# The rules that a plan breaks by what it leaves out.
OMISSIONS = "unserved", "group_unserved"
# The rules that a whole plan breaks, and no single route.
OF_PLANS = (
    *OMISSIONS,
    *("repeated", "group_served_twice", "split", "reversed", "vehicles", "max_vehicles"),
)
_MOST_OBSTACLES_SHOWN = 25
# The search for obstacles runs after the time limit, and so must be quick.
_SECONDS_FOR_PROOFS = 0.15


def describe(instance: Instance, finding: Finding, routes: Sequence[str] = ()) -> str:
    """A finding in words. `routes` are the routes' names."""
    rule, index, first, second, value, limit = finding
    shown = contrast(value, limit)
    if instance.clock_times and rule in _OF_MOMENTS:
        shown = instance._time(value), instance._time(limit)
    node, other = (
        instance._nodes.name(n) if n < len(instance.ids) else "nowhere" for n in (first, second)
    )
    mixed = rule == "vehicles" and len(instance.fleet) > 1
    named = rule in _OF_LOADS and len(instance.load_names) > 1
    kind = first if rule == "break_load" else second
    return _PHRASES[rule].format(
        node=node,
        other=other,
        number=second + 1,
        route=routes[index] if index < len(routes) else "",
        type=f" of {labels(instance.fleet)[index]}" if mixed else "",
        kind=f" ({instance.load_names[kind]})" if named else "",
        margin=" (less the margin)" if instance.margin and first >= instance.depots else "",
        value=shown[0],
        limit=shown[1],
    )


def obstacles(native: _core.Instance, halt: _core.Halt) -> list[Finding]:
    """Proofs that no plan serves every required stop, as far as they are found before the halt."""
    return list(map(Finding._make, native.obstacles(halt)))


def impossibility(instance: Instance, found: Sequence[Finding] | None = None) -> str:
    """The obstacles in words, by default all of the instance's; empty if there are none."""
    if found is None:
        found = obstacles(native(instance), _core.Halt().after(_SECONDS_FOR_PROOFS))
    if not found:
        return ""
    lines = [describe(instance, finding) for finding in found[:_MOST_OBSTACLES_SHOWN]]
    if len(found) > len(lines):
        lines.append(f"and {len(found) - len(lines):,} more customers")
    return "\n  ".join(["no feasible plan exists:", *lines])
