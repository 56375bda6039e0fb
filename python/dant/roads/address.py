"""A server's URL. Any part of it after the host may be a key, and is never shown."""

import re
from urllib.parse import quote, quote_plus, unquote, unquote_plus, urlsplit

from dant.errors import InputError
from dant.phrasing import quoted

# The profiles' names in OSRM's documentation and at its hosts. `osrm-routed` takes any word.
_PROFILES = {"car": "driving", "bicycle": "bike", "foot": "foot"}
_SERVICE = re.compile(r"/(?:table|route)/v1(?:/([^/]+))?$")
# OSRM's options that need a value for each place of a request.
_FOR_EACH_PLACE = "approaches", "radiuses", "bearings", "hints"
_SHORTEST_SECRET = 3
_LOOPBACK = re.compile(r"localhost|127(\.\d+){3}|::1")


class ServerUrl:
    """The URL given to `option`. `service` matches an end of its path that is no secret."""

    def __init__(self, url: str, option: str, service: re.Pattern[str]) -> None:
        try:
            parts = urlsplit(url)
            port, self.host = parts.port, parts.hostname or ""
        except ValueError:
            raise InputError(f"{option}: the URL's host or port is malformed") from None
        if parts.scheme not in ("http", "https") or not re.fullmatch(r"[\w.:-]+", self.host):
            raise InputError(f"{option}: a URL starts with http:// or https://, and then a host")
        host = f"[{self.host}]" if ":" in self.host else self.host
        self.shown = f"{parts.scheme}://{host}{f':{port}' if port else ''}"
        self.is_loopback = _LOOPBACK.fullmatch(self.host) is not None
        path = parts.path.rstrip("/")
        self.service, self.path = service.search(path), service.sub("", path)
        self.base, self.query = f"{parts.scheme}://{parts.netloc}{self.path}", parts.query
        values = [pair.split("=", 1)[-1] for pair in parts.query.split("&")]
        self._secrets = [*values, *self.path.split("/"), parts.username, parts.password]

    def in_brackets(self, message: object) -> str:
        """A server's message, if there is one, to be put after a fault."""
        return f" ({quoted(self.without_secrets(str(message)))})" if message else ""

    def without_secrets(self, text: str) -> str:
        """Removes the URL's secrets from a server's message, which may repeat the request."""
        plain = {
            way(secret)
            for secret in self._secrets
            if secret
            for way in (str, unquote, unquote_plus)
        }
        forms = plain | {way(secret, safe="") for secret in plain for way in (quote, quote_plus)}
        for secret in sorted(forms, key=len, reverse=True):
            if len(secret) >= _SHORTEST_SECRET:
                text = re.sub(re.escape(secret), "…", text, flags=re.IGNORECASE)
        return text


class Address(ServerUrl):
    """The URL of an OSRM server."""

    def __init__(self, url: str, profile: str) -> None:
        super().__init__(url, "--roads", _SERVICE)
        self.named_profile = (self.service and self.service[1]) or ""
        self._profile = self.named_profile or _PROFILES[profile]
        self._pairs = [pair.partition("=") for pair in self.query.split("&")]
        for key, _, value in self._pairs:
            if key in _FOR_EACH_PLACE and ";" in unquote(value):
                raise InputError(
                    f"--roads: `{key}` in the URL has a list of values, but each request has other"
                    " places; give one value, which then holds for all"
                )

    def of(self, service: str, places: str, options: str) -> str:
        """The URL of a request. `places` are parted by semicolons."""
        count = places.count(";") + 1
        given = (
            key + equals + ";".join([value] * (count if key in _FOR_EACH_PLACE else 1))
            for key, equals, value in self._pairs
        )
        query = "&".join(filter(None, [options, *given]))
        return f"{self.base}/{service}/v1/{self._profile}/{places}?{query}"
