"""Load balancing among ranks that divide the same kind of work again and again."""

import struct
from collections.abc import Sequence

from dant.cluster.ranks import Ranks

# A rank's share of the work: the start and the end of an interval within [0, 1].
Share = tuple[float, float]

_SECONDS = struct.Struct("<d")
# The fraction of a difference in time that the next shares correct. The rest may be noise.
_GAIN = 0.5
# A rank's weight is corrected by this factor at most, so that a slow rank keeps enough work to show
# that it has recovered.
_MOST_CORRECTION = 3.0


class LoadBalancer:
    def __init__(self, ranks: Ranks, weights: Sequence[float]) -> None:
        self.ranks, self.weights = ranks, weights
        self._corrections = [1.0] * ranks.size

    def share(self) -> Share:
        weights = [a * b for a, b in zip(self.weights, self._corrections, strict=True)]
        return share_of(weights, self.ranks.rank, 1)

    def pool(self, found: bytes, seconds: float | None) -> list[bytes]:
        """Gathers every rank's results. A rank that took more `seconds` gets less work next
        time."""
        if self.ranks.size == 1:
            return [found]
        messages = self.ranks.exchange(_SECONDS.pack(seconds or 0.0) + found)
        times = [_SECONDS.unpack_from(message)[0] for message in messages]
        self._corrections = (
            corrected(self._corrections, times) if all(times) else [1.0] * len(times)
        )
        return [message[_SECONDS.size :] for message in messages]


def corrected(corrections: Sequence[float], times: Sequence[float]) -> list[float]:
    """New corrections: old / (1 + _GAIN * (time / mean time - 1)), scaled to a mean of 1 and then
    clamped. It uses only + - * /, so that different hosts agree to the bit."""
    mean_time = sum(times) / len(times)
    wanted = [
        correction / (1 + _GAIN * (time / mean_time - 1))
        for correction, time in zip(corrections, times, strict=True)
    ]
    mean = sum(wanted) / len(wanted)
    return [
        min(max(correction / mean, 1 / _MOST_CORRECTION), _MOST_CORRECTION) for correction in wanted
    ]


def share_of(weights: Sequence[float], first: int, count: int) -> Share:
    """The share of `count` ranks from `first` on. Neighbouring ranks compute their common border in
    the same way, so no work is lost or done twice."""
    total = sum(weights)
    return sum(weights[:first]) / total, sum(weights[: first + count]) / total
