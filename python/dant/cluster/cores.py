"""How many threads each rank gets."""

import os
import socket
from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from dant import _core
from dant.cluster.launcher import launch
from dant.cluster.quotas import quotas


class Placement(NamedTuple):
    """Where a rank runs."""

    host: str
    cores: frozenset[int]
    # The number of cores that it may use. Under a cgroup quota, fewer than `cores`.
    available: int
    # The CPU quota of each of its control groups, in cores.
    quotas: dict[int, int]
    # The cores that the launcher could have given it.
    launcher_cores: frozenset[int]
    # The number of threads that the user asked for.
    threads: int | None


def local_placement(threads: int | None) -> Placement:
    cores = _affinity(0)
    launcher_cores = _launcher_cores() if launch() else cores
    available = _core.available_threads()
    return Placement(socket.gethostname(), cores, available, quotas(), launcher_cores, threads)


def share_cores(placements: Sequence[Placement]) -> list[int]:
    """The number of threads for each rank. Ranks on one host divide the cores and the quota that
    they share."""
    claims = Counter((place.host, core) for place in placements for core in place.cores)
    turns: Counter[tuple[str, frozenset[int]]] = Counter()
    threads = []
    for place in placements:
        sharers = max(claims[place.host, core] for core in place.cores)
        each, extra = divmod(place.available, sharers)
        threads.append(place.threads or max(1, each + (turns[place.host, place.cores] < extra)))
        turns[place.host, place.cores] += 1
    # Ranks on separate cores may still be under one quota.
    groups = defaultdict(list)
    for rank, place in enumerate(placements):
        for group, quota in place.quotas.items():
            groups[place.host, group, quota].append(rank)
    for (*_, quota), ranks in groups.items():
        free = [rank for rank in reversed(ranks) if not placements[rank].threads]
        for _ in range(sum(threads[rank] for rank in ranks) - quota if free else 0):
            most = max(free, key=threads.__getitem__)
            threads[most] = max(1, threads[most] - 1)
    return threads


def idle_cores_warning(placements: Sequence[Placement]) -> str | None:
    for host in dict.fromkeys(place.host for place in placements):
        on_host = [place for place in placements if place.host == host]
        used = frozenset.union(*(place.cores for place in on_host))
        has_time = all(len(used) < quota for quota in on_host[0].quotas.values())
        if used < on_host[0].launcher_cores and has_time:
            return (
                f"the launcher bound the ranks on {host} to {len(used)} of its"
                f" {len(on_host[0].launcher_cores)} cores, so the others stay idle; start one rank"
                " for each core, or pass --bind-to none to mpiexec"
            )
    return None


def _launcher_cores() -> frozenset[int]:
    """Slurm's daemon may use the whole node, but the task that it starts has only its grant."""
    cores, task = _affinity(os.getppid()), os.environ.get("SLURM_TASK_PID", "")
    return cores & _affinity(int(task)) if task.isdecimal() else cores


def _affinity(process: int) -> frozenset[int]:
    try:
        return frozenset(os.sched_getaffinity(process))
    except (AttributeError, OSError, OverflowError):
        return frozenset(range(os.cpu_count() or 1))
