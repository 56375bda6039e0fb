"""The start of the command under a launcher: whether to join other ranks, and the wait for them."""

import os
import platform
import signal
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import pairwise

from dant import InputError
from dant.cli import ranks
from dant.cluster.launcher import ALONE, Launch, launch
from dant.cluster.start import abort_launch
from dant.solving.interrupts import SignalWatch
from dant.terminal import say

# When all ranks have the same message, rank 0 prints it first, and the others wait this long.
_ROOT_FIRST_SECONDS = 3.0
# After a signal, MPI's start gets this long to finish, so that all ranks can exit in order.
_GRACE_SECONDS = 1.0
_POLL_SECONDS = 0.1


def join(arguments: Sequence[str]) -> None:
    """Joins the other ranks. MPI is loaded only if there may be several, and work for them."""
    if _asks_for_help(arguments) or (launched := launch()) is None or launched.size == 1:
        return
    if launched.inherited:
        say(
            f"warning: dant runs alone, since it only inherited the variables of {launched.name}."
            " DANT_MPI=0 silences this; DANT_MPI=1 joins the ranks anyway."
        )
        return
    try:
        with _watching(launched):
            ranks.assemble(launched, arguments)
    except InputError as error:
        if launched.rank == 0:
            raise
        time.sleep(_ROOT_FIRST_SECONDS)
        raise InputError(f"rank {launched.rank} on {platform.node()}: {error}") from None


def _asks_for_help(arguments: Sequence[str]) -> bool:
    """Whether the command is for help or the version."""
    return not arguments or any(
        word in ("-h", "--help", "--version") and not _takes_a_value(before)
        for before, word in pairwise(["", *arguments])
    )


def _takes_a_value(word: str) -> bool:
    from typer.main import get_group

    from dant.cli.app import app

    return word.startswith("-") and any(
        word in option.opts and not getattr(option, "is_flag", False)
        for command in get_group(app).commands.values()
        for option in command.params
    )


@contextmanager
def _watching(launched: Launch) -> Iterator[None]:
    """Runs a thread that reports a long wait for MPI's start and ends it on a signal. That start
    blocks until all ranks have arrived."""
    done = threading.Event()
    others = "the other ranks" if launched.size is None else f"all {launched.size} ranks"
    awaited = f"{others} of {launched.name} to start MPI"

    def watch_start() -> None:
        notice = time.monotonic() + _ROOT_FIRST_SECONDS * (launched.rank + 1)
        while not done.wait(_POLL_SECONDS):
            if watch.signal and not done.wait(_GRACE_SECONDS):
                say(f"rank {launched.rank} was interrupted while waiting for {awaited}. {ALONE}")
                abort_launch(128 + watch.signal)
                os._exit(128 + watch.signal)
            if time.monotonic() > notice:
                say(f"rank {launched.rank} is waiting for {awaited}. {ALONE}")
                notice = float("inf")

    with SignalWatch() as watch:
        threading.Thread(target=watch_start, daemon=True).start()
        try:
            yield
        finally:
            done.set()
    if watch.signal:
        signal.raise_signal(watch.signal)
