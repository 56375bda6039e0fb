"""The duties of rank 0 alone: the schedule, the checkpoint and the callback."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cache
from functools import partial as bound
from pathlib import Path

from dant import _core
from dant.errors import InfeasibleError
from dant.model.findings import impossibility, obstacles
from dant.model.plan import Plan
from dant.solving.checkpoint import Checkpoint
from dant.solving.job import Job
from dant.solving.schedule import Instruction, Schedule, StopRules
from dant.storage import PathLike

# With `balance`, this share of the run goes to a search without it.
_UNBALANCED_SHARE = 0.3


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
        checkpoint: PathLike | None,
        progress: Callable[[Progress], bool | None] | None,
    ) -> None:
        self.job, self.schedule, self._progress = job, schedule, progress
        self._searched = False
        self.checkpoint = None
        if checkpoint is not None:
            self.checkpoint = Checkpoint(Path(checkpoint), job)
            if saved := self.checkpoint.load():
                counters, job.state = saved
                schedule.resume(counters)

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
        # Half a set-up is no state to resume from, and half a round would change counted rounds.
        whole = not cut_short or (self._searched and not self.schedule.counts_rounds)
        if self.checkpoint and whole:
            final = cut_short or instruction.stop is not None
            self.checkpoint.save(master, self.schedule.counters, final=final)
        self._searched = True
        return instruction

    def _plan_before(self, round_: int, master: _core.Master) -> Plan:
        if master.round != round_:
            raise RuntimeError("the search has moved on; call plan() before the callback returns")
        return self.job.best_plan(master)


def searches(
    job: Job,
    rules: StopRules,
    started: float,
    checkpoint: PathLike | None,
    progress: Callable[[Progress], bool | None] | None,
    *,
    partial: bool,
) -> list[Root]:
    """A root for each search of a solve: with `balance`, one without it comes first."""
    found = obstacles(job.native)
    # A fleet that is large enough in total, but cannot be packed, gets a partial plan.
    refusals = [own for own in found if (own.rule, own.route) != ("crowded", 0)]
    if refusals and not partial:
        raise InfeasibleError(impossibility(job.instance, refusals))

    def root(job: Job, rules: StopRules, checkpoint: PathLike | None) -> Root:
        customers = job.instance.customers
        schedule = Schedule(rules, job.settings, customers, started, impossible=bool(refusals))
        return Root(job, schedule, checkpoint, progress)

    if not job.settings.balance:
        return [root(job, rules, checkpoint)]
    unbalanced = replace(job, settings=replace(job.settings, balance=0.0))
    return [root(unbalanced, rules.part(_UNBALANCED_SHARE), None), root(job, rules, checkpoint)]
