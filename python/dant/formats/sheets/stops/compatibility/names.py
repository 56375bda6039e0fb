"""Lists of skills, vehicles and drivers in a cell, and how they match the fleet's names."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import Any

from dant.tables import vocabulary
from dant.tables.values import cells


def names_in(cell: Any, known: Collection[str] = ()) -> list[str]:
    """The items of a list. One such as "Ann/Bob" or "gas and oil" is parted too, if that gives only
    `known` names, which are as `loosely` writes them."""
    found = []
    for item in cells.items(cells.text(cell)):
        parts = [item]
        if known and loosely(item) not in known:
            for joint in rf"[/+&]| {vocabulary.pattern('and')} ", " ":
                split = [part for piece in re.split(joint, item) if (part := piece.strip())]
                if split and all(loosely(part) in known for part in split):
                    parts = split
                    break
        found += parts
    return [item for item in found if not cells.says(item, "blank")]


def loosely(name: str) -> str:
    return re.sub(r"[\s_-]", "", unicodedata.normalize("NFC", name).casefold())


def types_by_name(names: Sequence[Sequence[str]]) -> dict[str, set[int]]:
    """From each vehicle type's names, the types that go by each name, as `loosely` writes it."""
    types: dict[str, set[int]] = defaultdict(set)
    for index, aliases in enumerate(names):
        for name in aliases:
            types[loosely(name)].add(index)
    return types
