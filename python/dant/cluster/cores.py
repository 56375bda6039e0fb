"""How many threads each rank gets."""

import os
import socket
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from dant import _core
from dant.cluster.launcher import launch


class Placement(NamedTuple):
    """Where a rank runs."""

    host: str
    cores: frozenset[int]
    # Less than the cores under a cgroup quota.
    available: int
    # The cores that the launcher itself may use.
    launcher_cores: frozenset[int]
    # Set by the user.
    threads: int | None


def own_placement(threads: int | None) -> Placement:
    cores = _affinity(0)
    launcher_cores = _affinity(os.getppid()) if launch() else cores
    return Placement(
        socket.gethostname(), cores, _core.available_threads(), launcher_cores, threads
    )


def share_cores(placements: Sequence[Placement]) -> list[int]:
    """Threads by rank. Ranks on a host divide the cores and the quota that they have in common."""
    claims = Counter((place.host, core) for place in placements for core in place.cores)
    turns: Counter[tuple[str, frozenset[int]]] = Counter()
    threads = []
    for place in placements:
        sharers = max(claims[place.host, core] for core in place.cores)
        each, extra = divmod(place.available, sharers)
        threads.append(place.threads or max(1, each + (turns[place.host, place.cores] < extra)))
        turns[place.host, place.cores] += 1
    return threads


def idle_cores_warning(placements: Sequence[Placement]) -> str | None:
    for host in dict.fromkeys(place.host for place in placements):
        own = [place for place in placements if place.host == host]
        used = frozenset.union(*(place.cores for place in own))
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
