"""`solve`: from an instance and settings to a checked result."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from dant import _core
from dant.cluster.communicator import ranks_of
from dant.errors import InputError, RankError, warn
from dant.model import limits
from dant.model.instance import Instance
from dant.model.plan import Plan, Result
from dant.replanning.recording import record_on
from dant.solving.interrupts import SignalWatch
from dant.solving.job import Job
from dant.solving.replanning import Replanning, replanning_of
from dant.solving.root import Progress, Root, searches
from dant.solving.schedule import StopRules
from dant.solving.search import Search
from dant.solving.settings import Preset, Settings
from dant.solving.warm_start import former_routes, starting_plan
from dant.storage import PathLike

if TYPE_CHECKING:
    from mpi4py import MPI

_MOST_THREADS = 1024
# Beyond this, finding the changes against an initial plan would take too much of a time limit.
_MOST_CUSTOMERS_WITH_MARKS = 20_000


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
    partial: bool = False,
    balance: float = 0.0,
    keep: Plan | None = None,
    now: float | None = None,
    balance_idle: bool = False,
    fewest_vehicles: bool = False,
    status: Any = None,
    stability: float = 0.0,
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
    partial
        Return the best partial plan even if no full one can exist.
    balance
        Pay up to this many percent of the cost for each percent by which the routes' durations
        spread less around their mean.
    keep, now
        The stops of this plan that are begun by this time stay as they are, and the rest of the
        day is planned anew from where the vehicles then are. Stops that can no longer be served are
        left out, as with `partial`.
    balance_idle
        For `balance`, each vehicle that stays idle counts as a route of no duration. The work is
        then shared among the whole fleet.
    fewest_vehicles
        Of the plans that serve most, prefer one with fewer vehicles whatever it costs.
    status
        With `keep`, a table of the stops that are done or failed, and of the vehicles that are
        late, elsewhere or out of service: a file, a data frame or a mapping of columns.
    stability
        What the search pays for each stop that it moves to another vehicle than in `keep` or
        `initial`. It is no part of the result's cost.

    Returns
    -------
    Result
        If no full plan was found, it is the best partial one, and not `feasible`.

    Raises
    ------
    InputError
        If a setting or the checkpoint is wrong.
    InfeasibleError
        If the instance provably has no feasible plan, unless `partial` is set.
    Interrupted
        After Ctrl-C, with the best plan.
    RuntimeError
        If another rank fails or is lost. On rank 0 its `result` is the best plan, or None.
    """
    started = time.monotonic()
    halt = _core.Halt()
    begun: list[Search] = []
    with (
        _salvaging(begun),
        SignalWatch(halt.request) as watch,
        ranks_of(comm) as world,
        world.urgent_when(lambda: watch.signal),
        world.together(),
    ):
        if threads is not None:
            limits.require_count("threads", threads, high=_MOST_THREADS)
        roots: list[Root] = []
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
                balance=balance,
                balance_idle=limits.flag("balance_idle", balance_idle),
                fewest_vehicles=limits.flag("fewest_vehicles", fewest_vehicles),
            )
            if settings.fewest_vehicles and instance.prizes is not None and instance.prizes.any():
                warn(
                    "the fewest vehicles come before prizes, so a stop that only brings a prize is"
                    " served only by a vehicle that other stops need. A fixed cost for each vehicle"
                    " weighs the two against each other."
                )
            rules = StopRules(time_limit, rounds, patience, target)
            job = Job(instance, settings, parallel_subproblems, threads)
            replanning = replanning_of(instance, keep, now, status)
            halted = halt.after(rules.start_up_seconds).is_due
            job = _starting(job, replanning, initial, stability, halted)
            partial = limits.flag("partial", partial)
            roots = searches(job, rules, started, checkpoint, progress, halt, partial=partial)

        def search(index: int) -> Result:
            begun.append(Search(world, roots[index] if roots else None, watch))
            return begun[-1].run(threads, halt)

        # With `balance` there are two searches, and the first shows what balancing costs. After a
        # checkpoint, the first may already be done.
        count = world.announce(len(roots))
        result = search(0)
        if count > 1 and result.stopped_by not in ("interrupt", "callback"):
            if roots:
                roots[1].schedule.counters.unbalanced_cost = result.cost
                if initial is None and keep is None:
                    roots[1].job = replace(
                        job, former=former_routes(job.instance, result._sealed())
                    )
            result = search(1)
    if signalled := begun[-1].signal or watch.signal:
        raise Interrupted(result, signalled)
    return result


def _starting(
    job: Job,
    replanning: Replanning | None,
    initial: Plan | Sequence[Sequence[int]] | None,
    stability: float,
    halted: Callable[[], bool],
) -> Job:
    """The job with the routes that it starts from."""
    limits.require_number("stability", stability)
    job = replace(job, stability=float(stability))
    if replanning and initial is not None:
        raise InputError("keep is also the plan to start from, so there can be no initial one")
    if replanning:
        job = replace(job, instance=replanning.instance, replanning=replanning)
        return replace(job, former=replanning.former, former_record=replanning.kept)
    if plan := starting_plan(job.instance, initial, halted):
        is_marked = job.instance.customers <= _MOST_CUSTOMERS_WITH_MARKS
        record = record_on(job.instance, plan) if is_marked else None
        former = former_routes(job.instance, plan)
        return replace(job, former=former, keeps_vehicles=True, former_record=record)
    if stability:
        raise InputError("stability needs a plan whose routes are to stay: keep or initial")
    return job


@contextmanager
def _salvaging(begun: Sequence[Search]) -> Iterator[None]:
    try:
        yield
    except RankError as error:
        plans = (search.salvage() for search in reversed(begun))
        error.result = next((plan for plan in plans if plan is not None), None)
        raise
