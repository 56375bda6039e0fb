"""Starts the service, and stops it on a signal."""

import asyncio
import ctypes
import os
import platform
import signal
import socket
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager

import uvicorn

from dant.errors import InputError
from dant.phrasing import counted
from dant.service.answering import prepare_roads
from dant.service.app import application
from dant.service.connections import Connection
from dant.service.limits import GRACE_SECONDS, GRACE_SECONDS_ON_ROADS, MEGABYTE, Limits
from dant.service.listening import listen, url_of
from dant.service.log import log, log_libraries
from dant.service.workers.fork_server import STOP_SIGNALS, ForkServer
from dant.service.workers.messages import Setup
from dant.service.workers.pool import Pool
from dant.service.workers.worker import StartError
from dant.terminal import say

# A wrapper such as `timeout` may forward a signal that the server has already received. A signal
# that follows the first within this time counts as that duplicate.
_DUPLICATE_SIGNAL_SECONDS = 0.3
# Health checks that may wait for the one worker that answers them.
_HEALTH_QUEUE = 100
# Parameters of glibc's mallopt.
_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3


def run(
    host: str, port: int, roads: Sequence[str], *, workers: int, threads: int, limits: Limits
) -> None:
    """Serves until a signal. `threads` is for each request that names no number."""
    with listen(host, port) as listener, closing(ForkServer()) as forks:
        prepare_roads(roads)
        log_libraries()
        _return_freed_memory()
        setup = Setup(tuple(roads), threads, limits.seconds)
        solvers = Pool(forks, setup, size=workers, queue=limits.queue, megabytes=limits.memory)
        tiny = Setup((), 1, limits.seconds)
        health = Pool(forks, tiny, size=1, queue=_HEALTH_QUEUE, megabytes=limits.memory)
        grace = GRACE_SECONDS_ON_ROADS if roads else GRACE_SECONDS
        config = uvicorn.Config(
            application(solvers, health, limits, grace),
            http=Connection,
            ws="none",
            lifespan="off",
            log_config=None,
            access_log=False,
            proxy_headers=False,
            server_header=False,
            # Without it, uvicorn would read the variable WEB_CONCURRENCY.
            workers=1,
        )
        greeting = f"listening on {url_of(listener)} with {counted(workers, 'worker')}"
        try:
            asyncio.run(_serve(_Http(config), listener, [solvers, health], greeting))
        except StartError as error:
            raise InputError(f"a worker cannot start: {error}") from None


def _return_freed_memory() -> None:
    """Left alone, glibc raises these thresholds to fit the largest body, and keeps its memory."""
    if platform.libc_ver()[0] == "glibc":
        mallopt = ctypes.CDLL(None).mallopt
        mallopt(_M_MMAP_THRESHOLD, MEGABYTE // 2)
        mallopt(_M_TRIM_THRESHOLD, 4 * MEGABYTE)


class _Http(uvicorn.Server):
    @contextmanager
    def capture_signals(self) -> Iterator[None]:
        """On a signal, uvicorn would stop listening at once, and end with the signal's status."""
        yield


async def _serve(http: _Http, listener: socket.socket, pools: list[Pool], greeting: str) -> None:
    stopping = _first_signal()
    try:
        starting = asyncio.ensure_future(_start(pools))
        await asyncio.wait([starting, stopping], return_when=asyncio.FIRST_COMPLETED)
        if not starting.done():
            return
        starting.result()
        serving = asyncio.ensure_future(http.serve([listener]))
        say(greeting, sys.stdout)
        await asyncio.wait([serving, stopping], return_when=asyncio.FIRST_COMPLETED)
        log("stopping when the running requests have answered; a second signal ends them")
        await asyncio.gather(*(pool.drain() for pool in pools))
        http.should_exit = True
        await serving
    finally:
        for pool in pools:
            pool.close()


async def _start(pools: list[Pool]) -> None:
    await asyncio.gather(*(pool.start() for pool in pools))


def _first_signal() -> asyncio.Future[None]:
    """A second signal ends the process at once, and its children follow by themselves."""
    loop = asyncio.get_running_loop()
    first: asyncio.Future[None] = loop.create_future()
    duplicates_until = 0.0

    def on_signal(number: int) -> None:
        nonlocal duplicates_until
        if not first.done():
            first.set_result(None)
            duplicates_until = time.monotonic() + _DUPLICATE_SIGNAL_SECONDS
        elif time.monotonic() > duplicates_until:
            os._exit(128 + number)

    for number in STOP_SIGNALS:
        # nohup has told the process to outlive its terminal.
        if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:
            loop.add_signal_handler(number, on_signal, number)
    return first
