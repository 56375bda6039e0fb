"""From an extract to the index of its addresses."""

from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

import numpy as np

from dant.addresses.offline import keys
from dant.addresses.offline.index import SPOT, Index, Names, StreetKeys, Zone
from dant.addresses.offline.mapped import Mapped
from dant.addresses.offline.zones import Zoning
from dant.addresses.spelling import Word, split
from dant.model.address_match import Candidate


def index_of(extract: Path) -> Index:
    mapped = Mapped(extract)
    zoning = Zoning(mapped)
    streets, numbers = {"": -1}, {"": 0}
    spots = np.empty(len(mapped.spots), dtype=SPOT)
    spots["number"] = [numbers.setdefault(spot.number, len(numbers)) for spot in mapped.spots]
    spots["zone"] = zoning.of_spots
    spots["latitude"], spots["longitude"] = mapped.points.T
    street_of = np.array(
        [streets.setdefault(spot.street, len(streets) - 1) for spot in mapped.spots]
    )
    # A house without a street cannot be asked for.
    del streets[""]
    order = np.argsort(street_of, kind="stable")[np.count_nonzero(street_of < 0) :]
    spelt = [
        [split(name) for name in (street, *sorted(mapped.other_names.get(street, ())))]
        for street in streets
    ]
    names = Names(
        streets=list(streets),
        starts=np.searchsorted(street_of[order], range(len(streets) + 1)).tolist(),
        keys=_street_keys(spelt, keys.keys),
        shortened_keys=_street_keys(spelt, keys.shortened_keys),
        partial_keys=_street_keys(spelt, keys.partial_keys),
        numbers=list(numbers),
        zones=zoning.zones,
        areas=zoning.areas,
        towns=_towns(mapped, zoning.zones),
        postcodes=frozenset(key for area in zoning.areas for key in area.postcodes),
        countries=frozenset(word.text for name in mapped.countries for word in split(name)),
    )
    return Index(names, spots[order])


def _street_keys(
    streets: Sequence[Sequence[list[Word]]], keys_of: Callable[[list[Word]], Iterable[str]]
) -> StreetKeys:
    """`streets` has the words of each name of each street."""
    found: StreetKeys = {}
    for street, names in enumerate(streets):
        for key in dict.fromkeys(key for words in names for key in keys_of(words) if key):
            found[key] = (*found.get(key, ()), street)
    return found


def _towns(mapped: Mapped, zones: Sequence[Zone]) -> dict[str, list[Candidate]]:
    found: dict[str, list[Candidate]] = {key: [] for zone in zones for key in zone.towns}
    for place in mapped.places:
        centre = Candidate(place.names[0], place.latitude, place.longitude)
        for key in {key for name in place.names for key in keys.town_keys(name)}:
            found.setdefault(key, []).append(centre)
    return found
