"""Bounds on connections that wait for their client, which uvicorn would keep for ever."""

import asyncio
import socket
from operator import attrgetter
from typing import cast

from uvicorn.protocols.http.h11_impl import H11Protocol

from dant.service.log import log
from dant.service.replies import Fault

# How long a client may take to read an answer and to send the whole of its next request.
CLIENT_SECONDS = 60.0
# The same, for a request that is still arriving when the server is ready to exit.
CLIENT_SECONDS_AT_EXIT = 1.0
# The most connections that wait for their client. One more ends the one that has waited longest.
MOST_WAITING = 500


class Connection(H11Protocol):
    """It is h11 and not httptools that limits the size of headers, and that keeps the body of a
    request with `Upgrade: h2c`, which Java's client sends."""

    _timer: asyncio.TimerHandle | None = None
    deadline_of_client = 0.0

    def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
        transport.get_extra_info("socket").setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        super().connection_made(transport)
        self._allow(CLIENT_SECONDS)
        if len(self.connections) > MOST_WAITING:
            others = cast(set[Connection], self.connections)
            waiting = [connection for connection in others if connection.waits_for_client()]
            if len(waiting) > MOST_WAITING:
                min(waiting, key=attrgetter("deadline_of_client")).abort()

    def connection_lost(self, exc: Exception | None) -> None:
        super().connection_lost(exc)
        if self._timer:
            self._timer.cancel()

    def on_response_complete(self) -> None:
        self._allow(CLIENT_SECONDS)
        super().on_response_complete()

    def shutdown(self) -> None:
        if self.cycle is not None and self.cycle.more_body:
            self._allow(CLIENT_SECONDS_AT_EXIT)
        if not self.transport.is_closing():
            super().shutdown()

    def send_400_response(self, msg: str) -> None:
        if self.cycle is None or self.cycle.response_complete or not self.cycle.response_started:
            body = Fault.INPUT.reply("the request is not valid HTTP/1.1").body
            self.transport.write(
                b"HTTP/1.1 400 Bad Request\r\ncontent-type: application/json\r\n"
                b"content-length: %d\r\nconnection: close\r\n\r\n%b" % (len(body), body)
            )
            log("- - 400 code=2 not HTTP")
        if self.cycle is not None:
            self.cycle.disconnected = True
        self.transport.close()

    def waits_for_client(self) -> bool:
        cycle = self.cycle
        return cycle is None or cycle.more_body or cycle.response_complete or self.flow.write_paused

    def abort(self) -> None:
        self.connections.discard(self)
        self.transport.abort()

    def _allow(self, seconds: float) -> None:
        if self._timer:
            self._timer.cancel()
        self.deadline_of_client = self.loop.time() + seconds
        self._timer = self.loop.call_later(seconds, self._time_out)

    def _time_out(self) -> None:
        if self.waits_for_client():
            self.abort()
        else:
            self._allow(CLIENT_SECONDS)
