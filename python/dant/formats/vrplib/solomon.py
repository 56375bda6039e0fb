"""Solomon's format for instances with time windows."""

import re
from collections.abc import Sequence
from pathlib import Path

from dant.errors import InputError
from dant.formats.draft import Draft
from dant.formats.vrplib.sections import Section
from dant.model.fleet import VehicleType

_FLEET = re.compile(r"^[^\w\n]*NUMBER[^\w\n]+CAPACITY.*", re.MULTILINE | re.IGNORECASE)
_CUSTOMERS = re.compile(r"^[^\w\n]*CUST.*XCOORD.*", re.MULTILINE | re.IGNORECASE)
_COLUMNS = 7


def is_solomon(text: str) -> bool:
    return _CUSTOMERS.search(text, 0, 4096) is not None


def read_solomon(text: str, label: str, depots: Sequence[str], doubts: list[str]) -> Draft:
    heading = _CUSTOMERS.search(text)
    fleet_heading = heading and _FLEET.search(text, 0, heading.start())
    if not heading or not fleet_heading:
        raise InputError("there is no NUMBER and CAPACITY line above the customers")
    end = text[: heading.end()].upper().find("CUST", fleet_heading.end())
    fleet = Section("VEHICLE", text, fleet_heading.end(), end)
    count, capacity = fleet.rows(1, 2)[0].tolist()
    try:
        vehicle = VehicleType(capacity, count=int(count) if count.is_integer() else count)
    except InputError as error:
        raise fleet.error(str(error), 0) from None

    customers = Section("CUSTOMER", text, heading.end(), len(text))
    rows = customers.rows(None, _COLUMNS)
    if len(rows) == 0:
        raise customers.error("there is no row for the depot; is the file truncated?")
    if not text[-1].isspace() and len(rows) > 2 and rows[-1, -1] < rows[1:-1, -1].min():
        doubts.append(
            f"{label} ends without a line break, in a short service time; is it truncated?"
        )
    numbers = rows[:, 0].tolist()
    for row, number in enumerate(numbers):
        if not number.is_integer():
            raise customers.error(f"{number:g} is not a customer's number", row * _COLUMNS)
    if set(depots) - {str(int(numbers[0]))}:
        raise InputError("in Solomon's format the depot is always the first row")
    arguments = {
        "name": Path(label).stem,
        "ids": list(map(int, numbers)),
        "coordinates": rows[:, 1:3],
        "demands": rows[:, 3],
        "time_windows": rows[:, 4:6],
        "service_times": rows[:, 6],
    }
    return Draft(
        arguments, lambda field, node: str(customers.error(field, node * _COLUMNS)), [vehicle]
    )
