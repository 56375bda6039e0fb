"""An OSRM server's URL, and the URLs of the requests to it."""

import re
from urllib.parse import unquote

from dant.errors import InputError
from dant.map_sources.server_url import ServerUrl

# The profiles' names in OSRM's documentation and at its hosts. `osrm-routed` takes any word.
_PROFILES = {"car": "driving", "bicycle": "bike", "foot": "foot"}
_SERVICE = re.compile(r"/(?:table|route)/v1(?:/([^/]+))?$")
# OSRM's options that need a value for each place of a request.
_FOR_EACH_PLACE = "approaches", "radiuses", "bearings", "hints"


class OsrmUrl(ServerUrl):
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
