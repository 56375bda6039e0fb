"""The paper's Figure 2, for any number of ranks."""

import time
from collections.abc import Callable

from dant import _core
from dant.cluster.load_balancer import LoadBalancer
from dant.cluster.work_split import WorkSplit
from dant.solving.schedule import Instruction


def run_rounds(
    master: _core.Master, split: WorkSplit, next_instruction: Callable[[], Instruction]
) -> str:
    """Runs on every rank until the root says stop, and returns the reason."""
    try:
        while (instruction := next_instruction()).stop is None:
            _run_round(master, split, instruction)
    finally:
        master.stop_worker_pool()
    return instruction.stop


def _run_round(master: _core.Master, split: WorkSplit, instruction: Instruction) -> None:
    master.halt_after(instruction.seconds_left)

    whole = master.whole_problem()
    _iterate(master, whole, split.everyone, instruction)
    master.take_colony_result(whole)

    repairing = master.repairing
    master.decompose(instruction)
    if repairing and any(split.world.collect(master.halted)):
        return  # The halt may have given each rank other subproblems.
    with split.group.ranks.together():
        batch = master.subproblems(split.share_of_subproblems())
        _iterate(master, batch, split.group, instruction)
    split.record_speed(batch.speed)
    master.reassemble(split.pool_outcomes(batch.outcomes()))

    master.update_pheromone()


def _iterate(
    master: _core.Master, batch: _core.Batch, balancer: LoadBalancer, instruction: Instruction
) -> None:
    """The fine-grained scheme: each rank sends out its ants, and all learn from the best."""
    for _ in range(batch.iterations):
        started = time.monotonic()
        found = batch.work(master, balancer.share(), instruction.seconds)
        # Annealing runs for a set time, so that time says nothing. It reports its speed instead.
        seconds = None if batch.speed else time.monotonic() - started
        if not batch.learn(balancer.pool(found, seconds)):
            break
