"""Writes vaduz.xlsx beside this file: invented deliveries on a real town's streets.

Its argument is an OpenStreetMap extract of Liechtenstein, and it needs the extra `roads`.
"""

import datetime as dt
import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import osmium
import xlsxwriter

# South, west, north and east.
_BOUNDS = 47.131, 9.505, 47.154, 9.53
_ORDERS = 80
_WINDOWS = (8, 9), (8, 10), (9, 11), (10, 12), (8, 12)
_HEADER = (
    *("Order", "Customer", "Address", "Latitude", "Longitude"),
    *("Boxes", "Service (min)", "From", "Until"),
)


def doors(extract: str) -> Iterator[tuple[str, float, float]]:
    """Points along the town's named streets, numbered as if they were houses."""
    south, west, north, east = _BOUNDS
    objects = osmium.FileProcessor(extract, osmium.osm.NODE | osmium.osm.WAY).with_locations()
    for way in objects.with_filter(osmium.filter.TagFilter(("highway", "residential"))):
        for number, node in enumerate(list(way.nodes)[1:-1:3] if "name" in way.tags else (), 1):
            if south < node.lat < north and west < node.lon < east:
                yield f"{way.tags['name']} {number}, Vaduz", round(node.lat, 6), round(node.lon, 6)


def main() -> None:
    random, found = np.random.default_rng(1), sorted(doors(sys.argv[1]))
    depot, *stops = (found[at] for at in random.choice(len(found), _ORDERS + 1, replace=False))
    with xlsxwriter.Workbook(Path(__file__).with_name("vaduz.xlsx")) as book:
        sheet = book.add_worksheet("Orders")
        bold, clock = book.add_format({"bold": True}), book.add_format({"num_format": "hh:mm"})
        sheet.set_column(0, len(_HEADER), 13)
        sheet.set_column(2, 2, 26)
        sheet.write(0, 0, "Invented orders. Streets © OpenStreetMap contributors, under the ODbL.")
        sheet.write_row(2, 0, _HEADER, bold)
        sheet.write_row(3, 0, ["depot", "Warehouse", *depot])
        sheet.write_row(3, 7, [dt.time(7, 30), dt.time(13)], clock)
        for order, stop in enumerate(stops, 1):
            amounts = random.integers(1, 10), random.choice([3, 5, 8])
            hours = _WINDOWS[random.integers(len(_WINDOWS))]
            sheet.write_row(3 + order, 0, [f"{order:03}", f"Customer {order}", *stop, *amounts])
            sheet.write_row(3 + order, 7, list(map(dt.time, hours)), clock)


if __name__ == "__main__":
    main()
