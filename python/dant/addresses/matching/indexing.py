"""Puts houses, streets and towns into an index."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from dant.addresses.matching import keys
from dant.addresses.matching.index import SPOT, Area, Index, Names, StreetKeys, Zone
from dant.addresses.spelling import Word, split
from dant.model.address_match import Candidate
from dant.model.arrays import Floats


class Spots(NamedTuple):
    """Houses and points on streets. Each field has an entry for each of them."""

    streets: Sequence[str]
    # Empty for a point on a street.
    numbers: Sequence[str]
    zones: Sequence[int]
    points: Floats


class Towns(NamedTuple):
    zones: list[Zone]
    areas: list[Area]
    # The names of each town, with its centre.
    centres: Sequence[tuple[Sequence[str], Candidate]]
    regions: frozenset[str]
    countries: Iterable[str]


def index_of(spots: Spots, towns: Towns, other_names: Mapping[str, Iterable[str]]) -> Index:
    """`other_names` has further names for some streets."""
    streets, numbers = {"": -1}, {"": 0}
    rows = np.empty(len(spots.streets), dtype=SPOT)
    rows["number"] = [numbers.setdefault(number, len(numbers)) for number in spots.numbers]
    rows["zone"] = spots.zones
    rows["latitude"], rows["longitude"] = spots.points.T
    street_of = np.array([streets.setdefault(name, len(streets) - 1) for name in spots.streets])
    # A house without a street cannot be asked for.
    del streets[""]
    order = np.argsort(street_of, kind="stable")[np.count_nonzero(street_of < 0) :]
    spelt = [[split(name) for name in (one, *sorted(other_names.get(one, ())))] for one in streets]
    names = Names(
        streets=list(streets),
        starts=np.searchsorted(street_of[order], range(len(streets) + 1)).tolist(),
        keys=_street_keys(spelt, keys.keys),
        shortened_keys=_street_keys(spelt, keys.shortened_keys),
        initial_keys=_street_keys(spelt, keys.initial_keys),
        partial_keys=_street_keys(spelt, keys.partial_keys),
        numbers=list(numbers),
        zones=towns.zones,
        areas=towns.areas,
        towns=_centres(towns),
        regions=towns.regions,
        postcodes=frozenset(key for area in towns.areas for key in area.postcodes),
        countries=frozenset(word.text for name in towns.countries for word in split(name)),
    )
    return Index(names, rows[order])


def _street_keys(
    streets: Sequence[Sequence[list[Word]]], keys_of: Callable[[list[Word]], Iterable[str]]
) -> StreetKeys:
    """`streets` has the words of each name of each street."""
    found: StreetKeys = {}
    for street, names in enumerate(streets):
        for key in dict.fromkeys(key for words in names for key in keys_of(words) if key):
            found[key] = (*found.get(key, ()), street)
    return found


def _centres(towns: Towns) -> dict[str, list[Candidate]]:
    found: dict[str, list[Candidate]] = {key: [] for zone in towns.zones for key in zone.towns}
    for names, centre in towns.centres:
        for key in keys.town_keys(*names):
            found.setdefault(key, []).append(centre)
    return found
