"""`solve`: from an instance and settings to a checked result."""

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING

from dant import _core
from dant.cluster.communicator import ranks_of
from dant.cluster.ranks import Ranks
from dant.cluster.work_split import WorkSplit
from dant.errors import InputError
from dant.model import limits
from dant.model.findings import refuse_impossible
from dant.model.instance import Instance
from dant.model.plan import PackedRoutes, Plan, Result, checked, unpack
from dant.solving.checkpoint import Checkpoint
from dant.solving.interrupts import SignalWatch
from dant.solving.merged_fleet import MergedFleet
from dant.solving.rounds import run_rounds
from dant.solving.schedule import Instruction, Schedule, StopRules
from dant.solving.settings import Preset, Settings
from dant.solving.warm_start import starting_routes
from dant.storage import PathLike

if TYPE_CHECKING:
    from mpi4py import MPI

_MOST_THREADS = 1024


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


class Interrupted(KeyboardInterrupt):
    """Ctrl-C ended a solve. `result` holds the best plan, and `signal` the signal's number."""

    def __init__(self, result: Result, signal: int) -> None:
        super().__init__(result, signal)
        self.result, self.signal = result, signal

    def __str__(self) -> str:
        return f"the best plan so far, of cost {self.result.cost}, is this exception's .result"


def solve(
    instance: Instance | None,
    *,
    time_limit: float | None = None,
    rounds: int | None = None,
    patience: int | None = None,
    target: float | None = None,
    seed: int = 1,
    threads: int | None = None,
    preset: Preset = "fast",
    initial: Plan | Sequence[Sequence[int]] | None = None,
    checkpoint: PathLike | None = None,
    progress: Callable[[Progress], bool | None] | None = None,
    comm: "MPI.Intracomm | None" = None,
    ants: int | None = None,
    alpha: float | None = None,
    beta: float | None = None,
    persistence: float | None = None,
    elitists: int | None = None,
    neighborhood: int | None = None,
    master_iterations: int | None = None,
    sub_iterations: int | None = None,
    subproblems: int | None = None,
    parallel_subproblems: int | None = None,
) -> Result:
    """Finds cheap routes.

    Parameters
    ----------
    time_limit, rounds, patience, target
        Stop after these seconds, after these rounds, after these rounds without improvement, or
        at this cost; whichever comes first. Without any of the first three, "fast" runs for 10
        seconds and "paper" for the paper's number of iterations.
    seed
        With `rounds`, the same seed gives the same routes on any number of threads and ranks.
    threads
        By default, as many as the process may use.
    preset
        "fast", or "paper" for the algorithm as published.
    initial
        A plan or routes to start from. The result is never worse than a feasible start.
    checkpoint
        A file in which to save the state now and then, and from which to resume if it exists.
    progress
        Called before every round, and after the last. It stops the solve by returning True.
    comm
        An mpi4py communicator, all of whose ranks call `solve` and get the result. Of all other
        arguments but `threads`, only those of rank 0 count; elsewhere `instance` may be None.
    ants, alpha, beta, persistence, elitists, neighborhood, master_iterations, sub_iterations,
    subproblems, parallel_subproblems
        The algorithm's settings; see docs/algorithm.md.

    Returns
    -------
    Result
        If no full plan was found, it is the best partial one, and not `feasible`.

    Raises
    ------
    InputError
        If a setting or the checkpoint is wrong.
    InfeasibleError
        If the instance provably has no feasible plan.
    Interrupted
        After Ctrl-C, with the best plan.
    """
    started = time.monotonic()
    halt = _core.Halt()
    with SignalWatch(halt.request) as watch, ranks_of(comm) as world, world.together():
        if threads is not None:
            limits.require_count("threads", threads, high=_MOST_THREADS)
        root = None
        if world.is_root:
            if not isinstance(instance, Instance):
                raise InputError("solve needs a dant.Instance; dant.read makes one from a file")
            settings = Settings.of(
                preset,
                seed=seed,
                ants=ants,
                alpha=alpha,
                beta=beta,
                persistence=persistence,
                elitists=elitists,
                neighborhood=neighborhood,
                master_iterations=master_iterations,
                sub_iterations=sub_iterations,
                subproblems=subproblems,
            )
            rules = StopRules(time_limit, rounds, patience, target)
            job = _Job(instance, settings, parallel_subproblems, threads)
            if initial is not None:
                job.initial = starting_routes(instance, initial)
            schedule = Schedule(rules, settings, instance.customers, started)
            root = _Root(job, schedule, checkpoint, progress)
        result, signalled = _run(world, root, threads, watch, halt)
    if signalled := signalled or watch.signal:
        raise Interrupted(result, signalled)
    return result


@dataclass
class _Job:
    """What the root tells the other ranks."""

    instance: Instance
    settings: Settings
    groups: int | None
    threads: int | None
    initial: PackedRoutes | None = None
    state: bytes | None = None

    def __post_init__(self) -> None:
        if self.groups is not None:
            limits.require_count("parallel_subproblems", self.groups)
        self.settings.require_fit(self.instance.customers)
        refuse_impossible(self.instance)

    def group_count(self, ranks: int) -> int:
        """The paper's SP. Colonies are best shared evenly; annealing cannot be shared at all."""
        if self.settings.preset == "fast":
            return min(self.groups or ranks, ranks)
        subproblems = self.settings.subproblems or 1
        return min(self.groups or math.gcd(ranks, subproblems), ranks, subproblems)


class _Root:
    """The duties of rank 0 alone: the schedule, the checkpoint and the callback."""

    def __init__(
        self,
        job: _Job,
        schedule: Schedule,
        checkpoint: PathLike | None,
        progress: Callable[[Progress], bool | None] | None,
    ) -> None:
        self.job, self.schedule, self._progress = job, schedule, progress
        self._searched = False
        self.checkpoint = None
        if checkpoint is not None:
            self.checkpoint = Checkpoint(Path(checkpoint), job.instance, job.settings)
            if saved := self.checkpoint.load():
                counters, job.state = saved
                schedule.resume(counters)

    def instruction(self, master: _core.Master, workers: int, *, cut_short: bool) -> Instruction:
        self.schedule.observe(master)
        stop = False
        if self._progress:
            excess, cost = master.score
            state = master.round, self.schedule.seconds, cost, excess == 0
            fraction = self.schedule.fraction(master)
            plan = cache(partial(self._plan_before, master.round, master))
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
        return _best_plan(self.job.instance, master)


def _run(
    world: Ranks, root: _Root | None, threads: int | None, watch: SignalWatch, halt: _core.Halt
) -> tuple[Result, int | None]:
    """Every rank's part of a solve. Returns the result, and the signal that ended it if one did."""
    job = world.broadcast(root.job if root else None)
    instance, signalled = job.instance, None
    with WorkSplit(world, job.group_count(world.size), threads or job.threads) as split:
        native = instance._native.with_fleet(MergedFleet(instance.fleet).specifications)
        master = _core.Master(native, job.settings, job.initial, split.threads, halt)
        if job.state is not None:
            _restore(master, job.state, root)

        def next_instruction() -> Instruction:
            nonlocal signalled
            signalled, cut_short = split.exchange_status(watch.signal, master.halted)
            instruction = (
                root.instruction(master, split.workers, cut_short=cut_short) if root else None
            )
            instruction = world.announce(instruction)
            return Instruction("interrupt") if signalled else instruction

        stopped_by = run_rounds(master, split, next_instruction)

    plan = _best_plan(instance, master)
    seconds, history, root_threads = world.announce(
        (root.schedule.seconds, root.schedule.counters.history, split.threads) if root else None
    )
    plan = replace(plan, history=history)
    result = Result(
        **{own.name: getattr(plan, own.name) for own in fields(plan)},
        seconds=seconds,
        rounds=master.round,
        steps=master.steps,
        ranks=world.size,
        threads=int(root_threads),
        seed=int(job.settings.seed),
        preset=job.settings.preset,
        stopped_by=stopped_by,
    )
    return result, signalled


def _restore(master: _core.Master, state: bytes, root: _Root | None) -> None:
    try:
        master.restore(state)
    except ValueError:
        if root and root.checkpoint:
            raise root.checkpoint.refusal("its state is damaged") from None
        raise


def _best_plan(instance: Instance, master: _core.Master) -> Plan:
    routes, kinds = unpack(master.routes())
    types = MergedFleet(instance.fleet).types(kinds)
    order = sorted(range(len(routes)), key=types.__getitem__)
    plan = checked(instance, [routes[index] for index in order], [types[index] for index in order])
    if len(plan.unserved) < len(plan._findings):
        raise RuntimeError(f"the search returned a plan that breaks a rule: {plan.violations[0]}")
    return plan
