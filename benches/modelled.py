"""More ranks than there are cores, modelled.

The model plays every rank's part of each step in turn on one core, and takes its time. A step lasts
as long as its slowest rank, plus the work that every rank repeats, plus its messages. A colony's
jobs run on through the exchanges, as they do on real ranks: each sees the round in which it starts,
and hands in its result in the round in which it ends. Unlike real ranks, the model drops the jobs
that the time limit interrupts, and does not stop its jobs for `master_iterations`.
"""

import math
import time
from collections.abc import Callable
from functools import partial
from typing import TypeVar

import dant
from dant import _core
from dant.model.problem import native, problem_of
from dant.solving.schedule import Instruction, Schedule, StopRules
from dant.solving.settings import Settings

T = TypeVar("T")

# The modelled network: 10 Gbit/s, and an all-gather of log2(ranks) hops.
_BYTES_PER_SECOND = 1.25e9
# What one exchange costs in Python and mpi4py, and the block that each rank sends at least.
_CALL_SECONDS = 10e-6
_BLOCK_BYTES = 4096


def _timed(work: Callable[[], T]) -> tuple[T, float]:
    started = time.perf_counter()
    return work(), time.perf_counter() - started


def _shares(count: int) -> list[tuple[float, float]]:
    return [(index / count, (index + 1) / count) for index in range(count)]


class _JobThread:
    """A rank's thread in a colony, with the modelled times at which its jobs end."""

    def __init__(self, worker: _core.JobWorker, now: float) -> None:
        self.worker, self.free_at = worker, now
        self._results: list[tuple[float, bytes]] = []

    def work_until(self, end: float) -> None:
        while self.free_at < end:
            result, seconds = _timed(self.worker.do_job)
            self.free_at += seconds
            self._results.append((self.free_at, result))

    def interrupt(self, now: float, seconds: float) -> None:
        """Takes the core from the job that is running."""
        self.free_at += seconds
        self._results = [(end + seconds * (end > now), result) for end, result in self._results]

    def collect(self, now: float) -> list[bytes]:
        finished = [result for end, result in self._results if end <= now]
        del self._results[: len(finished)]
        return finished


class Model(Schedule):
    """A solve on some ranks of one thread, by a clock of its own that starts after the set-up."""

    def __init__(
        self,
        instance: dant.Instance,
        settings: Settings,
        rules: StopRules,
        ranks: int,
        groups: int,
        hop_seconds: float,
    ):
        super().__init__(rules, settings, instance.customers, 0.0)
        self._ranks, self._groups, self._hop_seconds = ranks, groups, hop_seconds
        self._clock = 0.0
        self._threads: list[_JobThread] = []
        # The phase in which those threads were started.
        self._phase: str | None = None
        self.master = _core.Master(
            native(instance), problem_of(instance).fleet, settings, None, 1, _core.Halt()
        )

    @property
    def seconds(self) -> float:
        return self._clock

    def play(self) -> bool:
        """The next round, if the rules allow one."""
        master, ranks = self.master, self._ranks
        self.observe(master)
        instruction = self.instruction(master, ranks)
        if instruction.stop:
            return False
        # The ranks' status, the root's instruction and, during a repair, whether any has halted.
        self._clock += (2 + master.repairing) * self._exchange_seconds([b""] * ranks)
        whole = self._everywhere(master.whole_problem)
        self._clock += self._iterate(whole, ranks, instruction)
        self._everywhere(partial(master.take_colony_result, whole))
        self._everywhere(partial(master.decompose, instruction))
        if master.job_phase != self._phase:
            self._phase, self._threads = master.job_phase, []
        if self._phase and instruction.seconds:
            outcomes = self._do_jobs(instruction.seconds)
        else:
            outcomes = self._solve_subproblems(instruction)
        self._everywhere(partial(master.reassemble, outcomes))
        self._everywhere(master.update_pheromone)
        return True

    def _solve_subproblems(self, instruction: Instruction) -> list[bytes]:
        times, outcomes = [], []
        for share in _shares(self._groups):
            batch, seconds = _timed(partial(self.master.subproblems, share))
            seconds += self._iterate(batch, self._ranks // self._groups, instruction)
            outcome, more = _timed(batch.outcomes)
            times.append(seconds + more)
            outcomes.append(outcome)
        self._clock += max(times) + self._exchange_seconds(outcomes)
        return outcomes

    def _do_jobs(self, seconds: float) -> list[bytes]:
        if not self._threads:
            workers = map(self.master.job_worker, _shares(self._ranks))
            self._threads = [_JobThread(worker, self._clock) for worker in workers]
        start, end, by_rank = self._clock, self._clock + seconds, []
        for thread in self._threads:
            thread.work_until(start)
            thread.interrupt(start, _timed(partial(thread.worker.follow, self.master))[1])
            thread.work_until(end)
            by_rank.append(thread.collect(end))
        self._clock = end + self._exchange_seconds(list(map(b"".join, by_rank)))
        return [result for results in by_rank for result in results]

    def _everywhere(self, work: Callable[[], T]) -> T:
        """Work that every rank repeats, and for which a job gives up the rank's core."""
        result, seconds = _timed(work)
        for thread in self._threads:
            thread.interrupt(self._clock, seconds)
        self._clock += seconds
        return result

    def _iterate(self, batch: _core.Batch, ranks: int, instruction: Instruction) -> float:
        total = 0.0
        for _ in range(batch.iterations):
            parts = [
                _timed(partial(batch.work, self.master, share, instruction.seconds))
                for share in _shares(ranks)
            ]
            messages = [message for message, _ in parts]
            more, learning = _timed(partial(batch.learn, messages))
            total += max(seconds for _, seconds in parts)
            total += self._exchange_seconds(messages) + learning
            if not more:
                break
        return total

    def _exchange_seconds(self, messages: list[bytes]) -> float:
        """A message that does not fit the block takes a second all-gather."""
        if len(messages) == 1:
            return 0.0
        long = [len(message) for message in messages if len(message) > _BLOCK_BYTES]
        all_gather = _CALL_SECONDS + self._hop_seconds * math.log2(len(messages))
        size = _BLOCK_BYTES * len(messages) + sum(long)
        return all_gather * (2 if long else 1) + size / _BYTES_PER_SECOND
