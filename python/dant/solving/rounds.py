"""The paper's Figure 2, for any number of ranks."""

from collections.abc import Callable

from dant import _core
from dant.cluster.crew import Crew, Share
from dant.cluster.team import Team
from dant.solving.schedule import Order


def run_rounds(master: _core.Master, crew: Crew, next_order: Callable[[], Order]) -> str:
    """Runs on every rank until the root says stop, and returns the reason."""
    while (order := next_order()).stop is None:
        master.halt_after(order.seconds_left)

        whole = master.whole_problem()
        _iterate(master, whole, crew.world, crew.share_of_world(), order)
        master.adopt(whole)

        master.decompose(order.progress, order.budget, order.workers)
        with crew.group.together():
            batch = master.subproblems(crew.share_of_subproblems())
            _iterate(master, batch, crew.group, crew.share_of_group(), order)
        crew.record_speed(batch.speed)
        outcomes = crew.world.exchange(batch.outcomes() if crew.group.is_root else b"")
        master.reassemble([message for message in outcomes if message])

        master.update_pheromone()
    return order.stop


def _iterate(
    master: _core.Master, batch: _core.Batch, team: Team, share: Share, order: Order
) -> None:
    """The fine-grained scheme: each rank sends out its ants, and all learn from the best."""
    for _ in range(batch.iterations):
        if not batch.learn(team.exchange(batch.work(master, share, order.seconds))):
            break
