"""A worker process as the server sees it, and the watch on its time and memory."""

import asyncio
import os
import signal
import socket
import time
from contextlib import suppress
from typing import Self

import msgspec
import psutil

from dant.service.limits import MEGABYTE
from dant.service.replies import Fault, Refusal, Reply, over_limit
from dant.service.workers import messages
from dant.service.workers.messages import LENGTH, framed

# How long a new worker may take to warm up, which includes loading an extract.
_SECONDS_TO_START = 300.0
# How often a busy worker's time and memory are looked at. Its answer is noticed at once.
_WATCH_SECONDS = 0.02
# A worker is replaced if a request leaves it with twice its first memory and this many MB more.
_SPARE_MEGABYTES = 32
_REPORTS = msgspec.msgpack.Decoder(messages.Report)


class StartError(Exception):
    """A worker did not become warm. The message says why."""


class NotTaken(Exception):
    """The worker had died before the request came, so another can answer it."""


class Worker(asyncio.Protocol):
    def __init__(self, most_megabytes: int) -> None:
        self.ended = asyncio.Event()
        self._most_megabytes, self._first_megabytes = most_megabytes, 0.0
        self._received = bytearray()
        # None follows the last report.
        self._reports: asyncio.Queue[messages.Report | None] = asyncio.Queue()
        self._process: psutil.Process | None = None
        self._transport: asyncio.Transport

    async def start(self, connection: socket.socket, setup: messages.Setup) -> Self:
        """Waits until the process at the other end is warm."""
        loop = asyncio.get_running_loop()
        self._transport, _ = await loop.create_unix_connection(lambda: self, sock=connection)
        try:
            self._transport.write(framed(setup))
            await self._warm_up()
        except BaseException:
            self.end()
            raise
        return self

    async def answer(self, body: bytes, seconds: float) -> Reply:
        """Unless it returns, the worker is ended, also if the call is cancelled."""
        try:
            self._transport.write(framed(body))
            reply = await self._watch(seconds)
        except BaseException:
            self.end()
            raise
        if self._megabytes() > 2 * self._first_megabytes + _SPARE_MEGABYTES:
            self.end()
        return reply

    def end(self) -> None:
        if self.ended.is_set():
            return
        self.ended.set()
        if self._process:
            with suppress(OSError):
                os.killpg(self._process.pid, signal.SIGKILL)
        self._transport.abort()
        self._reports.put_nowait(None)

    def data_received(self, data: bytes) -> None:
        self._received += data
        while len(self._received) >= LENGTH.size:
            end = LENGTH.size + LENGTH.unpack_from(self._received)[0]
            if len(self._received) < end:
                break
            self._reports.put_nowait(_REPORTS.decode(self._received[LENGTH.size : end]))
            del self._received[:end]

    def connection_lost(self, exc: Exception | None) -> None:
        self.end()

    async def _warm_up(self) -> None:
        try:
            async with asyncio.timeout(_SECONDS_TO_START):
                if isinstance(report := await self._reports.get(), messages.Forked):
                    with suppress(psutil.Error):
                        self._process = psutil.Process(report.pid)
                    report = await self._reports.get()
        except TimeoutError:
            raise StartError(f"it was not ready after {_SECONDS_TO_START:g} s") from None
        if isinstance(report, messages.Failed):
            raise StartError(report.cause)
        if report is None:
            raise StartError("its process ended")
        self._first_megabytes = self._megabytes()
        if self._first_megabytes > self._most_megabytes:
            needed = f"it needs {self._first_megabytes:,.0f} MB before any request"
            raise StartError(f"{needed}; raise --max-memory")

    async def _watch(self, seconds: float) -> Reply:
        deadline, taken = time.monotonic() + seconds, False
        while True:
            with suppress(TimeoutError):
                async with asyncio.timeout(_WATCH_SECONDS):
                    report = await self._reports.get()
                if isinstance(report, messages.Answered):
                    return report.reply
                if report is None:
                    message = "the worker process ended while it worked on this request"
                    raise Refusal(Fault.INTERNAL, message, "crash") if taken else NotTaken
                taken = True
                continue
            if self._megabytes() > self._most_megabytes:
                limit = f"{self._most_megabytes:,} MB"
                raise over_limit("the problem needs too much memory", limit, "--max-memory")
            if time.monotonic() > deadline and self._reports.empty():
                if not self._prepares_roads():
                    message = f"there was no answer after {seconds:g} s, so the worker was ended"
                    raise Refusal(Fault.INTERNAL, message, "overrun")
                deadline += seconds

    def _megabytes(self) -> float:
        """Its resident memory. Linux tells what of that is mapped files, which do not count."""
        with suppress(psutil.Error):
            if self._process:
                memory = self._process.memory_info()
                return float(memory.rss - getattr(memory, "shared", 0)) / MEGABYTE
        return 0.0

    def _prepares_roads(self) -> bool:
        """A worker has children only while OSRM prepares an extract for a new kind of vehicle. That
        may take longer than any request, and would start anew if it were cut short."""
        with suppress(psutil.Error):
            return bool(self._process and self._process.children())
        return False
