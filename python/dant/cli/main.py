"""The `dant` command: its start under a launcher, and its exit statuses."""

import gc
import os
import re
import sys
import time
import warnings
from collections.abc import Callable, Sequence
from functools import partial
from itertools import pairwise
from typing import Any, NoReturn

from dant import InfeasibleError, InputError, InputWarning
from dant.cli import ranks
from dant.cli.failures import unexpected
from dant.cli.joining import join
from dant.cli.signals import OUT_OF_TIME, OutOfTime, unwrapping_signals
from dant.cli.status import Status
from dant.cluster.start import abort_launch
from dant.errors import RankError, Signalled
from dant.solving.interrupts import deferred_signal, take_signals
from dant.terminal import say

# Time for the launcher to forward our output, which it would drop when the job is aborted.
_FORWARDING_SECONDS = 0.2


def main() -> NoReturn:
    # With standard error closed, its messages are dropped, and never go to standard output.
    sys.stderr = sys.stderr or open(os.devnull, "w")  # noqa: SIM115
    # A rank must not leave in the middle of starting MPI, or of a message.
    take_signals(defer=True)
    sys.unraisablehook = _report_unless_signalled
    # dant does no linear algebra, so numpy's own threads would only take time to start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if status := _status_of(partial(join, sys.argv[1:])):
        time.sleep(_FORWARDING_SECONDS)
        abort_launch(Status.BAD_INPUT)
        sys.exit(status)
    if not ranks.is_root():
        sys.exit(_status_of(ranks.serve))

    warnings.simplefilter("always", InputWarning)
    warnings.showwarning = lambda message, *_, **__: say(f"warning: {message}")
    status = _status_of(_command)
    take_signals(defer=True)
    try:
        ranks.dismiss()
    except RankError as error:
        # MPI's abort follows. A rank that was lost in the solve has been reported.
        if status != Status.FAILURE:
            status = _fail(error, Status.FAILURE)
        time.sleep(_FORWARDING_SECONDS)
    # Skips the interpreter's final garbage collection, which is slow after plotting.
    gc.freeze()
    sys.exit(status)


def _report_unless_signalled(dropped: Any) -> None:
    """A signal that strikes in a finaliser is no fault, and `raise_signalled` has kept it."""
    if not isinstance(dropped.exc_value, Signalled):
        sys.__unraisablehook__(dropped)


def _command() -> None:
    # Deferred: only rank 0 parses the command.
    from dant.cli.app import app

    take_signals(defer=False)
    if number := deferred_signal():
        raise Signalled(number)
    ranks.require_one_command()
    _refuse_stray_urls(sys.argv)
    app(prog_name="dant")


def _refuse_stray_urls(arguments: Sequence[str]) -> None:
    """Refuses a URL that follows no option. The parser's own message would print it, key and
    all."""
    for before, word in pairwise(arguments):
        is_value = before.startswith("-") and before != "-" and "=" not in before
        if re.match(r"(\w+=)?https?://", word) and not is_value:
            raise InputError("each URL needs a --roads or a --tiles of its own before it")


def _status_of(command: Callable[[], None]) -> int | str | None:
    try:
        with unwrapping_signals():
            command()
    except SystemExit as end:
        return end.code
    except Signalled as signalled:
        say("interrupted")
        return 128 + signalled.number
    except OutOfTime:
        say(OUT_OF_TIME)
        return Status.FAILURE
    except InputError as error:
        return _fail(error, Status.BAD_INPUT)
    except InfeasibleError as error:
        return _fail(error, Status.NOT_FEASIBLE)
    except RankError as error:
        return _fail(error, Status.FAILURE)
    except Exception as error:
        return _fail(unexpected(error), Status.FAILURE)
    return 0


def _fail(cause: object, status: int) -> int:
    say(f"error: {cause}")
    return status
