"""Who does what: the groups of the paper's mixed scheme, and each rank's share of the work."""

from collections.abc import Sequence
from statistics import median
from typing import Self

from dant.cluster.cores import idle_cores_warning, local_placement, share_cores
from dant.cluster.load_balancer import LoadBalancer, Share, share_of
from dant.cluster.ranks import Ranks
from dant.errors import warn

# Relative differences in speed below this are ignored, since measured speeds also vary with the
# subproblems drawn.
_SPEED_NOISE = 0.15
_WEIGHT_OF_LATEST_SPEED = 0.2


class WorkSplit:
    """The `world` cut into groups of neighbouring ranks. Groups get different subproblems, and
    the ranks of a `group` share its ants. Shares follow each rank's threads and speed."""

    def __init__(self, world: Ranks, groups: int, threads: int | None) -> None:
        placements = world.collect(local_placement(threads))
        self._threads = share_cores(placements)
        self._groups = [rank * groups // world.size for rank in range(world.size)]
        self._members = [r for r, g in enumerate(self._groups) if g == self._groups[world.rank]]
        self._weights = list(map(float, self._threads))
        self._speed: float | None = None
        self.world = world
        self.threads, self.workers = self._threads[world.rank], sum(self._threads)
        self.everyone = LoadBalancer(world, self._weights)
        self.group = LoadBalancer(world.split(self._groups[world.rank]), self._weights_of_group())
        self._idle = idle_cores_warning(placements) if world.is_root else None

    def __enter__(self) -> Self:
        if self._idle:
            warn(self._idle)
        return self

    def __exit__(self, *_: object) -> None:
        self.group.ranks.__exit__()

    def share_of_subproblems(self) -> Share:
        return share_of(self._weights, self._members[0], len(self._members))

    def pool_outcomes(self, outcomes: bytes) -> list[bytes]:
        """The outcomes of every group, given the outcomes of this rank's group."""
        if len(self._members) == self.world.size:
            return [outcomes]
        messages = self.world.exchange(outcomes if self.group.ranks.is_root else b"")
        return [message for message in messages if message]

    def record_speed(self, speed: float | None) -> None:
        if speed:
            known = self._speed or speed
            self._speed = known + _WEIGHT_OF_LATEST_SPEED * (speed - known)

    def exchange_status(self, signal: int | None, halted: bool) -> tuple[int | None, bool]:
        """Between rounds: the signal that any rank has had, and whether any cut its round short."""
        signals, halts, speeds = zip(
            *self.world.collect((signal, halted, self._speed)), strict=True
        )
        self._weights = self.everyone.weights = weights(self._threads, speeds)
        self.group.weights = self._weights_of_group()
        return next(filter(None, signals), None), any(halts)

    def _weights_of_group(self) -> list[float]:
        return [self._weights[rank] for rank in self._members]


def weights(threads: Sequence[int], speeds: Sequence[float | None]) -> list[float]:
    median_speed = median(list(filter(None, speeds)) or [1.0])
    ratios = [(speed or median_speed) / median_speed for speed in speeds]
    return [
        count * (ratio if abs(ratio - 1) > _SPEED_NOISE else 1.0)
        for count, ratio in zip(threads, ratios, strict=True)
    ]
