"""A process that has imported the solver, and forks a worker for each socket that it is sent.

The server cannot fork them itself: they would inherit its connections, and the requests in its
memory. The fork server of `multiprocessing` would die of a SIGTERM to all of the service's
processes, and leaves files behind after SIGKILL.
"""

import gc
import os
import signal
import socket
import subprocess
import sys
from contextlib import suppress

import psutil

from dant.service.workers.work import work

# Only the server acts on these. Its children ignore them, so that running requests can answer.
STOP_SIGNALS = signal.SIGINT, signal.SIGTERM, signal.SIGHUP
_SECONDS_TO_END = 2.0


class ForkServer:
    """The server's side. The process starts on first use, and again if it has died."""

    def __init__(self) -> None:
        self._running: tuple[subprocess.Popen[bytes], socket.socket] | None = None

    def fork(self) -> socket.socket:
        """A socket to a new worker. If none can be forked, the other end closes."""
        if self._running and self._running[0].poll() is not None:
            self.close()
        self._running = self._running or _start()
        ours, theirs = socket.socketpair()
        with theirs, suppress(OSError):
            socket.send_fds(self._running[1], [b"w"], [theirs.fileno()])
        return ours

    def close(self) -> None:
        """Ends the process, and with it the workers."""
        if self._running:
            (process, orders), self._running = self._running, None
            orders.close()
            with suppress(subprocess.TimeoutExpired):
                process.wait(_SECONDS_TO_END)
            process.kill()
            process.wait()


def _start() -> tuple[subprocess.Popen[bytes], socket.socket]:
    ours, theirs = socket.socketpair()
    ours.setblocking(False)
    # -P keeps the working folder's files from being imported.
    command = [sys.executable, "-P", "-m", __name__]
    with theirs:
        return subprocess.Popen(command, stdin=theirs.fileno(), start_new_session=True), ours


def _serve(orders: socket.socket) -> None:
    # With SIGCHLD ignored, the system reaps the workers.
    for number in *STOP_SIGNALS, signal.SIGCHLD:
        signal.signal(number, signal.SIG_IGN)
    # A collection in a worker would touch, and so copy, the pages of all imported objects.
    gc.freeze()
    while descriptors := socket.recv_fds(orders, 1, 1)[1]:
        with socket.socket(fileno=descriptors[0]) as server, suppress(OSError):
            if os.fork() == 0:
                try:
                    os.dup2(os.open(os.devnull, os.O_RDONLY), orders.fileno())
                    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
                    work(server)
                finally:
                    os._exit(1)
    # The server has ended. Its workers see that too, unless they hang.
    for worker in psutil.Process().children():
        with suppress(OSError):
            os.killpg(worker.pid, signal.SIGKILL)
    with suppress(ChildProcessError):
        os.wait()


if __name__ == "__main__":
    _serve(socket.socket(fileno=sys.stdin.fileno()))
    # Python's own way out takes long after so many imports.
    os._exit(0)
