"""Signals and the time limit before and after the search: while files are read and written."""

import os
import signal
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from types import FrameType
from typing import Self

from dant import _core
from dant.cli.status import Status
from dant.errors import Signalled
from dant.solving.interrupts import raise_signalled

_Handler = Callable[[int, FrameType | None], object]
_STOPPING = signal.SIGINT, signal.SIGTERM
_HAS_TIMER = hasattr(signal, "setitimer")
OUT_OF_TIME = (
    "error: the time limit passed while the input was still being read; raise --time-limit"
)
# After a signal, outputs that are done within this time are still written.
_SECONDS_TO_FINISH = 0.4
# A launcher may forward a signal that the process has already received. A signal that follows the
# first within this time counts as that duplicate, not as a second request.
_DUPLICATE_SIGNAL_SECONDS = 0.3


class OutOfTime(BaseException):
    """Reading has exceeded the time limit. It is no `Exception`, so that no reader catches it as a
    fault of its file."""


@contextmanager
def unwrapping_signals() -> Iterator[None]:
    """If a signal or the time limit strikes while an import defines a class, Python 3.11 may wrap
    the exception in a `RuntimeError`. Within the block, the exception itself is raised instead."""
    try:
        yield
    except RuntimeError as error:
        if type(error) is RuntimeError and isinstance(error.__cause__, Signalled | OutOfTime):
            raise error.__cause__ from None
        raise


def _handle(undo: ExitStack, number: int, handler: _Handler) -> None:
    undo.callback(signal.signal, number, signal.signal(number, handler))


def _handle_timer(undo: ExitStack, handler: _Handler) -> None:
    _handle(undo, signal.SIGALRM, handler)
    undo.callback(signal.setitimer, signal.ITIMER_REAL, 0)


@contextmanager
def reading(seconds: float | None = None) -> Iterator[None]:
    """Within the block, a signal raises `Signalled`, and `OutOfTime` is raised after `seconds`. If
    a library blocks and the exception cannot be raised, a watchdog ends the process with the same
    message and status."""
    if not (_HAS_TIMER and os.path.isdir("/dev/fd")):
        yield
        return
    endings = {int(number): ("interrupted", 128 + number) for number in _STOPPING}
    endings[signal.SIGALRM] = OUT_OF_TIME, Status.FAILURE
    with ExitStack() as undo:
        outlet, inlet = os.pipe()
        for end in outlet, inlet:
            undo.callback(os.close, end)
        os.set_blocking(inlet, False)
        watchdog = _core.Watchdog(f"/dev/fd/{outlet}", endings)
        undo.callback(watchdog.dismiss)

        def end_reading(number: int, _: object) -> None:
            watchdog.dismiss()
            if number == signal.SIGALRM:
                raise OutOfTime(number)
            raise_signalled(number)

        for number in _STOPPING:
            _handle(undo, number, end_reading)
        undo.callback(signal.set_wakeup_fd, signal.set_wakeup_fd(inlet, warn_on_full_buffer=False))
        if seconds is not None:
            _handle_timer(undo, end_reading)
            signal.setitimer(signal.ITIMER_REAL, seconds)
        yield


class Writing:
    """Records a signal that arrives while outputs are written. `_SECONDS_TO_FINISH` later,
    `Signalled` is raised in any `interruptible` block."""

    def __init__(self, *, signalled: bool) -> None:
        """`signalled` says that a signal has just ended the search."""
        self.signal: int | None = None
        self._ignore_until = time.monotonic() + _DUPLICATE_SIGNAL_SECONDS * signalled
        self._expired = self._interruptible = False
        self._undo = ExitStack()

    def __enter__(self) -> Self:
        if _HAS_TIMER:
            _handle_timer(self._undo, self._give_up)
            for number in _STOPPING:
                _handle(self._undo, number, self._record)
        return self

    def __exit__(self, *_: object) -> None:
        self._undo.close()

    @contextmanager
    def interruptible(self) -> Iterator[None]:
        self._interruptible = True
        try:
            if self._expired:
                self._give_up()
            yield
        finally:
            self._interruptible = False

    def _record(self, number: int, _: FrameType | None) -> None:
        if self.signal is None and time.monotonic() >= self._ignore_until:
            self.signal = number
            signal.setitimer(signal.ITIMER_REAL, _SECONDS_TO_FINISH)

    def _give_up(self, *_: object) -> None:
        self._expired = True
        if self._interruptible and self.signal:
            raise Signalled(self.signal)
