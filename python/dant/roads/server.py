"""An OSRM server, asked over HTTP: a few requests at a time, each a bounded number of times."""

import re
import threading
import time
from collections.abc import Callable, Generator, Sequence
from contextlib import nullcontext, suppress
from multiprocessing.pool import ThreadPool
from typing import Any

import msgspec
import requests
import urllib3

from dant import __version__
from dant.errors import InputError
from dant.model.arrays import Floats
from dant.phrasing import quoted
from dant.roads import progress
from dant.roads.address import Address
from dant.roads.router import NoWay, R, Router, T, TooLarge

_AT_A_TIME = 4
_CONNECT_SECONDS, _ANSWER_SECONDS = 5.0, 30.0
# The seconds to wait before the second try, the third and so on.
_PAUSES = 0.5, 1.0, 2.0
# A server that asks for a pause is alive, and gets more tries.
_MOST_TRIES_IF_BUSY = 8
_NOTICEABLE_PAUSE, _LONGEST_PAUSE = 3, 120
_MOST_BYTES = 64 << 20
_TOO_LONG, _BUSY, _FORBIDDEN = (413, 414, 431), 429, (401, 403)
_LOOPBACK = re.compile(r"localhost|127(\.\d+){3}|::1")


class _Transient(Exception):
    """A fault that may be gone at the next try. `pause` is the server's Retry-After, in seconds."""

    def __init__(self, cause: str, pause: float | None = None) -> None:
        super().__init__(cause)
        self.pause = pause


class Server(Router):
    # OSRM's default limit. The URL of such a request is under 6,000 characters long.
    side = 100
    may_change = True

    def __init__(self, url: str, profile: str) -> None:
        self._address = Address(url, profile)
        self.label = f"the router at {self._address.shown}"
        self.identity = self._address.of("", "", "")
        self._per_thread, self._print = threading.local(), progress.printer()
        # Once the server has asked for a pause, all requests wait it out, and then go one by one.
        self._not_before, self._turn = 0.0, threading.Lock()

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
        url = self._address.of(service, places, f"{options}&generate_hints=false")
        given_up = getattr(self._per_thread, "given_up", None) or threading.Event()
        tries, pause = 0, 0.0
        while not given_up.wait(pause):
            with self._turn if self._not_before else nullcontext():
                if given_up.wait(self._not_before - time.monotonic()):
                    break
                try:
                    return self._validated(*self._get(url))
                except _Transient as fault:
                    tries += 1
                    pause = self._pause_after(fault, tries)
        raise InputError(f"{self.label} was given up")

    def _pause_after(self, fault: _Transient, tries: int) -> float:
        kept = "What it has answered is kept for the next run."
        if tries > (len(_PAUSES) if fault.pause is None else _MOST_TRIES_IF_BUSY - 1):
            raise InputError(f"{self.label} {fault}, in {tries} tries. {kept}") from None
        backoff = _PAUSES[min(tries, len(_PAUSES)) - 1]
        if fault.pause is not None:
            if fault.pause > _LONGEST_PAUSE:
                raise InputError(
                    f"{self.label} asks for a pause of {fault.pause / 60:,.0f} minutes. {kept}"
                ) from None
            if fault.pause >= _NOTICEABLE_PAUSE and self._not_before < time.monotonic():
                self._print(f"{self.label} asks for a pause of {fault.pause:.0f} s")
            self._not_before = max(self._not_before, time.monotonic() + max(fault.pause, backoff))
        return backoff

    def _get(self, url: str) -> tuple[requests.Response, bytes]:
        """Sends one request. The library's error messages hold the URL, so none is passed on."""
        if not hasattr(self._per_thread, "session"):
            self._per_thread.session = requests.Session()
            self._per_thread.session.headers["User-Agent"] = f"dant/{__version__}"
            self._per_thread.session.trust_env = not _LOOPBACK.fullmatch(self._address.host)
        deadline, body = time.monotonic() + _ANSWER_SECONDS, bytearray()
        try:
            with self._per_thread.session.get(
                url, timeout=(_CONNECT_SECONDS, _ANSWER_SECONDS), stream=True, allow_redirects=False
            ) as response:
                while part := response.raw.read1(1 << 16, decode_content=True):
                    body += part
                    if len(body) > _MOST_BYTES:
                        raise self._bad_answer(f"its answer is over {_MOST_BYTES >> 20} MiB long")
                    if time.monotonic() > deadline:
                        raise requests.ReadTimeout
        except requests.exceptions.SSLError:
            raise InputError(
                f"{self.label} has no certificate that can be trusted, or does not speak https"
            ) from None
        except (requests.ReadTimeout, urllib3.exceptions.ReadTimeoutError):
            raise _Transient(f"did not answer within {_ANSWER_SECONDS:g} s") from None
        except urllib3.exceptions.HTTPError:
            raise _Transient("cut its answer off") from None
        except requests.ConnectionError:
            raise _Transient("could not be reached, or hung up") from None
        except (requests.RequestException, UnicodeError):
            raise InputError(f"{self.label} cannot be asked: its URL is malformed") from None
        return response, bytes(body)

    def _validated(self, response: requests.Response, body: bytes) -> Any:
        status, answer = response.status_code, None
        with suppress(msgspec.MsgspecError, RecursionError, UnicodeError):
            answer = msgspec.json.decode(body, type=dict)
        code = answer.get("code") if answer else None
        if status == 200 and code == "Ok":
            return answer
        if code == "TooBig" or status in _TOO_LONG:
            raise TooLarge
        if code in ("NoSegment", "NoRoute", "NoTable"):
            raise NoWay
        words = answer and (answer.get("message") or code)
        told = f" ({quoted(self._address.without_secrets(str(words)))})" if words else ""
        if status in (_BUSY, 408) or status >= 500:
            raise _Transient(f"answered with status {status}{told}", _asked_pause(response))
        if status == 200 and answer is None and body.lstrip()[:1] in (b"", b"{"):
            raise _Transient("cut its answer off")
        if status == 200:
            raise self._bad_answer(f"its code is not 'Ok'{told}" if answer else "it sends no JSON")
        if status in _FORBIDDEN:
            advice = "does the URL have the right key?"
        elif response.is_redirect:
            advice = "addresses go only to the URL that was given, so give the final one"
        else:
            advice = "is this the URL of an OSRM server?"
        raise InputError(f"{self.label} answered with status {status}{told}; {advice}")


def _asked_pause(response: requests.Response) -> float | None:
    with suppress(KeyError, urllib3.exceptions.InvalidHeader, ValueError, OverflowError):
        return urllib3.Retry().parse_retry_after(response.headers["Retry-After"])
    return 0.0 if response.status_code == _BUSY else None
