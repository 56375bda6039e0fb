"""The geometry of each route along the streets."""

from collections.abc import Sequence
from itertools import groupby, pairwise

import numpy as np

from dant.model.arrays import Floats
from dant.roads.batches import ask_all
from dant.roads.cache import Cache
from dant.roads.places import Places, points_of
from dant.roads.router import NoWay, Router

_Piece = tuple[int, ...]


def lines_along(router: Router, cache: Cache, paths: Sequence[Places]) -> list[Floats]:
    """The latitudes and longitudes for each path. A leg that no road covers is a straight line:
    only a plan that breaks a rule has one."""
    stops = [tuple(place for place, _ in groupby(path.tolist())) for path in paths]
    found: dict[_Piece, Floats] = {}

    def pieces(path: _Piece) -> list[_Piece]:
        legs = max(router.side - 1, 1)
        return [path[first : first + legs + 1] for first in range(0, len(path) - 1, legs)]

    def requests() -> list[_Piece]:
        wanted = dict.fromkeys(piece for path in stops for piece in pieces(path))
        for piece in wanted.keys() - found.keys():
            if (line := cache.line(np.array(piece))) is not None:
                found[piece] = line
        return [piece for piece in wanted if piece not in found]

    def ask(piece: _Piece) -> Floats:
        try:
            return router.line(np.array(piece))
        except NoWay:
            if len(piece) == 2:
                return points_of(np.array(piece))
            return np.concatenate([ask(leg) for leg in pairwise(piece)])

    def keep(piece: _Piece, line: Floats) -> None:
        found[piece] = line
        cache.add_line(np.array(piece), line)

    ask_all(router, "following the streets", requests, ask, keep, len)
    return [
        np.concatenate([found[piece] for piece in pieces(path)] or [points_of(np.array(2 * path))])
        for path in stops
    ]
