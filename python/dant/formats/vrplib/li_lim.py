"""Li and Lim's format for pickups with deliveries: a line for the fleet, and one for each node."""

import re
from collections.abc import Sequence
from pathlib import Path

from dant.errors import InputError
from dant.formats.draft import Draft
from dant.formats.vrplib import shipment_rows
from dant.formats.vrplib.sections import Section
from dant.model import limits
from dant.model.fleet import VehicleType

_COLUMNS = 9
# Three numbers, and then the depot's nine.
_START = re.compile(r"\s*\d+([ \t]+[\d.]+){2}[ \t]*\n(?=\s*0([ \t]+[-\d.]+){8}[ \t]*(\n|$))")


def is_li_lim(text: str) -> bool:
    return _START.match(text, 0, 4096) is not None


def read_li_lim(text: str, label: str, depots: Sequence[str]) -> Draft:
    start = _START.match(text, 0, 4096)
    assert start is not None
    if set(depots) - {"0"}:
        raise InputError("in Li and Lim's format the depot is always the first row")
    limits.require_size(text.count("\n") - 1)
    fleet, section = (
        Section("the fleet", text, 0, start.end()),
        Section("the stops", text, start.end(), len(text)),
    )
    # The third number is a speed that the literature does not use; some files have 0 there.
    count, capacity, _ = fleet.rows(1, 3)[0].tolist()
    try:
        vehicle = VehicleType(capacity, count=int(min(count, 1e18)))
    except InputError as error:
        raise fleet.error(str(error), 0) from None
    rows = section.rows(None, _COLUMNS)
    for node, number in enumerate(rows[:, 0].tolist()):
        if number != node:
            raise section.error(f"this should be stop {node}, not {number:g}", node * _COLUMNS)

    def locate(_: str, node: int) -> str:
        return str(section.error(f"stop {node}", node * _COLUMNS))

    ids = range(len(rows))
    arguments = {"name": Path(label).stem, "ids": ids, "coordinates": rows[:, 1:3]}
    return Draft(
        arguments | shipment_rows.arguments(rows[:, 3:], ids, locate, 1), locate, [vehicle]
    )
