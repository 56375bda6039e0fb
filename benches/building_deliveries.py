"""Writes a CSV file of deliveries to an extract's buildings."""

import argparse
from pathlib import Path

import numpy as np
import osmium


def write_day(extract: Path, stops: int, target: Path, seed: int = 1) -> None:
    """The depot is the building nearest to the middle. With few buildings, some get neighbours."""
    objects = osmium.FileProcessor(extract, osmium.osm.NODE | osmium.osm.WAY).with_locations()
    ways = (
        element
        for element in objects.with_filter(osmium.filter.KeyFilter("building"))
        if isinstance(element, osmium.osm.Way)
    )
    buildings = np.array([(way.nodes[0].lat, way.nodes[0].lon) for way in ways])
    random = np.random.default_rng(seed)
    points = buildings[np.resize(random.permutation(len(buildings)), stops)]
    points[len(buildings) :] += 1e-4
    depot = buildings[np.abs(buildings - np.median(buildings, axis=0)).sum(axis=1).argmin()]
    rows = ["id,lat,lon,boxes,service", f"depot,{depot[0]:.6f},{depot[1]:.6f},,"]
    rows += [
        f"{number},{north:.6f},{east:.6f},{random.integers(1, 10)},2"
        for number, (north, east) in enumerate(points, 1)
    ]
    target.write_text("\n".join(rows) + "\n")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("extract", type=Path)
    parser.add_argument("stops", type=int)
    parser.add_argument("target", type=Path)
    write_day(**vars(parser.parse_args()))


if __name__ == "__main__":
    main()
