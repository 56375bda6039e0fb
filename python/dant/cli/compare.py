"""`dant compare`."""

import json
import math
import sys
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from dant import Plan, read_plan
from dant.cli import streams
from dant.cli.options import InstanceOptions
from dant.cli.outputs import Outputs, require_formats, require_targets, wrote
from dant.cli.status import Status
from dant.errors import warn
from dant.formats.plans.earlier import Earlier, read_earlier
from dant.model.reading import matrix_files
from dant.phrasing import counted, listed, number
from dant.report.changes import Change, Changes, changes_of
from dant.report.progress import past_facts, states
from dant.report.units import Units
from dant.terminal import say, show

_VERSION = 1
# The most stops of one kind in the summary.
_MOST_SHOWN = 10


def compare(
    instance: Path,
    old: Path,
    new: Path,
    output: list[Path],
    options: InstanceOptions,
    *,
    tiles: str | None,
    as_json: bool,
) -> int:
    require_formats(output, tiles, as_json=as_json)
    inputs = [instance, old, new, *options.files]
    streams.require_input(inputs)
    require_targets(output, inputs)
    problem = options.read(streams.source(instance))
    require_targets(output, matrix_files(problem.reading))
    with options.strict_warnings():
        outputs = Outputs(output, problem, tiles)
        earlier = read_earlier(streams.source(old), problem, options.encoding)
        plan = read_plan(streams.source(new), problem, encoding=options.encoding)
    plan = replace(plan, _former=earlier.record)
    if not plan.feasible:
        fault = f"{streams.label(new)} is not feasible: {plan.violations[0]}"
        warn(f"{fault}; dant check lists every violation")
    changes = changes_of(plan)
    assert changes is not None
    written = outputs.deliver(plan)
    if as_json:
        say(json.dumps(_document(earlier, plan, changes)), sys.stdout)
    else:
        facts = _facts(streams.label(old), earlier, plan, changes)
        show([*facts, *wrote(written)], streams.for_the_summary(output))
    if outputs.signal:
        return 128 + outputs.signal
    return Status.of(plan.feasible, delivered=len(written) == len(output))


def _facts(old: str, earlier: Earlier, plan: Plan, changes: Changes) -> Iterator[tuple[str, str]]:
    instance, units = plan.instance, Units(plan.instance)
    yield "instance", f"{instance.name}, {counted(instance.customers, 'customer')}"
    yield "cost", _cost(old, earlier, plan.cost)
    yield "vehicles", _vehicles(changes)
    yield from past_facts(plan)

    def before(stop: Change) -> str:
        return f"was on vehicle {stop.old_vehicle}"

    def times(stop: Change) -> str:
        was, now = units.moment(stop.old_start), units.moment(stop.start)
        return f"{was} -> {now}" if was and was != now else f"at {now}"

    largest = sorted(changes.shifted, key=lambda stop: -abs(stop.start - stop.old_start))
    yield from _stops("new", changes.new, lambda stop: f"vehicle {stop.vehicle}, {times(stop)}")
    yield from _stops("cancelled", changes.cancelled, before)
    yield from _stops("unserved", changes.unserved, before)
    if left_out := [instance.ids[node] for node in _in_neither(plan, changes)]:
        yield "left out", f"{counted(len(left_out), 'stop')} in neither plan: {listed(left_out)}"
    yield from _stops(
        "moved", changes.moved, lambda s: f"vehicle {s.old_vehicle} -> {s.vehicle}, {times(s)}"
    )
    beyond = f" by more than {units.hours(changes.threshold)}"
    yield from _stops("shifted", largest, lambda s: f"vehicle {s.vehicle}, {times(s)}", beyond)
    if reordered := changes.reordered_vehicles:
        yield "reordered", f"the stops of vehicle{'s' * (len(reordered) > 1)} {listed(reordered)}"


def _stops(
    topic: str, stops: list[Change], describe: Callable[[Change], str], remark: str = ""
) -> Iterator[tuple[str, str]]:
    yield topic, counted(len(stops), "stop") + remark if stops else "none" + remark
    for stop in stops[:_MOST_SHOWN]:
        yield "", f"  {stop.id}: {describe(stop)}"
    if (more := len(stops) - _MOST_SHOWN) > 0:
        yield "", f"  and {more:,} more, which --json lists"


def _cost(old: str, earlier: Earlier, cost: float) -> str:
    if earlier.cost is None:
        cause = f"{old} was made for other orders or vehicles, and states no cost"
        return f"{number(cost)}; the old cost is not known, since {cause}"
    # With no more decimals than the costs themselves are shown with.
    difference = round(cost - earlier.cost, 2 if cost >= 1 else 6)
    sign = "+" if difference > 0 else "-"
    share = f", {sign}{abs(difference / earlier.cost):.1%}" if earlier.cost else ""
    change = f"{sign}{number(abs(difference))}{share}" if difference else "the same"
    words = f"{number(earlier.cost)} -> {number(cost)} ({change})"
    if earlier.source == "stated":
        return f"{words}; the old cost is the one that {old} states, for its own orders"
    if (stated := earlier.other_cost) is not None:
        return f"{words}; {old} is priced anew here, and itself states {number(stated)}"
    return words


def _vehicles(changes: Changes) -> str:
    kinds = {"added": changes.added_vehicles, "dropped": changes.dropped_vehicles}
    parts = [f"{how}: {listed(vehicles)}" for how, vehicles in kinds.items() if vehicles]
    return "; ".join([f"{changes.old_vehicle_count} -> {changes.vehicle_count}", *parts])


def _in_neither(plan: Plan, changes: Changes) -> list[int]:
    """The unserved customers that the old plan did not serve either, such as new orders."""
    known = {stop.node for stop in changes.unserved} | states(plan).keys()
    return [node for node in plan.unserved if node not in known]


def _document(earlier: Earlier, plan: Plan, changes: Changes) -> dict[str, Any]:
    def rows(stops: list[Change]) -> list[dict[str, Any]]:
        return [
            {
                "id": stop.id,
                "old_vehicle": stop.old_vehicle,
                "new_vehicle": stop.vehicle,
                "old_start": stop.old_start if math.isfinite(stop.old_start) else None,
                "new_start": stop.start if math.isfinite(stop.start) else None,
            }
            for stop in stops
        ]

    return {
        "format_version": _VERSION,
        "instance": plan.instance.name,
        "old_cost": earlier.cost,
        "old_cost_source": earlier.source,
        "new_cost": plan.cost,
        "feasible": plan.feasible,
        "old_vehicles": changes.old_vehicle_count,
        "new_vehicles": changes.vehicle_count,
        "added_vehicles": changes.added_vehicles,
        "dropped_vehicles": changes.dropped_vehicles,
        "reordered_vehicles": changes.reordered_vehicles,
        "threshold": changes.threshold,
        "new": rows(changes.new),
        "cancelled": rows(changes.cancelled),
        "unserved": rows(changes.unserved),
        "failed": rows(changes.failed),
        "moved": rows(changes.moved),
        "shifted": rows(changes.shifted),
        "left_out": [str(plan.instance.ids[node]) for node in _in_neither(plan, changes)],
    }
