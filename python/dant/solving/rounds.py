"""The paper's Figure 2, for any number of ranks."""

from collections.abc import Callable

from dant import _core
from dant.cluster.ranks import Ranks
from dant.cluster.work_split import Share, WorkSplit
from dant.solving.schedule import Instruction


def run_rounds(
    master: _core.Master, split: WorkSplit, next_instruction: Callable[[], Instruction]
) -> str:
    """Runs on every rank until the root says stop, and returns the reason."""
    try:
        while (instruction := next_instruction()).stop is None:
            _play(master, split, instruction)
    finally:
        master.rest()
    return instruction.stop


def _play(master: _core.Master, split: WorkSplit, instruction: Instruction) -> None:
    master.halt_after(instruction.seconds_left)

    whole = master.whole_problem()
    _iterate(master, whole, split.world, split.share_of_world(), instruction)
    master.adopt(whole)

    master.decompose(instruction)
    with split.group.together():
        batch = master.subproblems(split.share_of_subproblems())
        _iterate(master, batch, split.group, split.share_of_group(), instruction)
    split.record_speed(batch.speed)
    outcomes = split.world.exchange(batch.outcomes() if split.group.is_root else b"")
    master.reassemble([message for message in outcomes if message])

    master.update_pheromone()


def _iterate(
    master: _core.Master, batch: _core.Batch, ranks: Ranks, share: Share, instruction: Instruction
) -> None:
    """The fine-grained scheme: each rank sends out its ants, and all learn from the best."""
    for _ in range(batch.iterations):
        if not batch.learn(ranks.exchange(batch.work(master, share, instruction.seconds))):
            break
