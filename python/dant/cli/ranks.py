"""The command under a launcher. Only rank 0 parses, reads, prints and writes; the other ranks
wait to be called into a solve, and end with status 0 so that the root's is the job's."""

from collections.abc import Sequence
from contextlib import ExitStack, suppress
from typing import Any, cast

import dant
from dant.cli.same_command import Command, require_same
from dant.cluster.communicator import ranks_of
from dant.cluster.launcher import Launch
from dant.cluster.ranks import Ranks
from dant.cluster.start import load_world
from dant.solving.interrupts import deferred_signal

_SOLVE, _LEAVE = b"solve", b"leave"

# The launcher's ranks, which the root calls into a solve.
_world = Ranks()
_leaving = ExitStack()
_commands: list[Command] = []


def assemble(launched: Launch, arguments: Sequence[str]) -> None:
    global _world, _commands
    _world = _leaving.enter_context(ranks_of(load_world(launched)))
    _leaving.enter_context(_world.urgent_when(deferred_signal))
    _commands = _world.collect(Command.here(arguments))


def require_one_command() -> None:
    if _commands:
        require_same(_commands)


def is_root() -> bool:
    return _world.is_root


def solve_on_all(instance: "dant.Instance", **options: Any) -> "dant.Result":
    _world.exchange(_SOLVE)
    return dant.solve(instance, comm=cast(Any, _world), **options)


def dismiss() -> None:
    with _leaving, _world.urgent_when(lambda: True):
        _world.exchange(_LEAVE)


def serve() -> None:
    """The main loop of a rank other than the root. The root reports every failure, unless the root
    itself is lost."""
    solve = dant.solve  # Loads the solver while the root reads.
    with _leaving:
        while _world.exchange(b"")[0] == _SOLVE:
            with suppress(BaseException):
                solve(None, comm=cast(Any, _world))
