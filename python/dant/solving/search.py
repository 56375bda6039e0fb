"""Every rank's part of one search, from the root's job to the result."""

import math
from dataclasses import fields, replace
from typing import NamedTuple

from dant import _core
from dant.cluster.ranks import Ranks
from dant.cluster.work_split import WorkSplit
from dant.model.plan import Result
from dant.model.report import PackedRoutes
from dant.solving.interrupts import SignalWatch
from dant.solving.job import Job
from dant.solving.root import Root
from dant.solving.rounds import run_rounds
from dant.solving.schedule import Counters, Instruction


class _Facts(NamedTuple):
    """What only the root knows of a search."""

    seconds: float
    counters: Counters
    threads: int
    vehicle_bound: int | None


class Search:
    def __init__(self, world: Ranks, root: Root | None, watch: SignalWatch) -> None:
        self._world, self._root, self._watch = world, root, watch
        self._begun: tuple[_core.Master, int] | None = None
        # The signal that ended the search, on any rank.
        self.signal: int | None = None

    def run(self, threads: int | None, halt: _core.Halt) -> Result:
        world, root = self._world, self._root
        job = world.broadcast(root.job if root else None)
        counted, seconds = world.announce(
            (root.schedule.counts_rounds, root.start_up_seconds) if root else None
        )
        halt = halt.after(seconds)
        groups = job.group_count(world.size, counted=counted)
        with WorkSplit(world, groups, threads or job.threads) as split:
            fleet = job.fleet.vehicle_types
            master = _core.Master(job.native, fleet, job.settings, job.initial, split.threads, halt)
            if job.state is not None:
                self._restore(master, job.state)
            self._begun = master, split.threads
            if root:
                root.take_first_plan(master, interrupted=bool(self._watch.signal))
            with world.urgent_when(lambda: master.halted):
                stopped_by = run_rounds(master, split, lambda: self._instruction(master, split))
        # A halt may have left each rank with other routes, so all take the root's.
        routes = world.broadcast(master.routes() if root else None)
        facts = world.announce(_facts(root, master, routes, split.threads) if root else None)
        return self._result(job, master, routes, facts, stopped_by)

    def salvage(self) -> Result | None:
        """After another rank has failed: the root's best plan, if it has one yet."""
        if not (self._root and self._begun):
            return None
        master, threads = self._begun
        routes = master.routes()
        facts = _facts(self._root, master, routes, threads)
        return self._result(self._root.job, master, routes, facts, "rank_failure")

    def _instruction(self, master: _core.Master, split: WorkSplit) -> Instruction:
        root = self._root
        self.signal, cut_short = split.exchange_status(self._watch.signal, master.halted)
        decided = root.instruction(master, split.workers, cut_short=cut_short) if root else None
        instruction = self._world.announce(decided)
        return Instruction("interrupt") if self.signal else instruction

    def _restore(self, master: _core.Master, state: tuple[int, bytes]) -> None:
        try:
            master.restore(*state)
        except ValueError:
            if self._root and self._root.checkpoint:
                raise self._root.checkpoint.refusal("its state is damaged") from None
            raise

    def _result(
        self, job: Job, master: _core.Master, routes: PackedRoutes, facts: _Facts, stopped_by: str
    ) -> Result:
        seconds, counters, threads, vehicle_bound = facts
        plan = replace(job.plan_of(routes, master), history=counters.history)
        cheapest = counters.unbalanced_cost
        return Result(
            **{field.name: getattr(plan, field.name) for field in fields(plan) if field.init},
            seconds=seconds,
            rounds=master.round,
            steps=master.steps,
            ranks=self._world.size,
            threads=int(threads),
            seed=int(job.settings.seed),
            preset=job.settings.preset,
            stopped_by=stopped_by,
            balance_price=None
            if cheapest is None or math.isinf(cheapest)
            else max(plan.cost - cheapest, 0.0),
            vehicle_bound=vehicle_bound,
        )


def _facts(root: Root, master: _core.Master, routes: PackedRoutes, threads: int) -> _Facts:
    bound = master.vehicle_bound(routes[0].tolist()) if root.job.settings.fewest_vehicles else None
    return _Facts(root.schedule.seconds, root.schedule.counters, threads, bound)
