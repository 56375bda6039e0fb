"""The core's violations and obstacles, in words and with the input's own ids."""

from collections.abc import Sequence

from dant.errors import InfeasibleError
from dant.model.fleet import labels
from dant.model.instance import Instance
from dant.phrasing import contrast

Finding = tuple[str, int, int, int, float, float]

_PHRASES = {
    "unserved": "{node} is not served",
    "repeated": "{node} is served {value} times",
    "load": "route {route} carries {value}, above its capacity of {limit}",
    "duration": "route {route} takes {value}, above its longest duration of {limit}",
    "late": "route {route} reaches {node} at {value}, after its window ends at {limit}",
    "forbidden": "route {route} drives the forbidden leg from {node} to {other}",
    "vehicles": "{value} vehicles{type} are used, but there are only {limit}",
    "fleet": "the total demand of {value} is above the whole fleet's capacity of {limit}",
    "heavy": "{node} has a demand of {value}, but the largest capacity is {limit}",
    "cutoff": "{node} is out of reach: no permitted legs lead there and back",
    "far": "{node} is out of reach: a route to it takes {value}, but the longest duration is"
    " {limit}",
    "window": "{node} cannot be reached before {value}, but its window ends at {limit}",
    "closed": "{node} is out of reach: a vehicle that serves it is back at {value}, but the depot"
    " closes at {limit}",
}
_MOST_OBSTACLES_SHOWN = 25


def describe(instance: Instance, finding: Finding, numbers: Sequence[int] = ()) -> str:
    """`numbers` are what the routes are called."""
    kind, index, first, second, value, limit = finding
    shown = contrast(value, limit)
    if instance.clock_times and kind in ("late", "window", "closed"):
        shown = instance._time(value), instance._time(limit)
    node, other = (f"customer {instance.ids[n]}" if n else "the depot" for n in (first, second))
    mixed = kind == "vehicles" and len(instance.fleet) > 1
    return _PHRASES[kind].format(
        node=node,
        other=other,
        route=numbers[index] if index < len(numbers) else "",
        type=f" of {labels(instance.fleet)[index]}" if mixed else "",
        value=shown[0],
        limit=shown[1],
    )


def refuse_impossible(instance: Instance) -> None:
    obstacles = instance._native.obstacles()
    if obstacles:
        reasons = [describe(instance, found) for found in obstacles[:_MOST_OBSTACLES_SHOWN]]
        if len(obstacles) > len(reasons):
            reasons.append(f"and {len(obstacles) - len(reasons):,} more customers")
        raise InfeasibleError("\n  ".join(["no feasible plan exists:", *reasons]))
