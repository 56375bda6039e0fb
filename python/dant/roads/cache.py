"""A router's legs and lines, as the `Store` keeps them."""

import hashlib
import time
from collections.abc import Iterator

import numpy as np

from dant.map_sources.store import Store
from dant.model.arrays import Floats
from dant.roads.places import Places
from dant.roads.router import Tenths


class Cache(Store):
    """The answers of one router."""

    def confirmed(self) -> float:
        """The Unix time at which the router last gave the same answers as the cache."""
        return float(np.frombuffer(self._get("confirmed", b"") or bytes(8), "<f8")[0])

    def confirm(self) -> None:
        self._put("confirmed", b"", np.array(time.time(), "<f8").tobytes())

    def mode(self) -> str | None:
        value = self._get("mode", b"")
        return None if value is None else value.decode()

    def add_mode(self, mode: str) -> None:
        self._put("mode", b"", mode.encode())

    def off_road(self) -> dict[int, float]:
        """Each cached place's distance to its road, in km."""
        found: dict[int, float] = {}
        for key in self._keys("places"):
            km = np.frombuffer(self._get("places", key) or b"", "<f8")
            found |= zip(np.frombuffer(key, "<i8").tolist(), km.tolist(), strict=False)
        return found

    def add_off_road(self, places: Places, km: Floats) -> None:
        self._put("places", places.astype("<i8").tobytes(), km.astype("<f8").tobytes())

    def tiles(self, places: Places) -> Iterator[tuple[Places, Places, Tenths]]:
        """The cached tiles among these sorted places: row indices, column indices and legs."""
        for key in self._keys("tile"):
            numbers = np.frombuffer(key, "<i8")
            height, tile_places = numbers[0], numbers[1:]
            at = np.searchsorted(places, tile_places).clip(max=len(places) - 1)
            rows, columns = np.split(places[at] == tile_places, [height])
            if rows.any() and columns.any() and (value := self._get("tile", key)):
                legs = np.frombuffer(value, "<i4").reshape(2, height, -1)
                yield at[:height][rows], at[height:][columns], legs[:, rows][:, :, columns]

    def add_tile(self, sources: Places, destinations: Places, legs: Tenths) -> None:
        key = np.concatenate([[len(sources)], sources, destinations]).astype("<i8").tobytes()
        self._put("tile", key, legs.astype("<i4").tobytes())

    def line(self, places: Places) -> Floats | None:
        value = self._get("line", _digest(places))
        return None if value is None else np.frombuffer(value, "<f8").reshape(-1, 2)

    def add_line(self, places: Places, line: Floats) -> None:
        self._put("line", _digest(places), line.astype("<f8").tobytes())

    def _keys(self, kind: str) -> list[bytes]:
        rows = self._run("SELECT key FROM answers WHERE kind = ? ORDER BY rowid", kind)
        return [key for (key,) in rows if len(key) >= 8 and len(key) % 8 == 0]


def _digest(places: Places) -> bytes:
    return hashlib.sha256(places.astype("<i8").tobytes()).digest()
