"""From a server's answers to a kind of match. A server gives its nearest guess, however far that is
from what was asked, so each answer is compared with the address."""

import re
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np

from dant.addresses.online.comparing import Comparison
from dant.addresses.online.services import Hit
from dant.addresses.spelling import split
from dant.model.address_match import AddressMatch, Candidate, Kind
from dant.phrasing import quoted
from dant.roads.places import km_apart

# Answers further apart than this are different houses, streets or towns of one name.
_HOUSE_KM, _STREET_KM, _AREA_KM = 0.1, 2.0, 10.0
_MOST_CANDIDATES = 5


def judge(address: str, hits: Sequence[Hit]) -> AddressMatch:
    typed = split(address)
    compared = [Comparison(typed, hit) for hit in hits]
    in_street = [one for one in compared if one.street]
    in_town = _best([one for one in in_street if not one.is_in_another_town], _spelling)
    places = [one for one in compared if one.is_the_named_place]
    if houses := [one for one in in_town if one.has_the_number]:
        kind, best, doubt = _house(houses)
    elif in_town:
        kind, best, doubt = _street(in_town)
    elif places:
        kind, best, doubt = _place(places)
    elif in_street:
        kind, best, doubt = "none", in_street, "the geocoder has this street only in another town"
    elif hits:
        kind, best, doubt = "none", compared, "none of the geocoder's answers fits this address"
    else:
        kind, best, doubt = "none", [], "the geocoder finds nothing"
    return AddressMatch(address, kind, _candidates(one.hit for one in best), doubt)


_Verdict = tuple[Kind, list[Comparison], str]


def _house(houses: list[Comparison]) -> _Verdict:
    houses = _best(houses, lambda one: (one.agreement, not one.hit.is_interpolated))
    first = houses[0]
    if _spread_km(houses) > _HOUSE_KM:
        return "none", houses, "the geocoder has this address in several places"
    doubts = _doubts(first)
    if first.hit.is_interpolated:
        doubts.insert(0, "the position is estimated from the numbers on either side")
    return "interpolated" if first.hit.is_interpolated else "house", [first], ", and ".join(doubts)


def _street(found: list[Comparison]) -> _Verdict:
    found = _best(found, lambda one: one.agreement)
    towns = {(one.hit.towns[:1], one.hit.postcode) for one in found}
    if len({town for town, _ in towns}) > 1 or (len(towns) > 1 and _spread_km(found) > _STREET_KM):
        return "none", found, "the geocoder has this street in several places"
    first = min(found, key=_numbers_apart)
    lack = (
        f"the geocoder has no number {first.number} in this street"
        if first.number
        else "the address has no house number"
    )
    return "street", [first], ", and ".join([lack, *_doubts(first)])


def _place(places: list[Comparison]) -> _Verdict:
    places = _best(places, lambda one: (one.agreement, one.hit.is_area))
    if _spread_km(places) > (_AREA_KM if places[0].hit.is_area else _HOUSE_KM):
        return "none", places, "the geocoder has several places of this name"
    return "place", places[:1], "the address names a place, and no street"


def _doubts(one: Comparison) -> list[str]:
    doubts = {
        f"the street was taken for {quoted(one.hit.street)}": one.street and one.street.slips,
        f"the geocoder has the postcode {quoted(one.hit.postcode)}": one.has_another_postcode,
        "the words before the street are not in the geocoder's answer": one.is_unconfirmed,
    }
    return [doubt for doubt, applies in doubts.items() if applies]


def _best(found: list[Comparison], merit: Callable[[Comparison], Any]) -> list[Comparison]:
    most = max(map(merit, found), default=None)
    return [one for one in found if merit(one) == most]


def _spelling(one: Comparison) -> tuple[int, int]:
    """A street that is spelt as typed goes before one that is nearly so."""
    return (-one.street.slips, len(one.street.words)) if one.street else (0, 0)


def _numbers_apart(one: Comparison) -> float:
    """The street itself goes after a house such as 12 for 12a, and before all others."""
    asked, given = (re.match("[0-9]{1,9}", number) for number in (one.number, one.hit.number))
    return abs(int(asked[0]) - int(given[0])) if asked and given else 0.5 + bool(given)


def _spread_km(found: Sequence[Comparison]) -> float:
    points = np.array([one.hit[:2] for one in found])
    return float(km_apart(points, points[:1]).max())


def _candidates(hits: Iterable[Hit]) -> tuple[Candidate, ...]:
    found = (Candidate(hit.label, hit.latitude, hit.longitude) for hit in hits)
    return tuple(dict.fromkeys(found))[:_MOST_CANDIDATES]
