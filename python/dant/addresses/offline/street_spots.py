"""The houses and points of the streets that have one name, and those of them in a given town."""

from collections.abc import Sequence
from typing import NamedTuple

from dant.addresses.offline.index import Index, Names, Zone
from dant.addresses.offline.town_search import Whereabouts, as_name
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


def narrowed(spots: list[Spot], where: Whereabouts, names: Names) -> Narrowed:
    """The spots that agree with an address's town and postcode."""
    areas, postcode = names.areas, where.postcode

    def has_postcode(zone: Zone) -> bool:
        return (
            zone.postcode == postcode if zone.postcode else postcode in areas[zone.area].postcodes
        )

    by_postcode = [spot for spot in spots if has_postcode(spot.zone)] if postcode else []
    if not where.towns:
        return Narrowed(by_postcode, []) if by_postcode else _without_a_town(spots, where, names)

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
        inside = _within_areas(inside, by_postcode) or inside
        for district in districts:
            inside = (
                _within_areas(inside, [s for s in inside if district.keys & s.zone.towns]) or inside
            )
        return Narrowed(inside, _within_areas(near, inside))
    elsewhere = f"the map has no such street in {town.text}"
    if in_its_area := [spot for spot in near if town.keys & areas[spot.zone.area].places]:
        return Narrowed(_within_areas(in_its_area, by_postcode) or in_its_area, [], elsewhere)
    return Narrowed(near or by_postcode, [], elsewhere, is_elsewhere=True)


def _without_a_town(spots: list[Spot], where: Whereabouts, names: Names) -> Narrowed:
    """For an address that names no town of the map, and no postcode of these spots."""
    doubt = ""
    if where.postcode:
        spots = [spot for spot in spots if not names.areas[spot.zone.area].postcodes]
        if where.postcode in names.postcodes or not spots:
            return Narrowed(
                [], [], f"the map has no such street with the postcode {where.postcode}"
            )
    if where.unknown:
        # Only a street for which the map has no town at all may be in that one.
        spots = [spot for spot in spots if not spot.zone.label]
        doubt = f"the map has no town {as_name(where.unknown)!r}"
    return Narrowed(spots, [], doubt)


def _within_areas(spots: list[Spot], others: list[Spot]) -> list[Spot]:
    """The spots that share their area with one of the `others`."""
    wanted = {spot.zone.area for spot in others}
    return [spot for spot in spots if spot.zone.area in wanted]
