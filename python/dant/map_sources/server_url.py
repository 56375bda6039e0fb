"""A server's URL. Any part of it after the host may be a key, and is never shown."""

import re
from urllib.parse import quote, quote_plus, unquote, unquote_plus, urlsplit

from dant.errors import InputError
from dant.phrasing import quoted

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
