"""Turns Ctrl-C, SIGTERM and SIGHUP into a request to stop, also while Rust code runs."""

import signal
import socket
import threading
from collections.abc import Callable
from contextlib import ExitStack
from types import FrameType
from typing import NoReturn, Self

from dant.errors import Signalled

_SIGNALS = [signal.SIGINT, signal.SIGTERM]
# A closed terminal stops a solve too, unless nohup has told the process to ignore that.
if hasattr(signal, "SIGHUP") and signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:
    _SIGNALS.append(signal.SIGHUP)
_deferred: list[int] = []


def raise_signalled(number: int, _: FrameType | None = None) -> NoReturn:
    """Python drops an exception that strikes in a finaliser, and imports run many of those. So the
    signal is also kept for the next `SignalWatch`."""
    _deferred.append(number)
    raise Signalled(number)


def _defer(number: int, _: FrameType | None) -> None:
    _deferred.append(number)


def take_signals(*, defer: bool) -> None:
    """From now on, outside a `SignalWatch`, a signal raises `Signalled`. With `defer`, it is kept
    for the next `SignalWatch` instead."""
    for number in _SIGNALS:
        signal.signal(number, _defer if defer else raise_signalled)


def deferred_signal() -> int | None:
    return next(iter(_deferred), None)


class SignalWatch:
    """While entered, a signal that would raise KeyboardInterrupt is recorded instead.

    Python runs its handlers only between bytecodes of the main thread. So a second thread waits
    on the wake-up socket, to which the interpreter writes at once, and calls `on_signal`.
    Handlers that the program has set itself are left alone.
    """

    def __init__(self, on_signal: Callable[[], None] = lambda: None) -> None:
        self.signal: int | None = None
        self._on_signal = on_signal
        self._undo = ExitStack()

    def __enter__(self) -> Self:
        if threading.current_thread() is not threading.main_thread():
            return self
        raising = signal.default_int_handler, raise_signalled, _defer
        self._watched = [number for number in _SIGNALS if signal.getsignal(number) in raising]
        if not self._watched:
            return self
        for number in self._watched:
            self._undo.callback(signal.signal, number, signal.signal(number, self._record))
        if earlier := deferred_signal():
            self._record(earlier)
        reader, writer = map(self._undo.enter_context, socket.socketpair())
        writer.setblocking(False)
        previous = signal.set_wakeup_fd(writer.fileno(), warn_on_full_buffer=False)
        listener = threading.Thread(target=self._listen, args=(reader,), daemon=True)
        listener.start()
        self._undo.callback(listener.join)
        self._undo.callback(writer.shutdown, socket.SHUT_WR)
        self._undo.callback(signal.set_wakeup_fd, previous)
        return self

    def __exit__(self, *_: object) -> None:
        self._undo.close()

    def _record(self, number: int, _: FrameType | None = None) -> None:
        self.signal = self.signal or int(number)
        self._on_signal()

    def _listen(self, reader: socket.socket) -> None:
        while received := reader.recv(1):
            if received[0] in self._watched:
                self._record(received[0])
