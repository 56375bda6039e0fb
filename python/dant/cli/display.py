"""What the terminal shows of a plan, and of a solve in progress."""

import math
import sys
import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from itertools import compress
from typing import Self

import numpy as np

from dant import Plan, Progress, Result
from dant.formats.plans.json import rounding_rule
from dant.model.fleet import fleet_size
from dant.phrasing import counted, listed, number, time_text
from dant.report import cost_split, delays
from dant.report.progress import done_stops, progress_facts, vehicles_used
from dant.report.time_facts import time_facts, waiting_facts
from dant.terminal import say

_MOST_SHOWN = 20
_STOP_REASONS = {
    "time_limit": "the time limit",
    "rounds": "the number of rounds",
    "patience": "a lack of improvement",
    "target": "reaching the target",
    "converged": "convergence",
    "interrupt": "an interrupt",
    "rank_failure": "the failure of a rank",
}


def plan_facts(plan: Plan) -> list[tuple[str, str]]:
    instance = plan.instance
    facts = [("instance", f"{instance.name}, {counted(instance.customers, 'customer')}")]
    facts += instance.reading.notes
    split = cost_split.in_words(cost_split.shown_parts(plan))
    has_fleet_table = any(topic == "fleet" for topic, _ in instance.reading.notes)
    remedy = "the fleet's column 'cost per hour'" if has_fleet_table else "--hourly-cost"
    return [
        *facts,
        ("cost", number(plan.cost)),
        *[("of which", split)] * bool(split),
        ("feasible", "yes" if plan.feasible else "no"),
        ("vehicles", _vehicles(plan)),
        *progress_facts(plan),
        *_loads(plan),
        *_slack(plan),
        *time_facts(plan),
        *waiting_facts(plan, remedy),
        ("rounding", rounding_rule(instance)),
    ]


def _vehicles(plan: Plan) -> str:
    used, gone = vehicles_used(plan)
    size = fleet_size(plan.instance.fleet, plan.instance.max_vehicles)
    shown = f"{used}" if size is None else f"{used} of {size}"
    if gone:
        return f"{shown}, and {gone} that the fleet no longer has"
    bound = plan.vehicle_bound if isinstance(plan, Result) else None
    if bound is None:
        return shown
    if bound >= used:
        return f"{shown}, which is the lower bound: these stops need no fewer"
    return f"{shown}; the lower bound for these stops is {bound}, which may be out of reach"


def _loads(plan: Plan) -> Iterator[tuple[str, str]]:
    """Load against capacity, for each kind of load. It avoids `plan.trips`, which takes seconds for
    a million stops."""
    instance, kinds = plan.instance, len(plan.instance.load_names)
    stops = [stop for route in plan.routes for stop in route]
    loads = instance.demands.reshape(-1, kinds)[stops].sum(axis=0).tolist()
    capacities = np.zeros(kinds)
    for route, index in zip(plan.routes, plan.vehicle_types, strict=True):
        vehicle = instance.fleet[index]
        reloads = sum(stop < instance.depots for stop in route) if vehicle.reload_depots else 0
        capacities += (1 + reloads) * np.array(vehicle.capacity)
    for name, load, capacity in zip(instance.load_names, loads, capacities.tolist(), strict=True):
        filled = (
            f" of {number(capacity)} ({load / capacity:.1%} full)"
            if 0 < capacity < math.inf
            else ""
        )
        if load or not (instance.shipments or instance.collections is not None):
            yield "load", f"{f'{name} ' if kinds > 1 else ''}{number(load)}{filled}"


def _slack(plan: Plan) -> Iterator[tuple[str, str]]:
    if plan.instance.time_windows is None or not plan.feasible:
        return
    stops = (stop for route in plan.routes for stop in route)
    slacks = (slack for route in plan.slacks for slack in route)
    late = delays.lateness(plan) > 0
    on_time = compress(zip(slacks, stops, strict=True), (~late).tolist())
    done = set(done_stops(plan))
    least, stop = min((pair for pair in on_time if pair[1] not in done), default=(math.inf, 0))
    if least < math.inf:
        shown = time_text(max(least, 0), as_clock=plan.instance.clock_times)
        where = f"least {'of the stops on time ' * bool(late.any())}at {plan.instance.ids[stop]}"
        yield "slack", f"{where}: {shown} before its window ends (--margin)"


def unserved_facts(plan: Plan) -> list[tuple[str, str]]:
    """The unserved stops, grouped by reason."""
    by_reason = defaultdict(list)
    for node, reason in plan.reasons.items():
        by_reason[reason].append(plan.instance.ids[node])
    if plan.instance.prizes is not None:
        cheap = [reason for reason in by_reason if "its prize" in reason]
        if len(cheap) > 1:
            by_reason["not worth their prizes"] = [
                i for reason in cheap for i in by_reason.pop(reason)
            ]
    lines = [f"{listed(ids, _MOST_SHOWN)}: {reason}" for reason, ids in by_reason.items()]
    if len(lines) > _MOST_SHOWN:
        lines[_MOST_SHOWN:] = [
            f"{len(plan.unserved):,} in all; a .json, .csv or .xlsx plan has every reason"
        ]
    return [("unserved", line) for line in lines]


def balance_facts(result: Result, *, counts_idle: bool) -> list[tuple[str, str]]:
    if result.balance_price is None or not result.routes:
        return []
    durations = [trip.duration for trip in result.trips]
    as_clock = result.instance.clock_times
    shortest, longest = (time_text(pick(durations), as_clock=as_clock) for pick in (min, max))
    share = result.balance_price / ((result.cost - result.balance_price) or math.inf)
    price = f"{number(result.balance_price)} ({share:.1%}) more than without --balance"
    lines = [f"routes take {shortest} to {longest}, at a price of {price}"]
    at_work = [vehicle for vehicle in result.instance.fleet if vehicle.max_stops != 0]
    size = fleet_size(at_work, result.instance.max_vehicles)
    idle = 0 if size is None else size - len(result.routes)
    if result.vehicle_bound is not None:
        return [("balance", lines[0])]
    if idle and not counts_idle:
        lines.append(
            f"{counted(idle, 'vehicle')} left idle, and idle vehicles do not count;"
            " --balance-idle shares the work among all"
        )
    elif size is None and len(result.routes) == 1:
        lines.append(
            "one route is always even, and idle vehicles do not count; --vehicles K with"
            " --balance-idle shares the work among K"
        )
    return [("balance", line) for line in lines]


def search_facts(result: Result) -> list[tuple[str, str]]:
    workers = counted(result.threads, "thread")
    if result.ranks > 1:
        workers = f"{counted(result.ranks, 'rank')} ({workers} on the root)"
    run = f"{result.seconds:.1f} s, {counted(result.rounds, 'round')} of {result.preset}"
    return [
        ("search", f"{run}, seed {result.seed}, {workers}"),
        ("stopped by", _STOP_REASONS[result.stopped_by]),
    ]


class ProgressDisplay:
    """Shows a live bar on a terminal. Elsewhere it prints lines, less often as the run goes on."""

    def __init__(self, *, quiet: bool) -> None:
        self._quiet, self._bar = quiet, None
        self._started, self._due = time.monotonic(), 0.0
        if not quiet and sys.stderr.isatty():
            from rich import console, progress

            self._bar = progress.Progress(
                progress.BarColumn(bar_width=30),
                progress.TaskProgressColumn(),
                progress.TextColumn("{task.description}", markup=False),
                console=console.Console(stderr=True),
                transient=True,
                redirect_stdout=False,
                refresh_per_second=5,
            )
            self._task = self._bar.add_task("building the first plan", total=None)

    def __enter__(self) -> Self:
        if self._bar:
            self._bar.start()
        return self

    def __exit__(self, *_: object) -> None:
        if self._bar:
            with suppress(OSError):  # The terminal may be gone.
                self._bar.stop()

    def update(self, state: Progress) -> None:
        best = f"best cost {number(state.cost)}" if state.feasible else "no feasible plan yet"
        line = f"{state.seconds:6.1f} s  round {state.rounds:<5} {best}"
        if self._bar:
            total = None if state.fraction is None else 1.0
            self._bar.update(self._task, description=line, total=total, completed=state.fraction)
        elif not self._quiet and (elapsed := time.monotonic() - self._started) >= self._due:
            self._due = elapsed + min(max(1.0, elapsed / 10), 60.0)
            say(line)
