"""Requests to a server over HTTP: each a bounded number of times, and never sent elsewhere."""

import threading
import time
from collections.abc import Callable
from contextlib import nullcontext, suppress
from typing import TypeVar

import requests
import urllib3

from dant import __version__
from dant.errors import InputError
from dant.map_sources import progress
from dant.map_sources.server_url import ServerUrl
from dant.map_sources.store import KEPT_NOTE

_CONNECT_SECONDS, _ANSWER_SECONDS = 5.0, 30.0
# The seconds to wait before the second try, the third and so on.
_PAUSES = 0.5, 1.0, 2.0
# A server that asks for a pause is alive, and gets more tries.
_MOST_TRIES_IF_BUSY = 8
_NOTICEABLE_PAUSE, _LONGEST_PAUSE = 3, 120
_MOST_BYTES = 64 << 20
TOO_LONG, _BUSY, _FORBIDDEN = (413, 414, 431), 429, (401, 403)

T = TypeVar("T")


class Transient(Exception):
    """A fault that may be gone at the next try. `pause` is the server's Retry-After, in seconds."""

    def __init__(self, cause: str, pause: float | None = None) -> None:
        super().__init__(cause)
        self.pause = pause


class Connection:
    """`label` names the server in messages. With an `interval`, a request waits that many seconds
    after the end of the one before."""

    def __init__(self, url: ServerUrl, label: str, interval: float = 0.0) -> None:
        self._url, self._label, self._interval = url, label, interval
        self._per_thread, self._print = threading.local(), progress.printer()
        # Once the server has asked for a pause, all requests wait it out, and then go one by one.
        # The first request waits for the interval too, since another run may just have ended.
        self._not_before, self._turn = interval and time.monotonic() + interval, threading.Lock()

    def ask(
        self,
        url: str,
        read: Callable[[requests.Response, bytes], T],
        given_up: threading.Event | None = None,
    ) -> T:
        """What `read` makes of the response and its body. It raises `Transient` for another try."""
        given_up, tries, pause = given_up or threading.Event(), 0, 0.0
        while not given_up.wait(pause):
            with self._turn if self._not_before else nullcontext():
                if given_up.wait(self._not_before - time.monotonic()):
                    break
                try:
                    return read(*self._get(url))
                except Transient as fault:
                    tries += 1
                    pause = self._pause_after(fault, tries)
                finally:
                    if self._interval:
                        self._not_before = max(self._not_before, time.monotonic() + self._interval)
        raise InputError(f"{self._label} was given up")

    def failure(self, response: requests.Response, told: str, expected: str) -> Exception:
        """The exception for a status other than 200. `told` is the server's message, and `expected`
        the kind of server, such as "an OSRM server"."""
        status = response.status_code
        if status in (_BUSY, 408) or status >= 500:
            return Transient(f"answered with status {status}{told}", _asked_pause(response))
        if status in _FORBIDDEN:
            advice = "does the URL have the right key?"
        elif response.is_redirect:
            advice = "requests go only to the URL that was given, so give the final one"
        else:
            advice = f"is this the URL of {expected}?"
        return InputError(f"{self._label} answered with status {status}{told}; {advice}")

    def _pause_after(self, fault: Transient, tries: int) -> float:
        if tries > (len(_PAUSES) if fault.pause is None else _MOST_TRIES_IF_BUSY - 1):
            raise InputError(f"{self._label} {fault}, in {tries} tries. {KEPT_NOTE}") from None
        backoff = _PAUSES[min(tries, len(_PAUSES)) - 1]
        if fault.pause is not None:
            if fault.pause > _LONGEST_PAUSE:
                raise InputError(
                    f"{self._label} asks for a pause of {fault.pause / 60:,.0f} minutes."
                    f" {KEPT_NOTE}"
                ) from None
            if fault.pause >= _NOTICEABLE_PAUSE and self._not_before < time.monotonic():
                self._print(f"{self._label} asks for a pause of {fault.pause:.0f} s")
            self._not_before = max(self._not_before, time.monotonic() + max(fault.pause, backoff))
        return backoff

    def _get(self, url: str) -> tuple[requests.Response, bytes]:
        """Sends one request. The library's error messages hold the URL, so none is passed on."""
        if not hasattr(self._per_thread, "session"):
            self._per_thread.session = requests.Session()
            self._per_thread.session.headers["User-Agent"] = f"dant/{__version__}"
            self._per_thread.session.trust_env = not self._url.is_loopback
        deadline, body = time.monotonic() + _ANSWER_SECONDS, bytearray()
        try:
            with self._per_thread.session.get(
                url, timeout=(_CONNECT_SECONDS, _ANSWER_SECONDS), stream=True, allow_redirects=False
            ) as response:
                while part := response.raw.read1(1 << 16, decode_content=True):
                    body += part
                    if len(body) > _MOST_BYTES:
                        raise InputError(
                            f"{self._label} sends an answer over {_MOST_BYTES >> 20} MiB long"
                        )
                    if time.monotonic() > deadline:
                        raise requests.ReadTimeout
        except requests.exceptions.SSLError:
            raise InputError(
                f"{self._label} has no certificate that can be trusted, or does not speak https"
            ) from None
        except (requests.ReadTimeout, urllib3.exceptions.ReadTimeoutError):
            raise Transient(f"did not answer within {_ANSWER_SECONDS:g} s") from None
        except urllib3.exceptions.HTTPError:
            raise Transient("cut its answer off") from None
        except requests.ConnectionError:
            raise Transient("could not be reached, or hung up") from None
        except (requests.RequestException, UnicodeError):
            raise InputError(f"{self._label} cannot be asked: its URL is malformed") from None
        return response, bytes(body)


def _asked_pause(response: requests.Response) -> float | None:
    with suppress(KeyError, urllib3.exceptions.InvalidHeader, ValueError, OverflowError):
        return urllib3.Retry().parse_retry_after(response.headers["Retry-After"])
    return 0.0 if response.status_code == _BUSY else None
