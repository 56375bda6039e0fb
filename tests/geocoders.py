"""A server on loopback that answers as Nominatim or Photon does."""

import json
import time
from typing import NamedTuple
from urllib.parse import parse_qs

from routers import MockRouter, Reply


class Entry(NamedTuple):
    """A house; without a number, a street; and with only a name, a town."""

    street: str = ""
    number: str = ""
    town: str = "Aubach"
    postcode: str = "4410"
    latitude: float = 47.1
    longitude: float = 9.5
    name: str = ""
    is_interpolated: bool = False

    def of_nominatim(self):
        address = {"road": self.street, "house_number": self.number, "postcode": self.postcode}
        address |= {"town": self.town, "country": "Ruritania", "country_code": "rr"}
        kind = ("highway", "residential") if self.street else ("place", "town")
        if self.number:
            kind = ("place", "house") if self.is_interpolated else ("building", "yes")
        name = self.name or ("" if self.number else self.street)
        return {
            **{"lat": str(self.latitude), "lon": str(self.longitude), "osm_type": "way"},
            **{"class": kind[0], "type": kind[1], "name": name},
            "display_name": ", ".join(filter(None, [name, *address.values()])),
            "address": {key: value for key, value in address.items() if value},
        }

    def of_photon(self):
        fields = {"name": self.name, "osm_key": "place", "type": "city"}
        if self.number:
            fields |= {"street": self.street, "housenumber": self.number, "type": "house"}
            fields |= {"osm_value": "house_number" if self.is_interpolated else "house"}
        elif self.street:
            fields = {"name": self.street, "osm_key": "highway", "type": "street"}
        fields |= {"city": self.town, "postcode": self.postcode, "country": "Ruritania"}
        return {
            "geometry": {"type": "Point", "coordinates": [self.longitude, self.latitude]},
            "properties": {key: value for key, value in fields.items() if value},
        }


class Search(NamedTuple):
    time: float
    path: str
    parameters: dict

    @property
    def query(self):
        return self.parameters["q"][0]


class MockGeocoder(MockRouter):
    """`answers` has the entries for each query, and `interfere` may replace a reply."""

    def __init__(self, service="nominatim", base=""):
        super().__init__()
        self.service, self.answers = service, {}
        self.path = base + ("/search" if service == "nominatim" else "/api")

    def queries(self):
        return [request.query for request in self.requests if request.path == self.path]

    def reply(self, path):
        where, _, query = path.partition("?")
        request = Search(time.monotonic(), where, parse_qs(query))
        self.requests.append(request)
        reply = self.interfere(request) or self._answer(request)
        time.sleep(reply.seconds)
        return reply

    def _answer(self, request):
        if request.path != self.path:
            return Reply(404, b"Not found")
        entries = self.answers.get(request.query, [])
        if self.service == "nominatim":
            return Reply(body=json.dumps([entry.of_nominatim() for entry in entries]).encode())
        features = [entry.of_photon() for entry in entries]
        return Reply(body=json.dumps({"type": "FeatureCollection", "features": features}).encode())


def houses(mock, count):
    """Puts houses on the mock's map, and returns their addresses."""
    found = {
        f"Mühlweg {number}, Aubach": [
            Entry(
                "Mühlweg",
                str(number),
                latitude=47.1 + number / 1024,
                longitude=9.5 + number % 3 / 64,
            )
        ]
        for number in range(1, count + 1)
    }
    mock.answers |= found
    return list(found)
