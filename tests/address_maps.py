"""Small OpenStreetMap extracts with houses, streets and towns. Positions are metres north and east
of 47° N, 9° E."""

import math
from itertools import count
from pathlib import Path
from xml.sax.saxutils import quoteattr


def degrees(north, east):
    return 47 + north / 111_200, 9 + east / (111_200 * math.cos(math.radians(47)))


def metres_off(position, north, east):
    latitude, longitude = degrees(north, east)
    across = (position[1] - longitude) * math.cos(math.radians(47))
    return math.hypot(position[0] - latitude, across) * 111_200


class AddressMap:
    def __init__(self):
        self._ids, self._nodes, self._ways, self._relations = count(1), [], [], []

    def node(self, north, east, tags=None):
        latitude, longitude, id_ = *degrees(north, east), next(self._ids)
        self._nodes.append(
            f'<node id="{id_}" lat="{latitude:.7f}" lon="{longitude:.7f}">{_tags(tags)}</node>'
        )
        return id_

    def way(self, points, tags=None, *, closed=False):
        nodes, id_ = [self.node(*point) for point in points], next(self._ids)
        refs = "".join(f'<nd ref="{node}"/>' for node in nodes + nodes[:1] * closed)
        self._ways.append(f'<way id="{id_}">{refs}{_tags(tags)}</way>')
        return id_

    def square(self, north, east, half, tags=None):
        corners = [
            (north + a * half, east + b * half) for a, b in ((1, 1), (1, -1), (-1, -1), (-1, 1))
        ]
        return self.way(corners, tags, closed=True)

    def relation(self, ways, role, tags):
        members = "".join(f'<member type="way" ref="{way}" role="{role}"/>' for way in ways)
        self._relations.append(
            f'<relation id="{next(self._ids)}">{members}{_tags(tags)}</relation>'
        )

    def house(self, street, number, north, east, **more):
        """A building. `more` are such as city and postcode."""
        parts = {"street": street, "housenumber": number, **more}
        tags = {f"addr:{key}": str(value) for key, value in parts.items() if value}
        return self.square(north, east, 5, {"building": "yes", **tags})

    def street(self, name, north, east, numbers=(), tags=None, **more):
        """A street that runs east. House n stands 10 n metres along it."""
        way = {"highway": "residential", "name": name, **(tags or {})}
        self.way([(north, east + along) for along in (0, 100, 200)], way)
        for number in numbers:
            self.house(name, number, north + 15, east + 10 * number, **more)

    def town(self, name, north, east, *, half=None, kind="village"):
        """A place, and with `half` a square boundary that reaches so far from it."""
        self.node(north, east, {"place": kind, "name": name})
        if half:
            tags = {"type": "boundary", "boundary": "administrative", "admin_level": "8"}
            self.relation([self.square(north, east, half)], "outer", tags | {"name": name})

    def write(self, path):
        body = "\n".join([*self._nodes, *self._ways, *self._relations])
        Path(path).write_text(
            f'<?xml version="1.0"?>\n<osm version="0.6">\n{body}\n</osm>\n', "utf-8"
        )
        return Path(path)


def _tags(tags):
    return "".join(f"<tag k={quoteattr(k)} v={quoteattr(v)}/>" for k, v in (tags or {}).items())


def two_towns(path="towns.osm"):
    """Altdorf and Neudorf border on each other, and both have a Hauptstraße."""
    land = AddressMap()
    land.town("Altdorf", 0, 0, half=2000)
    land.town("Neudorf", 0, 4000, half=2000)
    canton = {"type": "boundary", "boundary": "administrative", "admin_level": "4", "name": "Uri"}
    land.relation([land.square(0, 2000, 9000)], "outer", canton)
    land.town("Weiler", 1800, 1500, kind="hamlet")
    land.street("Hauptstraße", 0, 0, [1, 2, 3, 9], postcode="6460")
    land.street("Hauptstraße", 0, 4000, [1, 4], postcode="6461")
    land.street("Mühlegasse", 300, 0, [5, 7])
    land.street("Untere Mühlegasse", 600, 0, [5])
    land.street("Josef-Murr-Weg", 900, 0, [2])
    land.street("Sankt-Anna-Platz", -300, 0, [1])
    land.street("Im Riet", -600, 0, [8])
    land.street("Weiler", 1800, 1500, [3])
    land.street("Feldweg", -900, 0)
    land.house("Hauptstraße", "3a", 40, 30)
    land.house("Mühlegasse", "11-15", 315, 130)
    return land.write(path)
