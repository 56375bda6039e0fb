"""Which router serves which vehicles, and what an instance remembers of them."""

import os
import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from dant.errors import InputError
from dant.map_sources.region import Region
from dant.model.arrays import Floats
from dant.phrasing import listed, quoted
from dant.roads.extract import import_osrm
from dant.roads.lines import lines_along
from dant.roads.networks import Network, Source, network_of
from dant.roads.open_routers import OpenRouters
from dant.roads.osrm_url import OsrmUrl
from dant.roads.places import places_at
from dant.roads.profiles import CAR, KINDS, Profile
from dant.roads.streets import Backdrop, streets_of

_EXTRACTS = ".pbf", ".osm", ".osm.bz2"
_NAMED = re.compile(r"(\w+(?:[ -]\w+)?)=(.*)", re.DOTALL)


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


def _is_extract(given: Any) -> bool:
    """Whether an option's value is a path with an extract's suffix."""
    is_path = isinstance(given, str | os.PathLike) and "://" not in str(given)
    return is_path and str(given).lower().endswith(_EXTRACTS)


def extracts_of(given: Any) -> list[Path]:
    """The extracts that the option `roads` names."""
    return [Path(source) for _, source in _entries(given) if _is_extract(source)]


class Sources:
    """The option `roads`, checked as far as can be done without asking a router. With
    `open_routers` it serves many problems, and is itself the option's value for each."""

    def __init__(self, given: Any, open_routers: OpenRouters | None = None) -> None:
        self._open_routers = open_routers
        self._by_kind: dict[str, Source] = {}
        # An extract that is named twice is one source.
        regions: dict[str, Region] = {}
        for name, entry in _entries(given):
            if (kind := re.sub("[-_]", " ", name)) not in ("", *KINDS):
                raise InputError(
                    f"--roads: {quoted(name)} is not one of the profiles {listed(KINDS)}"
                )
            if kind in self._by_kind:
                raise InputError(
                    "--roads: there are two routers for the same vehicles; give each its profile,"
                    " as in bicycle=URL"
                )
            if isinstance(source := _source(entry), Region):
                source = regions.setdefault(source.identity, source)
            self._by_kind[kind] = source
        if not self._by_kind:
            raise InputError("--roads: a URL or an extract is needed")

    def name_for(self, profile: Profile) -> str:
        """What the profile's source was given for: its kind, or else its mode, or else ""."""
        return next((name for name in (profile.kind, profile.mode) if name in self._by_kind), "")

    def unused(self, profiles: Collection[Profile]) -> list[str]:
        """The kinds that have a router of their own, and no vehicle. Where the routers serve many
        problems, no problem need use them all."""
        used = {"", *map(self.name_for, profiles)}
        return [kind for kind in self._by_kind if kind not in used and not self._open_routers]

    def prepare(self) -> None:
        """Prepares and loads each extract for the kind that it was given for, or else for cars."""
        for kind, source in self._by_kind.items():
            network = network_of(source, Profile(kind or CAR), self._open_routers)
            with network.opened() as (router, _):
                router.prepare()

    def of(self, profiles: Collection[Profile]) -> dict[Profile, Network]:
        """Each profile's network. Modes of travel may share an extract but not a server, which has
        the roads of one whatever it is asked for."""
        unnamed = dict.fromkeys(profile.mode for profile in profiles if not self.name_for(profile))
        usual = self._by_kind.get("")
        for mode in unnamed:
            if usual is None or (isinstance(usual, str) and len(unnamed) > 1 and mode != CAR):
                raise InputError(
                    f"--roads: some vehicles have the profile {mode}, and no router is given"
                    f" for it; add --roads {mode}=URL, as a server has one profile only"
                )
        return {
            p: network_of(self._by_kind[self.name_for(p)], p, self._open_routers) for p in profiles
        }


def url_or_extract(option: str, given: Any) -> str | Path:
    if isinstance(given, str) and "://" in given:
        return given.strip()
    # Anything else may be a mistyped URL with a key, so the message does not repeat it.
    if not _is_extract(given):
        raise InputError(
            f"{option} takes a URL that starts with http:// or https://, or an .osm.pbf file"
        )
    return Path(given)


def _source(given: Any) -> Source:
    if isinstance(source := url_or_extract("--roads", given), str):
        OsrmUrl(source, CAR)
        return source
    try:
        region = Region(source)
        import_osrm()
        streets_of(region)
    except (InputError, OSError) as error:
        raise InputError(f"{given}: {getattr(error, 'strerror', None) or error}") from None
    return region


@dataclass(frozen=True)
class Roads:
    """The roads on which an instance lies. It holds nothing open, and may go to other ranks."""

    # The network for the name of each profile of the instance.
    networks: dict[str, Network] = field(repr=False)
    # The reason why no vehicle can reach a node, by node.
    cut_off: dict[int, str]
    # The time spent on preparing extracts and asking routers.
    seconds: float

    def network_of(self, name: str) -> Network:
        return self.networks.get(name, self.networks[""])

    def lines(self, paths: Sequence[Floats], names: Sequence[str]) -> list[Floats]:
        """The geometry along the streets through the points of each path. `names` has the profile
        name of each path's vehicle."""
        found: dict[int, Floats] = {}
        networks = list(map(self.network_of, names))
        for network in dict.fromkeys(networks):
            indices = [at for at, its in enumerate(networks) if its == network]
            places = [places_at(paths[at]) for at in indices]
            with network.opened() as (router, cache):
                found |= zip(indices, lines_along(router, cache, places), strict=True)
        return [found[at] for at in range(len(paths))]

    def backdrop(self, low: Floats, high: Floats) -> Backdrop | None:
        """The streets between two corners, if there is an extract."""
        sources = (network.source for network in self.networks.values())
        regions = (source for source in sources if isinstance(source, Region))
        return next((streets_of(region).within(low, high) for region in regions), None)
