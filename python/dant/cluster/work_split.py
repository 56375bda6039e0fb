"""Who does what: the groups of the paper's mixed scheme, and each rank's share of the work."""

from collections.abc import Sequence
from statistics import median
from typing import Self

from dant.cluster.cores import idle_cores_warning, own_placement, share_cores
from dant.cluster.ranks import Ranks
from dant.errors import warn

# A stretch of the interval from 0 to 1.
Share = tuple[float, float]

# Measured speeds also vary with the subproblems drawn, so smaller differences are ignored.
_SPEED_NOISE = 0.15
_WEIGHT_OF_LATEST_SPEED = 0.2


class WorkSplit:
    """The `world` cut into groups of neighbouring ranks. Groups get different subproblems, and
    the ranks of a `group` share its ants. Shares follow each rank's threads and speed."""

    def __init__(self, world: Ranks, groups: int, threads: int | None) -> None:
        placements = world.collect(own_placement(threads))
        self._threads = share_cores(placements)
        self._groups = [rank * groups // world.size for rank in range(world.size)]
        self._members = [r for r, g in enumerate(self._groups) if g == self._groups[world.rank]]
        self._weights = list(map(float, self._threads))
        self._speed: float | None = None
        self.world = world
        self.threads, self.workers = self._threads[world.rank], sum(self._threads)
        self.group = world.split(self._groups[world.rank])
        self._idle = idle_cores_warning(placements) if world.is_root else None

    def __enter__(self) -> Self:
        if self._idle:
            warn(self._idle)
        return self

    def __exit__(self, *_: object) -> None:
        self.group.__exit__()

    def share_of_world(self) -> Share:
        return _share(self._weights, self.world.rank, 1)

    def share_of_subproblems(self) -> Share:
        return _share(self._weights, self._members[0], len(self._members))

    def share_of_group(self) -> Share:
        return _share([self._weights[rank] for rank in self._members], self.group.rank, 1)

    def record_speed(self, speed: float | None) -> None:
        if speed:
            known = self._speed or speed
            self._speed = known + _WEIGHT_OF_LATEST_SPEED * (speed - known)

    def exchange_status(self, signal: int | None, halted: bool) -> tuple[int | None, bool]:
        """Between rounds: the signal that any rank has had, and whether any cut its round short."""
        signals, halts, speeds = zip(
            *self.world.collect((signal, halted, self._speed)), strict=True
        )
        self._weights = weights(self._threads, speeds)
        return next(filter(None, signals), None), any(halts)


def weights(threads: Sequence[int], speeds: Sequence[float | None]) -> list[float]:
    usual = median(list(filter(None, speeds)) or [1.0])
    ratios = [(speed or usual) / usual for speed in speeds]
    return [
        count * (ratio if abs(ratio - 1) > _SPEED_NOISE else 1.0)
        for count, ratio in zip(threads, ratios, strict=True)
    ]


def _share(weights: Sequence[float], first: int, count: int) -> Share:
    """Neighbouring ranks compute their common border alike, so no work is lost or done twice."""
    total = sum(weights)
    return sum(weights[:first]) / total, sum(weights[: first + count]) / total
