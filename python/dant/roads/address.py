"""A server's URL. Any part of it after the host may be a key, and is never shown."""

import re
from urllib.parse import quote, quote_plus, unquote, unquote_plus, urlsplit

from dant.errors import InputError

# The profiles' names in OSRM's documentation and at its hosts. `osrm-routed` takes any word.
_PROFILES = {"car": "driving", "bicycle": "bike", "foot": "foot"}
_SERVICE = re.compile(r"/(?:table|route)/v1(?:/([^/]+))?$")
_SHORTEST_SECRET = 3


class Address:
    def __init__(self, url: str, profile: str) -> None:
        try:
            parts = urlsplit(url)
            port, self.host = parts.port, parts.hostname or ""
        except ValueError:
            raise InputError("--roads: the URL's host or port is malformed") from None
        if parts.scheme not in ("http", "https") or not re.fullmatch(r"[\w.:-]+", self.host):
            raise InputError("--roads: a URL starts with http:// or https://, and then a host")
        host = f"[{self.host}]" if ":" in self.host else self.host
        self.shown = f"{parts.scheme}://{host}{f':{port}' if port else ''}"
        path = parts.path.rstrip("/")
        service = _SERVICE.search(path)
        self._base = f"{parts.scheme}://{parts.netloc}{_SERVICE.sub('', path)}"
        self._profile = (service and service[1]) or _PROFILES[profile]
        self._query = parts.query
        values = [pair.split("=", 1)[-1] for pair in parts.query.split("&")]
        self._secrets = [
            *values,
            *_SERVICE.sub("", path).split("/"),
            parts.username,
            parts.password,
        ]

    def of(self, service: str, places: str, options: str) -> str:
        query = "&".join(filter(None, [options, self._query]))
        return f"{self._base}/{service}/v1/{self._profile}/{places}?{query}"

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
