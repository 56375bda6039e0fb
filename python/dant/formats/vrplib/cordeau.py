"""Cordeau's format for several depots, with or without time windows.

After a line with the kind of problem and the numbers of vehicles, customers and depots come the
limits of each depot's vehicles, the customers, and the depots.
"""

import re
from collections.abc import Sequence
from itertools import accumulate
from pathlib import Path

import numpy as np

from dant.errors import InputError
from dant.formats.draft import Draft, depots_first
from dant.formats.vrplib.sections import Section
from dant.model import limits
from dant.model.fleet import VehicleType

_START = re.compile(r"\s*([0-7])((?:[ \t]+\d{1,9}){3})[ \t]*\n\s*[\d.]+[ \t]+[\d.]+[ \t]*\n")
_WITHOUT_WINDOWS, _WITH_WINDOWS = "2", "6"
# A node's number, x, y, service time, demand, frequency and number of visiting patterns.
_FIXED_COLUMNS = 7


def is_cordeau(text: str) -> bool:
    return _START.match(text, 0, 4096) is not None


def read_cordeau(text: str, label: str, depot_ids: Sequence[str]) -> Draft:
    start = _START.match(text)
    assert start is not None
    section = Section("Cordeau's format", text, 0, len(text))
    if start[1] not in (_WITHOUT_WINDOWS, _WITH_WINDOWS):
        cause = f"problems of type {start[1]} are not supported; 2 and 6, with several depots, are"
        raise section.error(cause, 0)
    if depot_ids:
        raise InputError("in Cordeau's format the depots are always the last rows")
    count, customers, depots = map(int, start[2].split())
    limits.require_size(customers + depots)
    values = section.values().tolist()
    sizes = section.line_lengths()
    offsets = list(accumulate(sizes, initial=0))
    if not depots or len(sizes) != 1 + customers + 2 * depots:
        cause = f"its customers and depots need {customers + 2 * depots:,} more lines"
        raise section.error(f"{cause}, not {len(sizes) - 1:,}; is the file truncated?", 0)

    fleet = []
    for depot, at in enumerate(offsets[1 : 1 + depots]):
        if sizes[1 + depot] != 2:
            raise section.error("this line should hold a longest duration and a capacity", at)
        try:
            longest = values[at] or np.inf
            fleet.append(
                VehicleType(values[at + 1], count=count, max_duration=longest, start=depot)
            )
        except InputError as error:
            raise section.error(str(error), at) from None

    window = 2 * (start[1] == _WITH_WINDOWS)
    rows = []
    for number, (at, size) in enumerate(
        zip(offsets[1 + depots :], sizes[1 + depots :], strict=False), 1
    ):
        row = values[at : at + size]
        if size < _FIXED_COLUMNS or size != _FIXED_COLUMNS + row[6] + window or row[0] != number:
            raise section.error(f"this is not a whole row for node {number}", at)
        rows.append(row[:5] + row[size - window :])
    positions = range(customers, customers + depots)
    order = np.arange(len(rows))[depots_first(len(rows), positions)]
    table = np.array(rows)[order]
    arguments = {
        "name": Path(label).stem,
        "ids": (order + 1).tolist(),
        "coordinates": table[:, 1:3],
        "service_times": table[:, 3],
        "demands": table[:, 4],
        "time_windows": table[:, 5:] if window else None,
    }

    def locate(field: str, node: int) -> str:
        return str(section.error(field, offsets[1 + depots + order[node]]))

    return Draft(arguments, locate, fleet, depot_positions=positions)
