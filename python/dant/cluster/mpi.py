"""Ranks that talk through MPI.

Every operation opens with the same small all-gather, in which a rank can also report a failure.
A failing rank therefore meets the others whatever they are doing, and nobody is left waiting.
"""

import os
import pickle
import struct
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import accumulate
from typing import TypeVar, cast

from mpi4py import MPI

from dant.cluster.heartbeat import Heartbeat, wait
from dant.cluster.ranks import Ranks
from dant.cluster.start import require_same_world
from dant.errors import InfeasibleError, InputError, RankError

T = TypeVar("T")

# A message's length, and whether it reports a failure.
_HEAD = struct.Struct("<Q?")
# Messages up to this size travel in the opening all-gather; an iteration's best ants usually do.
_BLOCK_BYTES = 4096
# MPI counts bytes in 32 bits, so longer messages go in pieces.
PIECE_BYTES = 1 << 30


class MpiRanks(Ranks):
    def __init__(self, comm: MPI.Intracomm, heartbeat: Heartbeat | None = None) -> None:
        """Takes over `comm`, and frees it on exit. A subgroup shares its parent's `heartbeat`."""
        self._heartbeat, self._owns_heartbeat = heartbeat or Heartbeat(comm), heartbeat is None
        self._comm, self.rank, self.size = comm, comm.Get_rank(), comm.Get_size()
        self._shared_failure: BaseException | None = None
        self._outgoing = bytearray(_BLOCK_BYTES)
        self._incoming = memoryview(bytearray(_BLOCK_BYTES * self.size))

    @staticmethod
    def on(comm: MPI.Intracomm) -> "MpiRanks":
        """The ranks of a copy of `comm`, so that their messages cannot mix with the caller's."""
        if not isinstance(comm, MPI.Intracomm) or comm == MPI.COMM_NULL:
            raise InputError("comm must be an mpi4py intracommunicator that includes this rank")
        if comm == MPI.COMM_WORLD:
            require_same_world(comm.Get_size(), MPI.get_vendor()[0])
        copy, request = comm.Idup()
        wait(request.Test)
        return MpiRanks(copy)

    def __exit__(self, *_: object) -> None:
        if self._heartbeat.loss:
            return
        if self._owns_heartbeat:
            self._heartbeat.close()
        self._comm.Free()

    def exchange(self, message: bytes) -> list[bytes]:
        messages, failed = self._exchange(message, failed=False)
        if failed:
            failure: BaseException = pickle.loads(messages[failed[0]])
            self._shared_failure = failure
            raise failure
        return messages

    def collect(self, value: T) -> list[T]:
        return [pickle.loads(message) for message in self.exchange(pickle.dumps(value))]

    def broadcast(self, value: T | None) -> T:
        arrays: list[pickle.PickleBuffer] = []
        header = pickle.dumps(value if self.is_root else None, 5, buffer_callback=arrays.append)
        parts = [memoryview(header), *(array.raw() for array in arrays)]
        sizes = self.announce([part.nbytes for part in parts])
        if not self.is_root:
            parts = [memoryview(bytearray(size)) for size in sizes]
        self.exchange(b"")  # A rank that had no memory for the parts says so here.
        for part in parts:
            self._spread(part, 0)
        return cast(T, value if self.is_root else pickle.loads(parts[0], buffers=parts[1:]))

    def split(self, colour: int) -> Ranks:
        colours = self.collect(colour)
        if len(set(colours)) == self.size:
            return Ranks()
        return MpiRanks(cast(MPI.Intracomm, self._comm.Split(colour, self.rank)), self._heartbeat)

    @contextmanager
    def together(self) -> Iterator[None]:
        try:
            yield
        except BaseException as error:
            if error is not self._shared_failure and not self._heartbeat.loss:
                self._exchange(pickle.dumps(self._portable(error)), failed=True)
            raise
        self.exchange(b"")

    @contextmanager
    def urgent_when(self, condition: Callable[[], object]) -> Iterator[None]:
        before = self._heartbeat.is_urgent
        self._heartbeat.is_urgent = lambda: condition() or before()
        try:
            yield
        finally:
            self._heartbeat.is_urgent = before

    def _portable(self, error: BaseException) -> BaseException:
        for kind in InputError, InfeasibleError, RankError:
            if isinstance(error, kind):
                return kind(str(error))
        return RankError(f"rank {MPI.COMM_WORLD.Get_rank()} failed: {error!r}")

    def _exchange(self, message: bytes, *, failed: bool) -> tuple[list[bytes], list[int]]:
        """All messages, and the ranks that failed."""
        room = _BLOCK_BYTES - _HEAD.size
        block = _HEAD.pack(len(message), failed) + (message if len(message) <= room else b"")
        self._outgoing[: len(block)] = block
        self._heartbeat.complete(partial(self._comm.Iallgather, self._outgoing, self._incoming))
        blocks = [self._incoming[rank * _BLOCK_BYTES :] for rank in range(self.size)]
        heads = [_HEAD.unpack_from(block) for block in blocks]
        parts = [block[_HEAD.size :][:size] for block, (size, _) in zip(blocks, heads, strict=True)]
        long = [size if size > room else 0 for size, _ in heads]
        if any(long):
            rest = self._exchange_long(message if long[self.rank] else b"", long)
            parts = [far or near for far, near in zip(rest, parts, strict=True)]
        return list(map(bytes, parts)), [rank for rank, (_, flag) in enumerate(heads) if flag]

    def _exchange_long(self, message: bytes, sizes: list[int]) -> list[memoryview]:
        try:
            whole = memoryview(bytearray(sum(sizes)))
        except MemoryError:
            # The others are already inside the next operation, and cannot be told.
            os.write(2, b"error: out of memory while exchanging plans between ranks\n")
            self._comm.Abort(3)
        ends = accumulate(sizes)
        parts = [whole[end - size : end] for end, size in zip(ends, sizes, strict=True)]
        if len(whole) <= PIECE_BYTES:
            self._heartbeat.complete(partial(self._comm.Iallgatherv, message, (whole, sizes)))
        else:
            parts[self.rank][:] = message
            for rank, part in enumerate(parts):
                self._spread(part, rank)
        return parts

    def _spread(self, buffer: memoryview, root: int) -> None:
        for start in range(0, len(buffer), PIECE_BYTES):
            piece = buffer[start : start + PIECE_BYTES]
            self._heartbeat.complete(partial(self._comm.Ibcast, piece, root))
