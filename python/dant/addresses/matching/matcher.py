"""Matches an address: finds its street, narrows that to its town, and places its number."""

from functools import lru_cache, partial

from dant.addresses.matching import placing
from dant.addresses.matching.house_numbers import has_house_number
from dant.addresses.matching.index import Index
from dant.addresses.matching.placing import MOST_CANDIDATES, Placed
from dant.addresses.matching.street_search import FoundStreet, StreetSearch
from dant.addresses.matching.street_spots import narrowed, spots_of
from dant.addresses.matching.town_search import TownSearch
from dant.addresses.spelling import Word, split
from dant.model.address_match import AddressMatch

_LONGEST_ADDRESS = 300
# One slip in a name of fewer letters may well make another street, as in "Sandstraße".
_SURE_DESPITE_A_SLIP = 14
_SAME_TOWN_METRES = 5000
_NO_STREET = "the map has no such street"


class Matcher:
    def __init__(self, index: Index) -> None:
        self._index = index
        self._streets, self._towns = StreetSearch(index.names), TownSearch(index.names)
        self._spots_of = lru_cache(256)(partial(spots_of, index))

    def match(self, address: str) -> AddressMatch:
        return AddressMatch(address, *self._place(address))

    def _place(self, address: str) -> Placed:
        if len(address) > _LONGEST_ADDRESS:
            return Placed("none", (), f"it has more than {_LONGEST_ADDRESS} characters")
        words = split(address)
        street = self._streets.find(words)
        return self._on_street(words, street) if street else self._without_street(words)

    def _on_street(self, words: list[Word], street: FoundStreet) -> Placed:
        start, end, number = street.span
        if number:
            start, end = min(start, number.start), max(end, number.end)
        where = self._towns.find(words[:start], words[end:])
        everywhere = self._spots_of(street.streets)
        # "5 Rue du Château Rouge, Èze" is not in the Rue du Château.
        next_word = words[end] if end == street.span.end < len(words) else None
        is_known = where.towns or where.postcode in self._index.names.postcodes
        if is_known and next_word in where.unknown[:1] and not words[end].starts_part:
            return Placed("none", placing.street_candidates(everywhere), _NO_STREET)
        in_town = narrowed(everywhere, where, self._index.names)
        if not in_town.spots:
            houses = placing.houses_with(number, everywhere)[:MOST_CANDIDATES] if number else []
            candidates = tuple(house.candidate() for house in houses)
            return Placed(
                "none", candidates or placing.street_candidates(everywhere), in_town.doubt
            )
        placed = placing.place(in_town, number)
        harmless_slips = 1 if len(street.key) >= _SURE_DESPITE_A_SLIP else 0
        is_unsure = street.slips > harmless_slips or street.is_partial
        # A name that is not quite the street's, or not in its town, needs the house to bear it out.
        if (is_unsure or in_town.is_elsewhere) and placed.kind not in ("house", "none"):
            return Placed("none", placed.candidates, in_town.doubt or _NO_STREET)
        doubts = "the map spells the street differently" * is_unsure, in_town.doubt, placed.doubt
        return placed._replace(doubt=", and ".join(filter(None, doubts)))

    def _without_street(self, words: list[Word]) -> Placed:
        where = self._towns.find([], words)
        # In "1200 Main, Springfield", the number is a house's.
        follows_a_number = len(words) > 1 and words[0].is_number and not words[1].starts_part
        names_a_street = any(word.names_a_kind for word in where.unknown) or (
            follows_a_number and any(word in where.unknown for word in words[1:3])
        )
        if names_a_street or has_house_number(words) or not where.towns:
            spots = self._spots_of(tuple(self._streets.similar(words)))
            in_town = narrowed(spots, where._replace(unknown=()), self._index.names).spots
            return Placed("none", placing.street_candidates(in_town), _NO_STREET)
        towns = self._index.names.towns
        # "Gamprin" is the centre of that name before that of "Gamprin-Bendern".
        found = {centre for key in where.towns[0].keys for centre in towns[key]}
        centres = sorted(found, key=lambda centre: (len(centre.label), centre))
        if not centres:
            return Placed("none", (), "it has no street, and the map has no centre for its town")
        if any(placing.metres(centre, centres[0]) > _SAME_TOWN_METRES for centre in centres):
            return Placed("none", tuple(centres[:MOST_CANDIDATES]), "several towns have this name")
        return Placed("place", (centres[0],), "only its town was found")
