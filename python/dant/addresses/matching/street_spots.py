"""The houses and points of the streets that have one name, and those of them in a given town."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from dant.addresses.matching.index import Index, Names, Zone
from dant.addresses.matching.town_search import Locality, Town, as_name
from dant.addresses.spelling import Word
from dant.model.address_match import Candidate


class Spot(NamedTuple):
    street: str
    # As the map has it. It is empty for a point on the street.
    number: str
    zone: Zone
    latitude: float
    longitude: float

    def candidate(self, number: str | None = None) -> Candidate:
        """The spot under its own number, or under another."""
        line = f"{self.street} {self.number if number is None else number}".strip()
        return Candidate(", ".join(filter(None, [line, self.zone.label])), *self[-2:])


class Narrowed(NamedTuple):
    # The spots in the address's town.
    spots: list[Spot]
    # Spots close by, which hold the house if the others do not.
    further: list[Spot]
    # Why the spots may not be the right ones, or why there are none.
    doubt: str = ""
    # Whether the spots lie outside the municipality that the address names.
    is_elsewhere: bool = False


def spots_of(index: Index, streets: Sequence[int]) -> list[Spot]:
    names = index.names
    return [
        Spot(names.streets[street], names.numbers[number], names.zones[zone], latitude, longitude)
        for street in streets
        for number, zone, latitude, longitude in index.spots[
            names.starts[street] : names.starts[street + 1]
        ].tolist()
    ]


def narrowed(spots: list[Spot], where: Locality, names: Names) -> Narrowed:
    """The spots that agree with an address's town and postcode."""
    areas = names.areas
    spots = _preferring(where.regions, spots)
    by_postcode = [spot for spot in spots if where.postcode in _postcodes(spot.zone, names)]
    if not where.towns:
        if by_postcode:
            return Narrowed(by_postcode, [], _doubt_town(where.unknown))
        return _without_a_town(spots, where, names)

    town, *districts = where.towns
    inside = [spot for spot in spots if town.keys & spot.zone.towns]
    near = [
        spot
        for spot in spots
        if town.keys.isdisjoint(spot.zone.towns)
        and (town.keys & spot.zone.neighbours or town.keys & areas[spot.zone.area].places)
    ]
    if inside:
        # Two towns may have one name, and a city two streets of one name.
        agreeing = _within_areas(inside, by_postcode)
        doubt = "" if agreeing else _doubt_postcode(inside, where.postcode, names)
        inside = _preferring(districts, agreeing or inside)
        return Narrowed(inside, _within_areas(near, inside), doubt)
    elsewhere = f"the map has no such street in {town.text}"
    if in_its_area := [spot for spot in near if town.keys & areas[spot.zone.area].places]:
        return Narrowed(_within_areas(in_its_area, by_postcode) or in_its_area, [], elsewhere)
    return Narrowed(near or by_postcode, [], elsewhere, is_elsewhere=True)


def _without_a_town(spots: list[Spot], where: Locality, names: Names) -> Narrowed:
    """For an address that names no town of the map, and no postcode of these spots."""
    if where.postcode:
        spots = [spot for spot in spots if not _postcodes(spot.zone, names)]
        if where.postcode in names.postcodes or not spots:
            return Narrowed([], [], "the map has no such street with this postcode")
    # Only a street for which the map has no town at all may be in one that it lacks.
    if where.unknown and not (spots := [spot for spot in spots if not spot.zone.label]):
        return Narrowed([], [], f"the map has no such street in {as_name(where.unknown)}")
    return Narrowed(spots, [], _doubt_town(where.unknown or where.passed_over))


def _doubt_town(words: Sequence[Word]) -> str:
    return f"{as_name(words)!r} may be another town" if words else ""


def _doubt_postcode(spots: list[Spot], postcode: str, names: Names) -> str:
    """For spots that the map does not give the postcode. It lacks many, so one that only resembles
    those of their area is no cause for doubt."""
    known = {key for spot in spots for key in _postcodes(spot.zone, names)}
    if not (postcode and known):
        return ""
    resembles = any(len(key) == len(postcode) and key[:2] == postcode[:2] for key in known)
    is_refuted = postcode in names.postcodes or all(spot.zone.postcode for spot in spots)
    return "the map has another postcode there" * (is_refuted or not resembles)


def _postcodes(zone: Zone, names: Names) -> Collection[str]:
    """The postcodes that a zone may have."""
    return (zone.postcode,) if zone.postcode else names.areas[zone.area].postcodes


def _preferring(towns: Sequence[Town], spots: list[Spot]) -> list[Spot]:
    """The spots in the areas that lie in these towns or regions, as far as there are any."""
    for town in towns:
        spots = _within_areas(spots, [s for s in spots if town.keys & s.zone.towns]) or spots
    return spots


def _within_areas(spots: list[Spot], others: list[Spot]) -> list[Spot]:
    """The spots that share their area with one of the `others`."""
    wanted = {spot.zone.area for spot in others}
    return [spot for spot in spots if spot.zone.area in wanted]
