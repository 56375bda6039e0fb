"""The duties of rank 0 alone: the schedule, the checkpoint and the callback."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cache
from functools import partial as bound
from pathlib import Path

from dant import _core
from dant.errors import InfeasibleError, warn
from dant.model.findings import impossibility, obstacles
from dant.model.plan import Plan
from dant.solving.checkpoint import Checkpoint
from dant.solving.job import Job
from dant.solving.schedule import Counters, Instruction, Schedule, StopRules
from dant.storage import PathLike

# With `balance`, this share of the run goes to a first search without balancing.
_UNBALANCED_SHARE = 0.3
# The time reserved for checking the last plan, as a multiple of the time to check the first.
_CHECKING_MARGIN = 1.5


@dataclass(frozen=True)
class Progress:
    """The state of a solve before a round.

    Attributes
    ----------
    rounds, seconds
        Spent so far.
    cost, feasible
        Of the best plan so far.
    fraction
        The share of the run that is over, if a time limit or a number of rounds is set.
    plan
        Call it, before the callback returns, for the best plan so far.
    """

    rounds: int
    seconds: float
    cost: float
    feasible: bool
    fraction: float | None
    plan: Callable[[], Plan] = field(repr=False)


class Root:
    def __init__(
        self,
        job: Job,
        schedule: Schedule,
        checkpoint: Checkpoint | None,
        progress: Callable[[Progress], bool | None] | None,
        deadline: float | None,
    ) -> None:
        """`deadline` is the `time.monotonic()` by which the first plan must be built."""
        self.job, self.schedule, self.checkpoint = job, schedule, checkpoint
        self._progress, self._deadline, self._searched = progress, deadline, False

    @property
    def start_up_seconds(self) -> float | None:
        """The seconds left for building the first plan, if there is a time limit."""
        return None if self._deadline is None else self._deadline - time.monotonic()

    def take_first_plan(self, master: _core.Master, *, interrupted: bool) -> None:
        job, left = self.job, self.schedule.seconds_left
        if master.hurried and job.state is None and not interrupted:
            warn(
                "the time limit was too short to build a first plan with care, so this one was"
                " finished in haste. A higher limit gives a cheaper plan, and may serve more stops."
            )
        if self.checkpoint and master.halted and not self.checkpoint.path.exists():
            warn(f"{self.checkpoint.path}: not saved, since the run ended before its search began")
        if job.has_choices_of_timing and left is not None and left > 0:
            self.schedule.checking = _CHECKING_MARGIN * master.checking_seconds()
        if job.replanning:
            self.schedule.checking += _CHECKING_MARGIN * job.replanning.joining_seconds

    def instruction(self, master: _core.Master, workers: int, *, cut_short: bool) -> Instruction:
        self.schedule.observe(master)
        stop = False
        if self._progress:
            feasible = self.schedule.is_feasible(master)
            state = master.round, self.schedule.seconds, master.cost, feasible
            fraction = self.schedule.fraction(master)
            plan = cache(bound(self._plan_before, master.round, master))
            stop = bool(self._progress(Progress(*state, fraction, plan)))
        instruction = self.schedule.instruction(master, workers)
        if stop and not instruction.stop:
            instruction = Instruction("callback")
        # No checkpoint is saved of an unfinished first plan, nor of an unfinished round if rounds
        # are counted, since resuming from it would change their routes.
        whole = not cut_short or (self._searched and not self.schedule.counts_rounds)
        if self.checkpoint and whole:
            final = cut_short or instruction.stop is not None
            self.checkpoint.save(master, self.schedule.counters, final=final)
        self._searched = True
        return instruction

    def _plan_before(self, round_: int, master: _core.Master) -> Plan:
        if master.round != round_:
            raise RuntimeError("the search has moved on; call plan() before the callback returns")
        return self.job.plan_of(master.routes(), master)


def searches(
    job: Job,
    rules: StopRules,
    started: float,
    checkpoint: PathLike | None,
    progress: Callable[[Progress], bool | None] | None,
    halt: _core.Halt,
    *,
    partial: bool,
) -> list[Root]:
    """A `Root` for each search that the solve still has to run. With `balance`, a search without it
    comes first. Both share the clock and the checkpoint."""
    file = None if checkpoint is None else Checkpoint(Path(checkpoint), job)
    counters, state = (file and file.load()) or (Counters(), None)
    started -= counters.seconds
    stages = [(job, rules)]
    if job.settings.balance and counters.unbalanced_cost is None:
        unbalanced = replace(job.settings, balance=0.0, balance_idle=False)
        stages.insert(0, (replace(job, settings=unbalanced), rules.part(_UNBALANCED_SHARE)))
    customers = len(job.problem.windows) - job.problem.depots
    schedules = [Schedule(limits, stage.settings, customers, started) for stage, limits in stages]
    if job.is_very_slow_to_check:
        for schedule in schedules:
            schedule.expect_slow_checking()
    deadline = schedules[-1].start_up_deadline()
    roots = [
        Root(stage, schedule, file, progress, deadline)
        for (stage, _), schedule in zip(stages, schedules, strict=True)
    ]
    roots[0].schedule.counters, roots[0].job.state = counters, state

    found = obstacles(job.native, halt.after(roots[0].start_up_seconds))
    # A fleet that is large enough in total, but cannot be packed, gets a partial plan.
    refusals = [
        finding for finding in found if (finding.rule, finding.route) != ("too_many_bulky_loads", 0)
    ]
    if refusals and not (partial or job.replanning):
        raise InfeasibleError(impossibility(job.instance, refusals))
    for root in roots:
        root.schedule.impossible = bool(refusals or (job.replanning and job.replanning.must_omit))
    return roots
