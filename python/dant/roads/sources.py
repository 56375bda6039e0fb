"""Which router serves which vehicles, and what an instance remembers of them."""

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from dant.errors import InputError
from dant.model.arrays import Floats
from dant.phrasing import listed, quoted
from dant.roads import CAR, PROFILES
from dant.roads.address import Address
from dant.roads.cache import Cache
from dant.roads.extract import Extract, import_osrm
from dant.roads.lines import lines_along
from dant.roads.places import places_at
from dant.roads.region import Region
from dant.roads.router import Router
from dant.roads.streets import Backdrop

_EXTRACTS = ".pbf", ".osm", ".osm.bz2"
_NAMED = re.compile(r"(\w+)=(.*)", re.DOTALL)

# A URL, or an extract.
Source = str | Region


def _entries(given: Any) -> list[tuple[str, Any]]:
    """The option `roads` as pairs of a profile and a URL or path. The profile is "" if none is
    named."""
    if isinstance(given, Mapping):
        return [(str(profile), source) for profile, source in given.items()]
    found = []
    for entry in given if isinstance(given, list | tuple) else [given]:
        named = (
            _NAMED.fullmatch(entry)
            if isinstance(entry, str) and not os.path.isfile(entry)
            else None
        )
        found.append((named[1], named[2]) if named else ("", entry))
    return found


def is_extract(given: Any) -> bool:
    """Whether an option's value is a path with an extract's suffix."""
    is_path = isinstance(given, str | os.PathLike) and "://" not in str(given)
    return is_path and str(given).lower().endswith(_EXTRACTS)


def extracts_of(given: Any) -> list[Path]:
    """The extracts that the option `roads` names."""
    return [Path(source) for _, source in _entries(given) if is_extract(source)]


class Sources:
    """The option `roads`, checked as far as can be done without asking a router."""

    def __init__(self, given: Any) -> None:
        self._by_profile: dict[str, Source] = {}
        for profile, source in _entries(given):
            if profile not in ("", *PROFILES):
                raise InputError(
                    f"--roads: {quoted(profile)} is not one of the profiles {listed(PROFILES)}"
                )
            if profile in self._by_profile:
                raise InputError(
                    "--roads: there are two routers for the same vehicles; give each its profile,"
                    " as in bicycle=URL"
                )
            self._by_profile[profile] = _source(source)
        if not self._by_profile:
            raise InputError("--roads: a URL or an extract is needed")

    def unused(self, profiles: Sequence[str]) -> list[str]:
        """The profiles that have a router of their own, and no vehicle."""
        return [profile for profile in self._by_profile if profile and profile not in profiles]

    def of(self, profiles: Sequence[str]) -> dict[str, Source]:
        """The source for each profile. Profiles may share an extract but not a server, which has
        the roads of one profile whatever it is asked for."""
        found = {
            profile: self._by_profile.get(profile, self._by_profile.get("")) for profile in profiles
        }
        unnamed = [profile for profile in found if profile not in self._by_profile]
        for profile in unnamed:
            is_shared = isinstance(found[profile], str) and len(unnamed) > 1
            if found[profile] is None or (is_shared and profile != CAR):
                raise InputError(
                    f"--roads: some vehicles have the profile {profile}, and no router is given"
                    f" for it; add --roads {profile}=URL, as a server has one profile only"
                )
        return {profile: source for profile, source in found.items() if source is not None}


def _source(given: Any) -> Source:
    if isinstance(given, str) and "://" in given:
        Address(given.strip(), CAR)
        return given.strip()
    # Anything else may be a mistyped URL with a key, so the message does not repeat it.
    if not is_extract(given):
        raise InputError(
            "--roads takes a URL that starts with http:// or https://, or an .osm.pbf file"
        )
    try:
        region = Region(Path(given))
        import_osrm()
        region.streets()
    except (InputError, OSError) as error:
        raise InputError(f"{given}: {getattr(error, 'strerror', None) or error}") from None
    return region


def router_of(source: Source, profile: str) -> Router:
    if isinstance(source, Region):
        return Extract(source, profile)
    from dant.roads.server import Server  # Deferred, like its library.

    return Server(source, profile)


@contextmanager
def opened(source: Source, profile: str) -> Iterator[tuple[Router, Cache]]:
    with closing(router_of(source, profile)) as router, Cache(router.identity) as cache:
        yield router, cache


@dataclass(frozen=True)
class Roads:
    """The roads on which an instance lies. It holds nothing open, and may go to other ranks."""

    sources: dict[str, Source] = field(repr=False)
    # The roads' profile for the name of each profile of the instance.
    profiles: dict[str, str]
    # The reason why no vehicle can reach a node, by node.
    cut_off: dict[int, str]
    # The time spent on preparing extracts and asking routers.
    seconds: float

    def profile_of(self, name: str) -> str:
        return self.profiles.get(name, self.profiles[""])

    def lines(self, paths: Sequence[Floats], names: Sequence[str]) -> list[Floats]:
        """The geometry along the streets through the points of each path. `names` has the profile
        name of each path's vehicle."""
        found: dict[int, Floats] = {}
        for profile, source in self.sources.items():
            if indices := [at for at, name in enumerate(names) if self.profile_of(name) == profile]:
                places = [places_at(paths[at]) for at in indices]
                with opened(source, profile) as (router, cache):
                    found |= zip(indices, lines_along(router, cache, places), strict=True)
        return [found[at] for at in range(len(paths))]

    def backdrop(self, low: Floats, high: Floats) -> Backdrop | None:
        """The streets between two corners, if there is an extract."""
        regions = (source for source in self.sources.values() if isinstance(source, Region))
        return next((region.streets().within(low, high) for region in regions), None)
