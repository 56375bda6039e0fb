"""The columns of a table of stops that say who may serve a stop, when, and whether at all.

Sheets use such headings for other things too. A column whose cells do not fit, or that the fleet
gives no meaning, draws a warning and only travels through.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from dant.errors import InputError
from dant.model import limits
from dant.model.fleet import VehicleType
from dant.phrasing import listed, quoted
from dant.tables import cells
from dant.tables.table import Roles, Table

ROLES: Roles = {
    role: names.split()
    for role, names in {
        "release time": "releasetime release released releasedat goodsready",
        "set-up": "setup setuptime parkingtime",
        "prize": "prize reward",
        "priority": "priority prio",
        "optional": "optional",
        "required": "required mandatory",
        "one of": "oneof alternativegroup choicegroup",
        "skills": "skills skill requiredskills skillsrequired needs requires requirements",
        "vehicle": "vehicle vehicles vehicletype assignedvehicle allowedvehicles van truck",
    }.items()
}
_PRIORITIES = {"low": 0, "normal": 1, "medium": 1, "high": 2, "urgent": 3}


def read_terms(table: Table, order: Any, depots: int, doubts: list[str]) -> dict[str, Any]:
    """The arguments of `Instance` that do not depend on the fleet."""
    readers: dict[str, tuple[str, Callable[[], Sequence[Any]]]] = {
        "release time": ("release_times", lambda: table.durations("release time", 0.0)),
        "set-up": ("setup_times", lambda: table.durations("set-up", 0.0)),
        "prize": ("prizes", lambda: table.numbers("prize", 0.0)),
        "priority": ("priorities", lambda: table.parse("priority", _priority, 0)),
        "required": (
            "optional",
            lambda: np.logical_not(table.parse("required", cells.yes, True)).tolist(),
        ),
        "optional": ("optional", lambda: table.parse("optional", cells.yes, False)),
    }
    found: dict[str, Any] = {}
    for role, (argument, read) in readers.items():
        if role in table:
            try:
                found[argument] = np.array(read())[order]
                found[argument][:depots] = 0
            except InputError as error:
                doubts.append(f"{error}, so the column is not a constraint")
                del table.columns[role]
    groups, labels = defaultdict(list), table.texts("one of") if "one of" in table else []
    for node, row in enumerate(order[depots:].tolist() if labels else (), depots):
        groups[labels[row]].append(node)
    return found | {"groups": [group for label, group in groups.items() if label]}


def _priority(cell: Any) -> int:
    word = str(cell).lower()
    value = _PRIORITIES[word] if word in _PRIORITIES else cells.number(cell, ".")
    if not (0 <= value <= limits.PRIORITY and value == int(value)):
        raise cells.CellError(f"{quoted(cell)} is not a whole number from 0 to {limits.PRIORITY:,}")
    return int(value)


def read_ties(
    table: Table, order: Any, fleet: Sequence[VehicleType], names: Sequence[str], doubts: list[str]
) -> dict[str, Any]:
    """The arguments that do. `names` are those of the vehicle types in the fleet's table."""
    found: dict[str, Any] = {}

    def lists(role: str) -> list[list[str]]:
        texts = table.texts(role)
        return [cells.items(texts[row]) for row in order.tolist()]

    def pass_over(role: str, cause: str) -> None:
        heading = table.header[table.columns.pop(role)]
        doubts.append(f"the column {quoted(heading)} is not a constraint, as {cause} (--fleet)")

    if "skills" in table and any(skills := lists("skills")):
        # A sheet's skills match whatever their case.
        known = {skill.casefold(): skill for vehicle in fleet for skill in vehicle.skills}
        if known:
            found["skills"] = [
                [known.get(s.casefold(), s.casefold()) for s in own] for own in skills
            ]
        else:
            pass_over("skills", "no vehicle has any skill")
    if "vehicle" in table and any(wanted := lists("vehicle")):
        types = defaultdict(list)
        for index, name in enumerate(names):
            types[name.casefold()].append(index)
        unknown = [
            (at, n) for at, own in enumerate(wanted) for n in own if n.casefold() not in types
        ]
        if len(unknown) == sum(map(len, wanted)):
            pass_over("vehicle", "it names no vehicle of the fleet")
        elif unknown:
            cause = f"there is no vehicle {quoted(unknown[0][1])}; there are {listed(names)}"
            raise table.error(order[unknown[0][0]], "vehicle", cause)
        else:
            found["allowed_types"] = [
                [i for n in own for i in types[n.casefold()]] or None for own in wanted
            ]
    return found
