"""The routes of the service."""

import asyncio
from collections.abc import Coroutine
from typing import Any

import msgspec
from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.middleware import Middleware
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response
from starlette.routing import Route

from dant.service.body import receive_body
from dant.service.exchange import Exchanges, note, response_of
from dant.service.limits import Limits
from dant.service.openapi import SOLVING_PATHS, description
from dant.service.outline import outline_of, require_within
from dant.service.replies import Fault, Reply
from dant.service.workers.pool import Pool
from dant.service.workers.work import TINY_PROBLEM

_HEALTH_SECONDS = 10.0


def application(solvers: Pool, health: Pool, limits: Limits, grace: float) -> Starlette:
    """The health check has a pool of its own, so that it never waits behind a long solve. A worker
    may take `grace` seconds beyond a request's search."""
    openapi = Reply(200, msgspec.json.encode(description()))

    async def solve(request: Request) -> Response:
        body = await receive_body(request, limits.size)
        outline = outline_of(body, limits)
        note(request.scope, f"locations={outline.locations} vehicles={outline.vehicles}")
        require_within(outline, limits)
        reply = await _unless_hung_up(request, solvers.answer(body, outline.seconds + grace))
        return response_of(reply, request.scope)

    async def check_health(request: Request) -> Response:
        solvers.require_health()
        reply = await health.answer(TINY_PROBLEM, _HEALTH_SECONDS)
        if reply.status == 200:
            return Response()
        if reply.status < 500:
            reply = Fault.INTERNAL.reply("a tiny problem was not solved", f"status {reply.status}")
        return response_of(reply, request.scope)

    async def describe(request: Request) -> Response:
        return response_of(openapi, request.scope)

    routes = [
        *(Route(path, solve, methods=["POST"]) for path in SOLVING_PATHS),
        Route("/health", check_health),
        Route("/openapi.json", describe),
    ]
    return Starlette(
        routes=routes,
        middleware=[Middleware(Exchanges, paths={route.path for route in routes})],
        exception_handlers={HTTPException: _no_route},
    )


async def _no_route(request: Request, error: Exception) -> Response:
    assert isinstance(error, HTTPException)
    fault = Fault.METHOD if error.status_code == Fault.METHOD.status else Fault.PATH
    routes = f"POST to {', '.join(SOLVING_PATHS)}, and GET of /health and /openapi.json"
    response = response_of(fault.reply(f"this server answers only {routes}"), request.scope)
    response.headers.update(error.headers or {})
    return response


async def _unless_hung_up(request: Request, answer: Coroutine[Any, Any, Reply]) -> Reply:
    """Once the body has been read, the only message that can follow is the client's hanging up."""
    answering = asyncio.ensure_future(answer)
    hang_up = asyncio.ensure_future(request.receive())
    try:
        await asyncio.wait([answering, hang_up], return_when=asyncio.FIRST_COMPLETED)
        if not answering.done():
            raise ClientDisconnect
        return answering.result()
    finally:
        answering.cancel()
        hang_up.cancel()
