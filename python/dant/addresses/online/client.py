"""A server's URL, which service it is, and how fast it may be asked."""

import ipaddress
import re
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple
from urllib.parse import parse_qs, urlsplit

import msgspec
import requests
from geopy.adapters import BaseSyncAdapter

from dant.addresses.online.services import NOMINATIM, PHOTON, Hit, Service, Unanswered
from dant.errors import InputError
from dant.map_sources.connection import TOO_LONG, Connection, Transient
from dant.map_sources.server_url import ServerUrl

_SERVICE = re.compile(r"/(?:search(?:\.php)?|api)$")
_LOCAL_NAME = re.compile(r"[^.]+|.+\.(?:local|localhost|internal|lan|home\.arpa)")
_EXPECTED = "a Nominatim or Photon server"
_BAD_QUERY, _NO_SUCH_PATH = (400, 422, *TOO_LONG), (404, 405)
# After this many in a row, the fault is taken to lie with the URL and not with the addresses.
_MOST_UNANSWERED = 5
# Nominatim's words for an empty answer, which some hosts send with the status 404.
_NOTHING_FOUND = "Unable to geocode"


class _OtherService(InputError):
    """The path is not that of the service that was tried."""


class _Endpoint(NamedTuple):
    service: Service
    path: str


def seconds_between_requests(host: str) -> float:
    """The public Nominatim allows a request a second, and the public Photon asks for moderation.
    Any other host on the internet may be shared too, so only a local one is asked faster."""
    with suppress(ValueError):
        return float(ipaddress.ip_address(host).is_global)
    return 0.0 if _LOCAL_NAME.fullmatch(host.rstrip(".")) else 1.0


class Client:
    def __init__(self, url: str) -> None:
        self._url = ServerUrl(url, "--addresses", _SERVICE)
        self.label = f"the geocoder at {self._url.shown}"
        self.identity = f"geocoder {self._url.base}?{self._url.query}"
        pace = seconds_between_requests(self._url.host)
        self._connection = Connection(self._url, self.label, pace)
        # Those that the server may have, the likeliest first. Its first answer settles which.
        self._endpoints = _endpoints(self._url)
        self._unanswered = 0

    def search(self, query: str) -> list[Hit]:
        try:
            hits = self._search_endpoints(query)
        except Unanswered as cause:
            self._unanswered += 1
            if self._unanswered < _MOST_UNANSWERED:
                raise
            raise InputError(
                f"{self.label} {cause}, for {_MOST_UNANSWERED} addresses in a row; is this the URL"
                f" of {_EXPECTED}, and does it take the URL's parameters?"
            ) from None
        self._unanswered = 0
        return hits

    def _search_endpoints(self, query: str) -> list[Hit]:
        faults: list[Exception] = []
        for endpoint in self._endpoints:
            adapter = partial(_Adapter, partial(self._ask, endpoint))
            try:
                hits = endpoint.service.search(query, adapter)
            except (_OtherService, Unanswered) as fault:
                faults.append(fault)
            else:
                self._endpoints = [endpoint]
                return hits
        of_the_address = (fault for fault in faults if isinstance(fault, Unanswered))
        raise next(of_the_address, InputError(str(faults[0])))

    def _ask(self, endpoint: _Endpoint, query: str) -> Any:
        ours = parse_qs(query)
        given = (pair for pair in self._url.query.split("&") if pair.split("=")[0] not in ours)
        url = f"{self._url.base}{endpoint.path}?{'&'.join(filter(None, [query, *given]))}"
        return self._connection.ask(url, partial(self._validated, endpoint.service))

    def _validated(self, service: Service, response: requests.Response, body: bytes) -> Any:
        status, answer = response.status_code, None
        with suppress(msgspec.MsgspecError, RecursionError, UnicodeError):
            answer = msgspec.json.decode(body)
        fields = answer if isinstance(answer, dict) else {}
        message = fields.get("error") or fields.get("message")
        if message == _NOTHING_FOUND and status in (200, 404):
            return service.answer([])
        told = self._url.in_brackets(message.get("message") if type(message) is dict else message)
        if status in _BAD_QUERY:
            raise Unanswered(f"refuses the request with status {status}{told}")
        if status != 200:
            failure = self._connection.failure(response, told, _EXPECTED)
            raise _OtherService(str(failure)) if status in _NO_SUCH_PATH else failure
        if answer is None:
            raise Transient("sent broken JSON, or none")
        entries = fields.get(service.listing) if service.listing else answer
        if not isinstance(entries, list):
            raise _OtherService(f"{self.label} does not answer as {_EXPECTED} does{told}")
        return service.answer(entries)


def _endpoints(url: ServerUrl) -> list[_Endpoint]:
    nominatim, photon = _Endpoint(NOMINATIM, "/search"), _Endpoint(PHOTON, "/api")
    if url.service is None:
        is_photon = "photon" in f"{url.host}{url.path}".lower()
        return [photon, nominatim] if is_photon else [nominatim, photon]
    if url.service[0] == photon.path:
        return [photon, _Endpoint(NOMINATIM, "/api/search"), _Endpoint(PHOTON, "/api/api")]
    return [_Endpoint(NOMINATIM, url.service[0])]


class _Adapter(BaseSyncAdapter):  # type: ignore[misc]
    """Sends geopy's query by `ask`. geopy's own adapters follow redirects, and its log would show
    a URL's key."""

    def __init__(self, ask: Callable[[str], Any], **_: Any) -> None:
        self._ask = ask

    def get_json(self, url: str, **_: Any) -> Any:
        return self._ask(urlsplit(url).query)

    get_text = get_json
