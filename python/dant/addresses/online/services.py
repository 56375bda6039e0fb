"""Nominatim and Photon: how geopy asks each, and what their answers say."""

from collections.abc import Callable, Mapping
from typing import Annotated, Any, NamedTuple

import geopy
import msgspec

_MOST_HITS = 10
# Keys of Nominatim's `address`. Those of towns go from the one that a label should show.
_STREETS = "road", "pedestrian", "footway", "square", "path", "residential"
_TOWNS = (
    *("village", "town", "city", "municipality", "hamlet", "isolated_dwelling", "locality"),
    *("place", "suburb", "city_district", "borough", "quarter", "neighbourhood"),
)
_REGIONS = "county", "state_district", "province", "state", "region", "country", "country_code"
_PHOTON_LABEL = "name", "housenumber", "street", "postcode", "city", "state", "country"
# OpenStreetMap's keys for towns and other areas.
_AREAS = "place", "boundary"

_Latitude = Annotated[float, msgspec.Meta(ge=-90, le=90)]
_Longitude = Annotated[float, msgspec.Meta(ge=-180, le=180)]


class Unanswered(Exception):
    """The server has no usable answer for this one address."""


class Hit(NamedTuple):
    """One of the places that a server gives for an address."""

    latitude: float
    longitude: float
    name: str
    street: str
    number: str
    postcode: str
    # The town, and its parts.
    towns: tuple[str, ...]
    regions: tuple[str, ...]
    is_area: bool
    is_interpolated: bool

    @property
    def town_line(self) -> str:
        return " ".join([self.postcode, *self.towns[:1]]).strip()

    @property
    def label(self) -> str:
        parts = self.name, f"{self.street} {self.number}", self.town_line
        return ", ".join(dict.fromkeys(filter(None, map(str.strip, parts)))) or "an unnamed place"


class Service(NamedTuple):
    # A subclass of `geopy.geocoders.base.Geocoder`, and the arguments of its `geocode`.
    geocoder: Any
    options: Mapping[str, Any]
    # The key under which the answer lists its places, or "" if it is that list.
    listing: str
    # Raises `msgspec.ValidationError` for a place that makes no sense.
    hit: Callable[[Any], Hit]

    def search(self, query: str, adapter: Callable[..., Any]) -> list[Hit]:
        geocoder = self.geocoder(domain="", adapter_factory=adapter)
        found = geocoder.geocode(query, exactly_one=False, limit=_MOST_HITS, **self.options)
        return [self.hit(location.raw) for location in found or ()]

    def answer(self, entries: list[Any]) -> Any:
        """An answer with those entries that make sense. geopy would fail on the others."""
        sound = list(filter(self._is_sound, entries[:_MOST_HITS]))
        if entries and not sound:
            raise Unanswered("gives no valid position")
        return {self.listing: sound} if self.listing else sound

    def _is_sound(self, entry: Any) -> bool:
        try:
            # Zero for both is what a missing position becomes.
            return any(self.hit(entry)[:2])
        except msgspec.ValidationError:
            return False


class _Place(msgspec.Struct):
    lat: _Latitude
    lon: _Longitude
    display_name: str
    name: str | None = None
    category: str = msgspec.field(default="", name="class")
    type: str = ""
    osm_type: str = ""
    address: dict[str, Any] = {}


class _Point(msgspec.Struct):
    coordinates: tuple[_Longitude, _Latitude]


class _Feature(msgspec.Struct):
    geometry: _Point
    properties: dict[str, Any]


def _nominatim_hit(entry: Any) -> Hit:
    place = msgspec.convert(entry, _Place, strict=False)
    parts = place.address
    number = _first(parts, "house_number")
    # In some villages the houses are numbered without a street.
    street = _first(parts, *_STREETS) or (number and _first(parts, "place", "hamlet", "village"))
    name = place.name or ("" if number else place.display_name.partition(",")[0])
    if place.category == "highway" and not street:
        street = name
    return Hit(
        place.lat,
        place.lon,
        _tidy(name),
        _tidy(street),
        number,
        _first(parts, "postcode"),
        _texts(parts, *_TOWNS),
        _texts(parts, *_REGIONS),
        is_area=place.category in _AREAS and not number,
        # The way is the line along which the numbers are spread.
        is_interpolated=(place.category, place.type, place.osm_type) == ("place", "house", "way"),
    )


def _photon_hit(entry: Any) -> Hit:
    feature = msgspec.convert(entry, _Feature, strict=False)
    parts, (longitude, latitude) = feature.properties, feature.geometry.coordinates
    # geopy joins these as texts.
    msgspec.convert([parts.get(field) for field in _PHOTON_LABEL], list[str | None])
    key, name, number = (_first(parts, field) for field in ("osm_key", "name", "housenumber"))
    is_street = not number and _first(parts, "type", "osm_key") in ("street", "highway")
    street = (is_street and name) or _first(parts, "street")
    return Hit(
        latitude,
        longitude,
        name,
        street or (number and _first(parts, "locality", "district")),
        number,
        _first(parts, "postcode"),
        _texts(parts, "city", "district", "locality"),
        _texts(parts, "county", "state", "country", "countrycode"),
        is_area=key in _AREAS and not number,
        is_interpolated=(key, parts.get("osm_value")) == ("place", "house_number"),
    )


def _texts(parts: Mapping[str, Any], *keys: str) -> tuple[str, ...]:
    values = (parts.get(key) for key in keys)
    return tuple(_tidy(str(value)) for value in values if value and isinstance(value, str | int))


def _first(parts: Mapping[str, Any], *keys: str) -> str:
    return next(iter(_texts(parts, *keys)), "")


def _tidy(text: str) -> str:
    """On one line, and no longer than a tag of OpenStreetMap can be."""
    return " ".join(text[:255].split())


NOMINATIM = Service(geopy.Nominatim, {"addressdetails": True}, "", _nominatim_hit)
PHOTON = Service(geopy.Photon, {}, "features", _photon_hit)
