"""The command under a launcher. Only rank 0 parses, reads, prints and writes; the other ranks
wait to be called into a solve, and always end with status 0 so that the root's is the job's."""

from contextlib import suppress
from typing import Any

import dant
from dant.cluster.communicator import ranks_of
from dant.cluster.launcher import load_world
from dant.cluster.ranks import Ranks

_SOLVE, _LEAVE = b"solve", b"leave"

# The launcher's communicator, and its ranks, which the root calls into a solve.
_comm: Any = None
_world = Ranks()


def assemble() -> None:
    global _comm, _world
    _comm = load_world()
    _world = ranks_of(_comm)


def solve_on_all(instance: "dant.Instance", **options: Any) -> "dant.Result":
    _world.exchange(_SOLVE)
    return dant.solve(instance, comm=_comm, **options)


def dismiss() -> None:
    _world.exchange(_LEAVE)


def serve() -> None:
    """The life of a rank other than the root. Whatever goes wrong, the root reports it."""
    solve = dant.solve  # Loads the solver while the root reads.
    while _world.exchange(b"")[0] == _SOLVE:
        with suppress(Exception, KeyboardInterrupt):
            solve(None, comm=_comm)
