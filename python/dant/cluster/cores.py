"""How many threads each rank gets."""

import os
import socket
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from dant import _core
from dant.cluster.launcher import launch


class Seat(NamedTuple):
    """Where a rank runs."""

    host: str
    cores: frozenset[int]
    # Less than the cores under a cgroup quota.
    available: int
    # The cores that the launcher itself may use.
    launcher_cores: frozenset[int]
    # Set by the user.
    threads: int | None


def own_seat(threads: int | None) -> Seat:
    cores = _affinity(0)
    launcher_cores = _affinity(os.getppid()) if launch() else cores
    return Seat(socket.gethostname(), cores, _core.available_threads(), launcher_cores, threads)


def share_cores(seats: Sequence[Seat]) -> list[int]:
    """Threads by rank. Ranks on a host divide the cores and the quota that they have in common."""
    claims = Counter((seat.host, core) for seat in seats for core in seat.cores)
    turns: Counter[tuple[str, frozenset[int]]] = Counter()
    threads = []
    for seat in seats:
        sharers = max(claims[seat.host, core] for core in seat.cores)
        each, extra = divmod(seat.available, sharers)
        threads.append(seat.threads or max(1, each + (turns[seat.host, seat.cores] < extra)))
        turns[seat.host, seat.cores] += 1
    return threads


def idle_cores_warning(seats: Sequence[Seat]) -> str | None:
    for host in dict.fromkeys(seat.host for seat in seats):
        own = [seat for seat in seats if seat.host == host]
        used = frozenset.union(*(seat.cores for seat in own))
        if used < own[0].launcher_cores:
            return (
                f"the launcher bound the ranks on {host} to {len(used)} of its"
                f" {len(own[0].launcher_cores)} cores, so the others stay idle; start one rank for"
                " each core, or pass --bind-to none to mpiexec"
            )
    return None


def _affinity(process: int) -> frozenset[int]:
    try:
        return frozenset(os.sched_getaffinity(process))
    except (AttributeError, OSError):
        return frozenset(range(os.cpu_count() or 1))
