"""From a server's answers to a match. A server gives its nearest guess, however far that is from
what was asked. So its answers are taken for a small map, on which the address is sought."""

from collections.abc import Sequence

import numpy as np

from dant.addresses.matching import keys
from dant.addresses.matching.index import Area, Zone
from dant.addresses.matching.indexing import Spots, Towns, index_of
from dant.addresses.matching.matcher import Matcher
from dant.addresses.matching.placing import MOST_CANDIDATES, SAME_HOUSE_METRES, metres
from dant.addresses.online.services import Hit
from dant.model.address_match import AddressMatch, Candidate


def judge(address: str, hits: Sequence[Hit]) -> AddressMatch:
    if not hits:
        return AddressMatch(address, "none", doubt="the geocoder finds nothing")
    mapped = {_house(hit) for hit in hits if not hit.is_interpolated}
    hits = [hit for hit in hits if not (hit.is_interpolated and _house(hit) in mapped)]
    match = _matcher(hits).match(address)
    estimates = [hit[:2] for hit in hits if hit.is_interpolated]
    if match.kind == "house" and match.position in estimates:
        doubts = "the position is estimated from the numbers on either side", match.doubt
        return match._replace(kind="interpolated", doubt=", and ".join(filter(None, doubts)))
    if match.kind in ("place", "none") and (named := _named_place(address, hits)):
        return named
    if not match.candidates:
        doubt = "none of the geocoder's answers fits this address"
        return AddressMatch(address, "none", _candidates(hits), doubt)
    return match


def _named_place(address: str, hits: Sequence[Hit]) -> AddressMatch | None:
    """Matches such as "Town Hall, Vaduz", by seeking the name as if it were a street's."""
    named = [
        hit._replace(street=hit.name, number="")
        for hit in hits
        if hit.name not in ("", hit.street) and not hit.is_area
    ]
    if not named or (match := _matcher(named).match(address)).kind != "street":
        return None
    first = match.candidates[0]
    alike = [one for one in _candidates(named) if one.label == first.label]
    if any(metres(one, first) > SAME_HOUSE_METRES for one in alike):
        return AddressMatch(address, "none", (*alike,), "several places have this name")
    return AddressMatch(address, "place", (first,), "it names a place, and no street")


def _matcher(hits: Sequence[Hit]) -> Matcher:
    """Each hit is a zone, and those in one town of one region share an area."""
    area_ids: dict[tuple[str, ...], int] = {}
    areas: list[Area] = []
    zones: list[Zone] = []
    for hit in hits:
        area = area_ids.setdefault((*hit.towns[:1], *hit.regions), len(areas))
        if area == len(areas):
            areas.append(Area("".join(hit.towns[:1]), frozenset(), set()))
        if postcode := keys.postcode_key(hit.postcode):
            areas[area].postcodes.add(postcode)
        towns = keys.town_keys(*hit.towns, *hit.regions)
        zones.append(Zone(hit.town_line, area, towns, frozenset(), postcode))
    centres = [([hit.name], _candidates([hit])[0]) for hit in hits if hit.is_area]
    large = [name for hit in hits for name in hit.regions]
    small = [name for hit in hits for name in (*hit.towns, hit.name)]
    regions = keys.town_keys(*large) - keys.town_keys(*small)
    streets, numbers = [hit.street for hit in hits], [hit.number for hit in hits]
    spots = Spots(streets, numbers, range(len(hits)), np.array([hit[:2] for hit in hits]))
    other_names = {street: keys.street_names(street) for street in streets}
    return Matcher(index_of(spots, Towns(zones, areas, centres, regions, large), other_names))


def _house(hit: Hit) -> tuple[str, ...]:
    return hit.street, hit.number, *hit.towns[:1]


def _candidates(hits: Sequence[Hit]) -> tuple[Candidate, ...]:
    found = (Candidate(hit.label, hit.latitude, hit.longitude) for hit in hits)
    return tuple(dict.fromkeys(found))[:MOST_CANDIDATES]
