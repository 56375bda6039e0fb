"""Where addresses are looked up: the option `addresses`, or else the extract of `roads`."""

import os
import time
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import Any, Protocol

from dant.errors import InputError
from dant.model.address_match import AddressMatch, Candidate

WAY_TO_A_SOURCE = (
    "add --addresses with an OpenStreetMap extract such as region.osm.pbf, or with the URL of a"
    " Nominatim or Photon server"
)


class Finder(Protocol):
    # The source as outputs may show it, such as "the extract region.osm.pbf".
    label: str

    def find(self, addresses: Sequence[str]) -> list[AddressMatch]:
        """A match for each of some distinct addresses."""


class Lookup:
    """Opens its source only when an address is asked for."""

    def __init__(self, addresses: Any, roads: Any) -> None:
        self._source = _checked(addresses) if addresses is not None else _default(roads)
        # Whether the user has named the source, and it is not just that of the roads.
        self.is_named = addresses is not None
        # The time spent on indexing an extract and on asking for addresses.
        self.seconds = 0.0

    @property
    def has_source(self) -> bool:
        return self._source is not None

    @property
    def is_a_server(self) -> bool:
        return isinstance(self._source, str)

    @property
    def label(self) -> str:
        return self._finder.label

    def find(self, addresses: Sequence[str]) -> list[AddressMatch]:
        started, distinct = time.monotonic(), list(dict.fromkeys(addresses))
        found = dict(zip(distinct, map(_rounded, self._finder.find(distinct)), strict=True))
        self.seconds += time.monotonic() - started
        return [found[address] for address in addresses]

    @cached_property
    def _finder(self) -> Finder:
        # The imports are deferred, like their libraries.
        if self._source is None:
            raise InputError(f"addresses need a source; {WAY_TO_A_SOURCE}")
        if isinstance(self._source, Path):
            from dant.addresses.offline.finder import ExtractFinder

            return ExtractFinder(self._source)
        from dant.addresses.online.geocoder import Geocoder

        return Geocoder(self._source)


def _rounded(match: AddressMatch) -> AddressMatch:
    """To six decimals, or 11 cm, so that a sheet can state the very same positions."""
    rounded = (Candidate(label, round(a, 6), round(b, 6)) for label, a, b in match.candidates)
    return match._replace(candidates=tuple(rounded))


def _checked(given: Any) -> str | Path:
    from dant.roads.sources import url_or_extract  # Deferred, like its libraries.

    source = url_or_extract("--addresses", given)
    if isinstance(source, Path) and not os.path.isfile(given):
        raise InputError(f"--addresses: {given}: there is no such file")
    return source


def _default(roads: Any) -> Path | None:
    if roads is None:
        return None
    from dant.roads.sources import extracts_of  # Deferred, like its libraries.

    return next(iter(extracts_of(roads)), None)
