"""The roads that vehicles with the same restrictions share, and their router."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import NamedTuple

from dant.map_sources.region import Region
from dant.roads.cache import Cache
from dant.roads.extract import Extract
from dant.roads.open_routers import OpenRouters
from dant.roads.profiles import CARGO_BIKE, MODE_OF, Profile, Size
from dant.roads.router import Router
from dant.roads.streets import streets_of

# A URL, or an extract.
Source = str | Region


class Network(NamedTuple):
    source: Source
    # A mode of travel, or on an extract also `CARGO_BIKE`.
    kind: str
    # The size for which an extract is prepared. A server cannot be told one.
    size: Size | None = None
    # Where its router stays open, if it is not closed after each use.
    open_routers: OpenRouters | None = None

    @property
    def mode(self) -> str:
        return MODE_OF[self.kind]

    def router(self) -> Router:
        if isinstance(self.source, Region):
            assert self.size
            return Extract(self.source, self.kind, self.size)
        from dant.roads.server import Server  # Deferred, like its library.

        return Server(self.source, self.mode)

    @contextmanager
    def opened(self) -> Iterator[tuple[Router, Cache]]:
        if self.open_routers:
            with self.open_routers.opened(self, self.router) as router_and_cache:
                yield router_and_cache
        else:
            with closing(self.router()) as router, Cache(router.identity) as cache:
                yield router, cache


def network_of(source: Source, profile: Profile, open_routers: OpenRouters | None) -> Network:
    """Profiles that the source does not tell apart get equal networks."""
    if not isinstance(source, Region):
        return Network(source, profile.mode, None, open_routers)
    kind = CARGO_BIKE if profile.kind == CARGO_BIKE else profile.mode
    return Network(source, kind, streets_of(source).limits.rounded_up(profile.size), open_routers)
