"""Where a house number lies among the spots of its street."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from dant.addresses.matching.house_numbers import TypedNumber, mapped_numbers, plain_value
from dant.addresses.matching.street_spots import Narrowed, Spot
from dant.model.address_match import Candidate, Kind
from dant.phrasing import listed
from dant.roads.places import KM_PER_DEGREE

# Spots with one address are the same house if one of them is this near to all others.
SAME_HOUSE_METRES = 80
# Up to this far apart they are one site, such as a works with several buildings.
_SAME_SITE_METRES = 500
# A house is put between neighbours that are at most this far apart.
_MOST_BETWEEN_METRES = 400
# Spots in one area that are further apart than this are on different streets.
_LONGEST_STREET_METRES = 5000
_METRES_PER_DEGREE = 1000 * KM_PER_DEGREE
MOST_CANDIDATES = 5


class Placed(NamedTuple):
    kind: Kind
    candidates: tuple[Candidate, ...]
    doubt: str = ""


def place(street: Narrowed, number: TypedNumber | None) -> Placed:
    spots = street.spots
    if number and (houses := houses_with(number, spots)):
        placed = _one_house(houses)
        # The map may lack the same number in another street of this name.
        others = [
            group for group in _by_area(spots) if _nearest(group, houses[0]) > _SAME_SITE_METRES
        ]
        if others and placed.kind == "house":
            towns = listed([group[0].zone.label or "another place" for group in others], 3)
            candidates = (*placed.candidates, *street_candidates([s for g in others for s in g]))
            return Placed("house", candidates, f"other streets have this name too ({towns})")
        return placed
    if number and (houses := houses_with(number, street.further)):
        placed = _one_house(houses)
        return placed._replace(doubt=placed.doubt or "it lies in another part of the town")
    middle = _middle(spots)
    reach = _SAME_SITE_METRES if len(_by_area(spots)) > 1 else _LONGEST_STREET_METRES
    if any(metres(spot, middle) > reach for spot in spots):
        doubt = "there are several streets of this name; add the town or the postcode"
        return Placed("none", street_candidates(spots), doubt)
    if number is None:
        return Placed("street", (middle.candidate(""),), "it has no house number")
    nearest = _nearest_in_number(spots, number) or middle
    on_the_street = Placed("street", (nearest.candidate(""),), _lacking(number))
    return _between_neighbours(spots, number) or on_the_street


def houses_with(number: TypedNumber, spots: Sequence[Spot]) -> list[Spot]:
    houses = [(spot, mapped_numbers(spot.number)) for spot in spots if spot.number]
    *likelier, last = number.readings
    for readings in (*({reading} for reading in likelier), {last, number.after_a_slash} - {""}):
        if found := [spot for spot, numbers in houses if readings & numbers.exact] or [
            spot for spot, numbers in houses if readings & numbers.included
        ]:
            return found
    return []


def street_candidates(spots: Sequence[Spot]) -> tuple[Candidate, ...]:
    """A candidate for the street in each area."""
    return tuple(_middle(group).candidate("") for group in _by_area(spots)[:MOST_CANDIDATES])


def metres(one: Spot | Candidate, other: Spot | Candidate) -> float:
    east = (one.longitude - other.longitude) * math.cos(math.radians(one.latitude))
    return math.hypot(one.latitude - other.latitude, east) * _METRES_PER_DEGREE


def _one_house(houses: Sequence[Spot]) -> Placed:
    """A shop and its building have the same address, but so may houses in different towns."""
    middle = _middle(houses) if len(houses) > 2 else houses[0]
    candidates = [middle]
    for house in houses:
        if _nearest(candidates, house) > SAME_HOUSE_METRES:
            candidates.append(house)
    shown = tuple(house.candidate() for house in candidates[:MOST_CANDIDATES])
    if len(candidates) == 1:
        return Placed("house", shown)
    if all(metres(house, middle) <= _SAME_SITE_METRES for house in houses):
        return Placed("street", shown, "several buildings have this address")
    return Placed("none", shown, "several houses have this address; add the town or the postcode")


def _between_neighbours(spots: Sequence[Spot], number: TypedNumber) -> Placed | None:
    """Puts a house between the next lower and higher ones on its side of the street."""
    side = [(value, spot) for value, spot in _numbered(spots) if (value - number.value) % 2 == 0]
    below = max((pair for pair in side if pair[0] <= number.value), key=_value, default=None)
    above = min((pair for pair in side if pair[0] >= number.value), key=_value, default=None)
    if not (below and above) or metres(below[1], above[1]) > _MOST_BETWEEN_METRES:
        return None
    (low, first), (high, last) = below, above
    share = (number.value - low) / (high - low) if high > low else 0.0
    point = first._replace(
        latitude=first.latitude + share * (last.latitude - first.latitude),
        longitude=first.longitude + share * (last.longitude - first.longitude),
    )
    where = f"between {first.number} and {last.number}" if high > low else f"at {first.number}"
    doubt = f"{_lacking(number)}, so it is put {where}"
    return Placed("interpolated", (point.candidate(number.readings[-1]),), doubt)


def _nearest_in_number(spots: Sequence[Spot], number: TypedNumber) -> Spot | None:
    found = min(_numbered(spots), key=lambda pair: abs(pair[0] - number.value), default=None)
    return found[1] if found else None


def _lacking(number: TypedNumber) -> str:
    return f"the map has no number {number.readings[-1]} in this street"


def _numbered(spots: Iterable[Spot]) -> list[tuple[int, Spot]]:
    return [(value, spot) for spot in spots if (value := plain_value(spot.number)) is not None]


def _value(pair: tuple[int, Spot]) -> int:
    return pair[0]


def _by_area(spots: Iterable[Spot]) -> list[list[Spot]]:
    groups: dict[int, list[Spot]] = {}
    for spot in spots:
        groups.setdefault(spot.zone.area, []).append(spot)
    return list(groups.values())


def _nearest(spots: Iterable[Spot], to: Spot) -> float:
    return min(metres(spot, to) for spot in spots)


def _middle(spots: Sequence[Spot]) -> Spot:
    """The spot that is nearest to the mean of all."""
    north = sum(spot.latitude for spot in spots) / len(spots)
    east = sum(spot.longitude for spot in spots) / len(spots)
    mean = Candidate("", north, east)
    return min(spots, key=lambda spot: metres(spot, mean))
