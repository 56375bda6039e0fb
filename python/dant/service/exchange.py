"""What every request goes through, whatever its route: the guard against web pages, the reply to an
error, and its line in the log."""

import re
import time
from collections.abc import Collection
from http import HTTPMethod

from starlette.datastructures import Headers
from starlette.requests import ClientDisconnect
from starlette.responses import Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from dant.service.log import log
from dant.service.replies import Fault, Refusal, Reply, reply_to_bug

RETRY_AFTER_SECONDS = 1
_LOCAL_ORIGIN = re.compile(r"https?://(localhost|127\.0\.0\.1|\[::1\])(:\d+)?")


def response_of(reply: Reply, scope: Scope) -> Response:
    note(scope, reply.note)
    is_unavailable = reply.status == Fault.UNAVAILABLE.status
    headers = {"retry-after": str(RETRY_AFTER_SECONDS)} if is_unavailable else None
    return Response(reply.body, reply.status, headers, "application/json" if reply.body else None)


def note(scope: Scope, text: str) -> None:
    """Adds to the request's line in the log."""
    scope["dant.notes"].append(text)


class Exchanges:
    """ASGI middleware. Only the `paths` are named in the log."""

    def __init__(self, app: ASGIApp, paths: Collection[str]) -> None:
        self._app, self._paths = app, paths

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        started, notes = time.monotonic(), list[str]()
        # A client whose base URL ends in a slash sends two.
        path = "/" + scope["path"].strip("/")
        scope = {**scope, "path": path, "dant.notes": notes}
        headers = Headers(scope=scope)
        exchange = _Exchange(headers, receive, send)
        try:
            _refuse_web_pages(headers)
            await self._app(scope, exchange.receive, exchange.send)
        except ClientDisconnect:
            notes.append("disconnected")
        except Exception as error:
            reply = error.reply if isinstance(error, Refusal) else reply_to_bug(error)
            await response_of(reply, scope)(scope, exchange.receive, exchange.send)
        method = scope["method"] if scope["method"] in HTTPMethod.__members__ else "-"
        took = f"{(time.monotonic() - started) * 1000:.0f} ms"
        words = method, path if path in self._paths else "-", exchange.status, *notes, took
        log(" ".join(filter(None, words)))
        await exchange.finish()


def _refuse_web_pages(headers: Headers) -> None:
    """A browser lets any site's page post to loopback, and names that site in Origin. Comparing it
    with Host would not do, since a site can point its own name at 127.0.0.1."""
    if "origin" in headers and not _LOCAL_ORIGIN.fullmatch(headers["origin"]):
        message = "web pages may not call this server; a proxy can allow them by removing Origin"
        raise Refusal(Fault.ORIGIN, message)


class _Exchange:
    """Keeps the connection open after an early reply until the request has arrived. Closing it
    would reset it, and a client that is still sending would never read the reply."""

    def __init__(self, headers: Headers, receive: Receive, send: Send) -> None:
        self.status = "-"
        self._receive, self._send = receive, send
        self._arriving = "transfer-encoding" in headers or headers.get("content-length", "0") != "0"
        self._is_early = False

    async def receive(self) -> Message:
        message = await self._receive()
        self._arriving = message.get("more_body", False)
        return message

    async def send(self, message: Message) -> None:
        if message["type"] == "http.response.start":
            self.status, self._is_early = str(message["status"]), self._arriving
            if self._is_early:
                message["headers"] = [*message["headers"], (b"connection", b"close")]
        elif self._is_early:
            message["more_body"] = True
        await self._send(message)

    async def finish(self) -> None:
        if self._is_early:
            while self._arriving:
                await self.receive()
            await self._send({"type": "http.response.body"})
