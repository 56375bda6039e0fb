"""Writes invented deliveries in real towns beside this file: schaan.xlsx has addresses alone, and
vaduz.xlsx has positions too. Its argument is an OpenStreetMap extract of Liechtenstein."""

import datetime as dt
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
import osmium
import xlsxwriter

# South, west, north and east.
_VADUZ = 47.131, 9.505, 47.154, 9.53
_ORDERS = 80
_WINDOWS = (8, 9), (8, 10), (9, 11), (10, 12), (8, 12)
_CREDIT = "Invented orders. Streets © OpenStreetMap contributors, under the ODbL."


def houses_in_schaan(extract: str) -> Iterator[tuple[str, str, str]]:
    """The town's buildings, each with its street and number, its postcode and the town."""
    ways = osmium.FileProcessor(extract, osmium.osm.WAY)
    for way in ways.with_filter(osmium.filter.TagFilter(("addr:city", "Schaan"))):
        if "addr:street" in way.tags and "addr:housenumber" in way.tags:
            street = way.tags["addr:street"].replace("strasse", "str.")
            yield f"{street} {way.tags['addr:housenumber']}", "9494", "Schaan"


def doors_in_vaduz(extract: str) -> Iterator[tuple[str, float, float]]:
    """Points along the town's named streets, numbered as if they were houses."""
    south, west, north, east = _VADUZ
    objects = osmium.FileProcessor(extract, osmium.osm.NODE | osmium.osm.WAY).with_locations()
    for way in objects.with_filter(osmium.filter.TagFilter(("highway", "residential"))):
        for number, node in enumerate(list(way.nodes)[1:-1:3] if "name" in way.tags else (), 1):
            if south < node.lat < north and west < node.lon < east:
                yield f"{way.tags['name']} {number}, Vaduz", round(node.lat, 6), round(node.lon, 6)


def write_orders(name: str, headings: Sequence[str], places: Sequence[Sequence[object]]) -> None:
    """Writes a depot and orders at some of the places, each of which has three cells."""
    random = np.random.default_rng(1)
    depot, *stops = (places[at] for at in random.choice(len(places), _ORDERS + 1, replace=False))
    header = "Order", "Customer", *headings, "Boxes", "Service (min)", "From", "Until"
    with xlsxwriter.Workbook(Path(__file__).with_name(name)) as book:
        sheet = book.add_worksheet("Orders")
        bold, clock = book.add_format({"bold": True}), book.add_format({"num_format": "hh:mm"})
        sheet.set_column(0, len(header), 13)
        sheet.set_column(2, 2, 26)
        sheet.write(0, 0, _CREDIT)
        sheet.write_row(2, 0, header, bold)
        sheet.write_row(3, 0, ["depot", "Warehouse", *depot])
        sheet.write_row(3, 7, [dt.time(7, 30), dt.time(13)], clock)
        for order, stop in enumerate(stops, 1):
            amounts = random.integers(1, 10), random.choice([3, 5, 8])
            hours = _WINDOWS[random.integers(len(_WINDOWS))]
            sheet.write_row(3 + order, 0, [f"{order:03}", f"Customer {order}", *stop, *amounts])
            sheet.write_row(3 + order, 7, list(map(dt.time, hours)), clock)


if __name__ == "__main__":
    houses, doors = sorted(set(houses_in_schaan(sys.argv[1]))), sorted(doors_in_vaduz(sys.argv[1]))
    write_orders("schaan.xlsx", ("Street", "Postcode", "Town"), houses)
    write_orders("vaduz.xlsx", ("Address", "Latitude", "Longitude"), doors)
