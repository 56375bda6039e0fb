"""Routers that stay open from one problem to the next, for a process that answers many."""

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager

from dant.errors import InputError, NodeError, RouterError
from dant.map_sources.store import KEPT_NOTE
from dant.roads.cache import Cache
from dant.roads.router import Router


class OpenRouters:
    """Their answers are not cached: the places are those of other people's requests, and a cache of
    all of them would slow each one down."""

    def __init__(self) -> None:
        self._routers: dict[Hashable, Router] = {}

    @contextmanager
    def opened(self, key: Hashable, make: Callable[[], Router]) -> Iterator[tuple[Router, Cache]]:
        """A fault that is not about one of the problem's places is raised as a `RouterError`."""
        if key not in self._routers:
            self._routers[key] = make()
        try:
            yield self._routers[key], Cache(None)
        except NodeError:
            raise
        except InputError as error:
            raise RouterError(str(error).removesuffix(f" {KEPT_NOTE}")) from None

    def close(self) -> None:
        while self._routers:
            self._routers.popitem()[1].close()
