"""A geocoder's answers on disk. Each is stored as it arrives."""

import time

import msgspec

from dant.addresses.online.services import Hit
from dant.map_sources.store import Store

# An address that is missing may be added to the map, or the server's import may be unfinished.
_EMPTY_KEPT_SECONDS = 24 * 3600
_KIND = "hits"


class Answers(Store):
    def get(self, query: str) -> list[Hit] | None:
        try:
            stored = self._get(_KIND, query.encode()) or b""
            made, hits = msgspec.json.decode(stored, type=tuple[float, list[Hit]])
        except msgspec.MsgspecError:
            return None
        return hits if hits or time.time() - made < _EMPTY_KEPT_SECONDS else None

    def add(self, query: str, hits: list[Hit]) -> None:
        row = _KIND, query.encode(), msgspec.json.encode((time.time(), hits))
        self._put(*row)
        if self._replace_if_damaged():
            self._put(*row)
