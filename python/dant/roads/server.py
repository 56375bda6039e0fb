"""An OSRM server, asked over HTTP: a few requests at a time, each a bounded number of times."""

import threading
from collections.abc import Callable, Generator, Sequence
from contextlib import suppress
from multiprocessing.pool import ThreadPool
from typing import Any

import msgspec
import requests

from dant.errors import InputError
from dant.map_sources.connection import TOO_LONG, Connection, Transient
from dant.model.arrays import Floats
from dant.roads.osrm_url import OsrmUrl
from dant.roads.places import Places, points_of
from dant.roads.profiles import BICYCLE, CAR, FOOT
from dant.roads.router import NoWay, R, Router, T, TooLarge

_AT_A_TIME = 4
# The mode of travel by OSRM's name for it in the steps of a route.
_MODES = {"driving": CAR, "cycling": BICYCLE, "pushing bike": BICYCLE, "walking": FOOT}
# Part of the cache's key. It is raised when requests change so that their answers may differ.
_REQUESTS_VERSION = 2


class Server(Router):
    # OSRM's default limit. The URL of such a request is under 6,000 characters long.
    side = 100
    may_change = True

    def __init__(self, url: str, profile: str) -> None:
        self._url = OsrmUrl(url, profile)
        self.label = f"the router at {self._url.shown}"
        self.identity = f"{self._url.of('', '', '')} {_REQUESTS_VERSION}"
        self._connection = Connection(self._url, self.label)
        self._per_thread = threading.local()

    def each(self, ask: Callable[[T], R], requests: Sequence[T]) -> Generator[tuple[T, R]]:
        given_up = threading.Event()

        def work(request: T) -> tuple[T, R]:
            self._per_thread.given_up = given_up
            return request, ask(request)

        # Unlike an executor's, these threads do not hold up the exit after Ctrl-C.
        with ThreadPool(_AT_A_TIME) as pool:
            try:
                yield from pool.imap_unordered(work, requests)
            finally:
                given_up.set()

    def mode(self, places: Places) -> str:
        answer = self._ask("route", points_of(places), "overview=false&steps=true")
        try:
            steps = answer["routes"][0]["legs"][0]["steps"]
            return next((_MODES[step["mode"]] for step in steps if step["mode"] in _MODES), "")
        except (LookupError, TypeError):
            return ""

    def _table(self, points: Floats, sources: list[int], destinations: list[int]) -> Any:
        rows, columns = (";".join(map(str, indices)) for indices in (sources, destinations))
        options = f"sources={rows}&destinations={columns}&annotations=duration,distance"
        return self._ask("table", points, options)

    def _route(self, points: Floats) -> Any:
        # The table service allows a U-turn at every stop, so the route must as well.
        options = "overview=full&geometries=geojson&continue_straight=false"
        return self._ask("route", points, options)

    def _ask(self, service: str, points: Floats, options: str) -> Any:
        places = ";".join(f"{east:.6f},{north:.6f}" for north, east in points.tolist())
        url = self._url.of(service, places, f"{options}&generate_hints=false")
        given_up = getattr(self._per_thread, "given_up", None)
        return self._connection.ask(url, self._validated, given_up)

    def _validated(self, response: requests.Response, body: bytes) -> Any:
        status, answer = response.status_code, None
        with suppress(msgspec.MsgspecError, RecursionError, UnicodeError):
            answer = msgspec.json.decode(body, type=dict)
        code = answer.get("code") if answer else None
        if status == 200 and code == "Ok":
            return answer
        if code == "TooBig" or status in TOO_LONG:
            raise TooLarge
        if code in ("NoSegment", "NoRoute", "NoTable"):
            raise NoWay
        told = self._url.in_brackets(answer and (answer.get("message") or code))
        if status == 200 and answer is None and body.lstrip()[:1] in (b"", b"{"):
            raise Transient("cut its answer off")
        if status == 200:
            raise self._bad_answer(f"its code is not 'Ok'{told}" if answer else "it sends no JSON")
        if (
            status == 400
            and code in ("InvalidQuery", "InvalidOptions", "InvalidValue")
            and self._url.query
        ):
            raise InputError(
                f"{self.label} refuses the request{told}; the part of the URL after its '?' goes"
                " with every request for a table or a route, so leave out what either does not take"
            )
        raise self._connection.failure(response, told, "an OSRM server")
