"""More ranks than there are cores, modelled.

The model plays every rank's part of each step in turn on one core, and takes its time. A step lasts
as long as its slowest rank, plus the work that every rank repeats, plus its messages.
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
_HOP_SECONDS = 5e-6
# What one exchange costs in Python and mpi4py, and the block that each rank sends at least.
_CALL_SECONDS = 10e-6
_BLOCK_BYTES = 4096


def _timed(work: Callable[[], T]) -> tuple[T, float]:
    started = time.perf_counter()
    return work(), time.perf_counter() - started


def _exchange_seconds(messages: list[bytes]) -> float:
    if len(messages) == 1:
        return 0.0
    size = sum(max(len(message), _BLOCK_BYTES) for message in messages)
    return _CALL_SECONDS + _HOP_SECONDS * math.log2(len(messages)) + size / _BYTES_PER_SECOND


def _shares(count: int) -> list[tuple[float, float]]:
    return [(index / count, (index + 1) / count) for index in range(count)]


class Model(Schedule):
    """A solve on some ranks of one thread, by a clock of its own that starts after the set-up."""

    def __init__(
        self, instance: dant.Instance, settings: Settings, rules: StopRules, ranks: int, groups: int
    ):
        super().__init__(rules, settings, instance.customers, 0.0)
        self._ranks, self._groups, self._clock = ranks, groups, 0.0
        # The processor time that all ranks together have spent on their own parts.
        self.busy_seconds = 0.0
        self.master = _core.Master(
            native(instance), problem_of(instance).fleet, settings, None, 1, _core.Halt()
        )

    @property
    def seconds(self) -> float:
        return self._clock

    def play(self) -> bool:
        """The next round, if the rules allow one."""
        master, ranks, groups = self.master, self._ranks, self._groups
        self.observe(master)
        instruction = self.instruction(master, ranks)
        if instruction.stop:
            return False
        master.halt_after(None)
        whole = self._everywhere(master.whole_problem)
        self._clock += self._iterate(whole, ranks, instruction)
        self._everywhere(partial(master.take_colony_result, whole))
        self._everywhere(partial(master.decompose, instruction))
        times, outcomes = [], []
        for share in _shares(groups):
            batch, seconds = _timed(partial(master.subproblems, share))
            seconds += self._iterate(batch, ranks // groups, instruction)
            outcome, more = _timed(batch.outcomes)
            times.append(seconds + more)
            outcomes.append(outcome)
        self._clock += max(times) + _exchange_seconds(outcomes)
        self._clock += 3 * _exchange_seconds([b""] * ranks)
        self._everywhere(partial(master.reassemble, outcomes))
        self._everywhere(master.update_pheromone)
        return True

    def _everywhere(self, work: Callable[[], T]) -> T:
        result, seconds = _timed(work)
        self._clock += seconds
        return result

    def _iterate(self, batch: _core.Batch, ranks: int, instruction: Instruction) -> float:
        def work(share: tuple[float, float]) -> bytes:
            # A rank's threads would work on into the next one's turn.
            self.master.halt_after(instruction.seconds)
            return batch.work(self.master, share, instruction.seconds)

        total = 0.0
        for _ in range(batch.iterations):
            started = time.process_time()
            parts = [_timed(partial(work, share)) for share in _shares(ranks)]
            self.busy_seconds += time.process_time() - started
            messages = [message for message, _ in parts]
            more, learning = _timed(partial(batch.learn, messages))
            total += max(seconds for _, seconds in parts) + _exchange_seconds(messages) + learning
            if not more:
                break
        return total
