"""The houses, streets and towns among which addresses are sought."""

from typing import NamedTuple

import msgspec
import numpy as np
from numpy.typing import NDArray

from dant.model.address_match import Candidate

SPOT = np.dtype([("number", "i4"), ("zone", "i4"), ("latitude", "f8"), ("longitude", "f8")])

# The streets that each key names, as indices of `Names.streets`.
StreetKeys = dict[str, tuple[int, ...]]


class Area(msgspec.Struct, array_like=True):
    """A municipality; or where the map has no boundaries, the land that is nearest to a town."""

    name: str
    # The keys of the places in it.
    places: frozenset[str]
    # The keys of the postcodes that the map has anywhere in it.
    postcodes: set[str]


class Zone(msgspec.Struct, array_like=True):
    """A part of an area whose spots have the same towns and postcode."""

    # The town, as candidates name it.
    label: str
    area: int
    # The keys of the towns, districts and regions that it lies in.
    towns: frozenset[str]
    # The keys of the nearest places, if it lies outside them.
    neighbours: frozenset[str]
    # Its own postcode's key, if the map has one.
    postcode: str


class Names(msgspec.Struct):
    streets: list[str]
    # Street s has the spots from starts[s] up to starts[s + 1].
    starts: list[int]
    # By the functions of the same names in keys.py.
    keys: StreetKeys
    shortened_keys: StreetKeys
    initial_keys: StreetKeys
    partial_keys: StreetKeys
    # House numbers as the map has them. The first is empty, for a point on a street.
    numbers: list[str]
    zones: list[Zone]
    areas: list[Area]
    # By a town's key, the centres of the towns that have it. There may be none.
    towns: dict[str, list[Candidate]]
    # The keys among those that name only a state, a county or the like.
    regions: frozenset[str]
    # The keys of all postcodes.
    postcodes: frozenset[str]
    # The words of the countries' names.
    countries: frozenset[str]


class Index(NamedTuple):
    names: Names
    # Houses and points on streets, of the type `SPOT`, sorted by street.
    spots: NDArray[np.void]
