"""Keeps a number of workers warm, and hands them to requests in the order of their arrival."""

import asyncio
from collections import deque

from dant.service.log import log
from dant.service.replies import Fault, Refusal, Reply
from dant.service.workers.fork_server import ForkServer
from dant.service.workers.messages import Setup
from dant.service.workers.worker import NotTaken, StartError, Worker

# The pause between attempts to start a worker, while they fail.
_RETRY_SECONDS = 1.0
# The most workers that start at once. The fork server's socket holds only so many orders.
_STARTS_AT_ONCE = 32


class Pool:
    def __init__(
        self, forks: ForkServer, setup: Setup, *, size: int, queue: int, megabytes: int
    ) -> None:
        self._forks, self._setup = forks, setup
        self._size, self._queue, self._megabytes = size, queue, megabytes
        self._keepers: list[asyncio.Task[None]] = []
        self._warm: set[Worker] = set()
        self._idle: list[Worker] = []
        # Requests that wait. Each is handed a worker, or None if it can no longer get one.
        self._waiting: deque[asyncio.Future[Worker | None]] = deque()
        # The number of requests that run or wait.
        self._admitted = 0
        self._starts = asyncio.Semaphore(_STARTS_AT_ONCE)
        self._drained = asyncio.Event()
        self._draining = self._failing = False

    async def start(self) -> None:
        """Returns when all workers are warm, or raises `StartError`."""
        workers = await asyncio.gather(*(self._new_worker() for _ in range(self._size)))
        self._keepers = [asyncio.create_task(self._keep(worker)) for worker in workers]

    async def answer(self, body: bytes, seconds: float) -> Reply:
        """Cancelling the call frees its worker, or its place in the queue."""
        try:
            return await self._answer(body, seconds)
        except Refusal as refusal:
            # Kept by a task, its traceback would hold the body until the next garbage collection.
            return refusal.reply

    async def _answer(self, body: bytes, seconds: float) -> Reply:
        if self._admitted >= self._size + self._queue and not self._draining:
            full = f"all workers are busy, and the queue of {self._queue:,} is full"
            message = f"{full} (dant serve --max-queue); try again later"
            raise Refusal(Fault.UNAVAILABLE, message, "--max-queue")
        self._admitted += 1
        try:
            while True:
                worker = await self._take()
                try:
                    return await worker.answer(body, seconds)
                except NotTaken:
                    continue
                finally:
                    self._offer(worker)
        finally:
            self._admitted -= 1
            if self._draining and not self._admitted:
                self._drained.set()

    def require_health(self) -> None:
        if self._draining:
            raise Refusal(Fault.UNAVAILABLE, "the server is stopping; try again later", "stopping")
        if self._failing:
            message = "the server cannot start worker processes; its log says why"
            raise Refusal(Fault.INTERNAL, message, "no workers")

    async def drain(self) -> None:
        """Refuses waiting and new requests, and returns when the running ones have answered."""
        self._draining = True
        self._dismiss_waiting()
        if self._admitted:
            await self._drained.wait()

    def close(self) -> None:
        for keeper in self._keepers:
            keeper.cancel()
        for worker in self._warm:
            worker.end()

    async def _take(self) -> Worker:
        while True:
            if self._draining or not self._warm:
                self.require_health()
            if self._idle:
                return self._idle.pop()
            turn: asyncio.Future[Worker | None] = asyncio.get_running_loop().create_future()
            self._waiting.append(turn)
            try:
                if worker := await turn:
                    return worker
            except asyncio.CancelledError:
                if turn in self._waiting:
                    self._waiting.remove(turn)
                elif not turn.cancelled() and (worker := turn.result()):
                    self._offer(worker)
                raise

    def _offer(self, worker: Worker) -> None:
        if not worker.ended.is_set() and not self._hand_over(worker):
            self._idle.append(worker)

    def _hand_over(self, worker: Worker | None) -> bool:
        """Whether a request was waiting for it."""
        while self._waiting:
            if not (turn := self._waiting.popleft()).cancelled():
                turn.set_result(worker)
                return True
        return False

    def _dismiss_waiting(self) -> None:
        while self._hand_over(None):
            pass

    async def _keep(self, worker: Worker) -> None:
        """Keeps one place in the pool filled."""
        while True:
            self._warm.add(worker)
            self._offer(worker)
            await worker.ended.wait()
            self._warm.remove(worker)
            if worker in self._idle:
                self._idle.remove(worker)
            worker = await self._replacement()

    async def _replacement(self) -> Worker:
        """One failure is not yet ill health: the process may have been killed as it started."""
        is_first_attempt = True
        while True:
            try:
                worker = await self._new_worker()
            except StartError as error:
                if not is_first_attempt:
                    if not self._failing:
                        log(f"error: a worker cannot start: {error}")
                    self._failing = True
                    if not self._warm:
                        self._dismiss_waiting()
                    await asyncio.sleep(_RETRY_SECONDS)
                is_first_attempt = False
            else:
                self._failing = False
                return worker

    async def _new_worker(self) -> Worker:
        try:
            async with self._starts:
                return await Worker(self._megabytes).start(self._forks.fork(), self._setup)
        except OSError as error:
            raise StartError(error.strerror) from None
