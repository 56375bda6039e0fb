"""Waiting for other ranks, but not for one that is gone.

MPI does not say when a rank dies, and a round may take any time. So a thread on each rank sends
empty messages that complete only once they are received: from the root to all, and back.
"""

import os
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import NoReturn

from mpi4py import MPI, run

from dant.errors import RankError

BEAT_SECONDS = 0.5
# The seconds of silence after which the root takes a rank for lost: when the run is to stop anyway,
# and otherwise.
_ROOT_PATIENCE = 5.0, 30.0
# The same for the other ranks, which wait longer. They have no plan to save, and a wrong abort
# would lose the root's plan.
_OTHERS_PATIENCE = 20.0, 120.0
_FAILURE_STATUS = 3

# A waiting rank yields its core for this long. After that, each sleep lasts min(_SLEEP_SHARE * time
# waited, _LONGEST_SLEEP_SECONDS).
_YIELD_SECONDS = 3e-3
_SLEEP_SHARE = 0.05
_LONGEST_SLEEP_SECONDS = 0.005


def wait(done: Callable[[], bool]) -> None:
    """Waits without spinning at full speed, as MPI's own waits do."""
    started = time.monotonic()
    while not done():
        waited = time.monotonic() - started
        if waited < _YIELD_SECONDS and hasattr(os, "sched_yield"):
            os.sched_yield()
        else:
            time.sleep(min(waited * _SLEEP_SHARE, _LONGEST_SLEEP_SECONDS))


class Heartbeat:
    """Exchanges beats with the other ranks in a thread, and ends a wait when one falls silent."""

    def __init__(self, comm: MPI.Intracomm) -> None:
        self._comm, self._is_root = comm, comm.Get_rank() == 0
        self._patience = _ROOT_PATIENCE if self._is_root else _OTHERS_PATIENCE
        peers = range(1, comm.Get_size()) if self._is_root else [0]
        self._sent = {peer: MPI.Request() for peer in peers}
        # Each peer's silence, counted in beats rather than by the clock, so that suspending the
        # whole job loses no rank.
        self._missed = dict.fromkeys(peers, 0)
        self._longest_silence = 0.0, 0
        # The pending operation. It keeps alive the buffers to which MPI may still write.
        self._request = MPI.Request()
        self.is_urgent: Callable[[], object] = lambda: False
        self.loss: RankError | None = None
        self._answering = True
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._beat, daemon=True)
        if peers and MPI.Query_thread() == MPI.THREAD_MULTIPLE:
            self._thread.start()

    def complete(self, start: Callable[[], MPI.Request]) -> None:
        """Starts an operation and waits for it, unless a rank is lost."""
        if self.loss:
            raise self.loss
        try:
            self._request = request = start()
            wait(lambda: request.Test() or self._require_peers_alive())
        except MPI.Exception as error:
            if self._is_root or not self._thread.is_alive():
                self._give_up(f"the ranks lost touch ({str(error).splitlines()[0]})")
            # This rank falls silent, so the root writes its plan and ends the job.
            self._answering = False
            wait(self._require_peers_alive)

    def close(self) -> None:
        """Receives the beats still under way. Do not call it after a loss: the other ranks must
        keep waiting."""
        self._closing.set()
        if self._thread.is_alive():
            self._thread.join()
        end = time.monotonic() + self._patience[1]

        def settled(requests: list[MPI.Request]) -> bool:
            self._receive()
            if time.monotonic() > end:
                self._give_up("a rank stopped answering at the very end")
            return MPI.Request.Testall(requests)

        wait(lambda: settled(list(self._sent.values())))
        everybody = [self._comm.Ibarrier()]
        wait(lambda: settled(everybody))

    def _require_peers_alive(self) -> bool:
        seconds, peer = self._longest_silence
        if seconds >= self._patience[0] and (seconds >= self._patience[1] or self.is_urgent()):
            self._give_up(
                f"rank {peer} has not answered for {seconds:.0f} s; it may have been killed, or"
                " have run out of memory"
            )
        return False

    def _give_up(self, cause: str) -> NoReturn:
        # MPI_Finalize would wait for the lost rank, so the process ends in MPI_Abort.
        run.set_abort_status(_FAILURE_STATUS)
        self.loss = RankError(cause)
        raise self.loss from None

    def _beat(self) -> None:
        while not self._closing.wait(BEAT_SECONDS):
            with suppress(MPI.Exception):
                self._receive()
            for peer, request in self._sent.items():
                self._missed[peer] += 1
                with suppress(MPI.Exception):
                    if request.Test():
                        self._sent[peer] = self._comm.Issend(b"", peer)
                        self._missed[peer] = 0
            peer = max(self._missed, key=self._missed.__getitem__)
            self._longest_silence = self._missed[peer] * BEAT_SECONDS, peer

    def _receive(self) -> None:
        while self._answering and (message := self._comm.Improbe()):
            message.Recv(bytearray())
