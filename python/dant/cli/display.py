"""What the terminal shows of a plan, and of a solve in progress."""

import sys
import time
from contextlib import suppress
from typing import Self

import numpy as np

from dant import Plan, Progress, Result
from dant.cli.terminal import say
from dant.formats.plan_json import rounding_rule
from dant.phrasing import counted, listed, number

_STOPS = {
    "time_limit": "the time limit",
    "rounds": "the number of rounds",
    "patience": "a lack of improvement",
    "target": "reaching the target",
    "converged": "convergence",
    "interrupt": "an interrupt",
}


def plan_facts(plan: Plan) -> list[tuple[str, str]]:
    instance = plan.instance
    facts = [("instance", f"{instance.name}, {counted(instance.customers, 'customer')}")]
    facts += instance.reading.notes
    counts = [vehicle.count for vehicle in instance.fleet]
    fleet = "" if None in counts else f" of {sum(count or 0 for count in counts)}"
    # Not from the plan's trips, which take seconds to list for a million stops.
    demands = instance.demands.tolist()
    load = float(np.sum([sum(demands[stop] for stop in route) for route in plan.routes]))
    room = sum(instance.fleet[index].capacity for index in plan.vehicle_types)
    filled = f" of {number(room)} ({load / room:.1%} full)" if 0 < room < float("inf") else ""
    return [
        *facts,
        ("cost", number(plan.cost)),
        ("feasible", "yes" if plan.feasible else "no"),
        ("vehicles", f"{len(plan.routes)}{fleet}"),
        ("load", f"{number(load)}{filled}"),
        ("rounding", rounding_rule(instance)),
    ]


def search_facts(result: Result) -> list[tuple[str, str]]:
    workers = counted(result.threads, "thread")
    if result.ranks > 1:
        workers = f"{counted(result.ranks, 'rank')} ({workers} on the root)"
    run = f"{result.seconds:.1f} s, {counted(result.rounds, 'round')} of {result.preset}"
    facts = [
        ("search", f"{run}, seed {result.seed}, {workers}"),
        ("stopped by", _STOPS[result.stopped_by]),
    ]
    if result.unserved:
        facts.append(("unserved", listed([result.instance.ids[n] for n in result.unserved], 50)))
    return facts


class ProgressDisplay:
    """A live bar on a terminal. Elsewhere plain lines, ever less often as the run goes on."""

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
