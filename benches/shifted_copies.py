"""Makes a large extract from copies of a small one, side by side."""

import re
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from random import Random
from typing import Any

import osmium
from osmium.osm import mutable

# Degrees from one copy to the next, in rows of ten. Liechtenstein fits with room to spare.
_SHIFT, _ROW = 0.5, 10
# The share of its streets' names that a copy has in common with the original.
_SHARED_STREETS = 0.3
_SYLLABLES = re.findall(
    r"\w+",
    "al bach ber brun dal eg fel gar hal hof is kel lan lin mar mos nau ober ram ried ros sal see"
    " stein tal tor ul wal wies zel",
)
_KIND = re.compile(r"(?i)^(im|am|in der|auf) |[ -]?(stra(ss|ß)e|str\.|weg|gasse?|platz|ring)$")


def write_copies(extract: Path, copies: int, target: Path) -> None:
    """The first copy keeps its names. The others have other towns and postcodes, and mostly other
    streets."""
    nodes, ways, relations = [], [], []
    element: Any
    for element in osmium.FileProcessor(extract):
        tags = dict(element.tags)
        if element.is_node():
            nodes.append((element.id, tags, element.lon, element.lat))
        elif element.is_way():
            ways.append((element.id, tags, [node.ref for node in element.nodes]))
        else:
            relations.append((element.id, tags, [(m.type, m.ref, m.role) for m in element.members]))
    ids = _NewIds(
        n=[node[0] for node in nodes], w=[way[0] for way in ways], r=[r[0] for r in relations]
    )
    with osmium.SimpleWriter(target) as writer:
        for copy in range(copies):
            north, east = (_SHIFT * steps for steps in divmod(copy, _ROW))
            for old, tags, lon, lat in nodes:
                new, place = ids.of("n", old, copy), (lon + east, lat + north)
                writer.add_node(mutable.Node(id=new, tags=_renamed(tags, copy), location=place))
        for copy in range(copies):
            for old, tags, refs in ways:
                new, line = ids.of("w", old, copy), [ids.of("n", ref, copy) for ref in refs]
                writer.add_way(mutable.Way(id=new, tags=_renamed(tags, copy), nodes=line))
        for copy in range(copies):
            for old, tags, members in relations:
                parts = [(kind, ids.of(kind, ref, copy), role) for kind, ref, role in members]
                new, tags = ids.of("r", old, copy), _renamed(tags, copy)
                writer.add_relation(mutable.Relation(id=new, tags=tags, members=parts))


class _NewIds:
    """Ids that rise through the copies. Objects that the extract lacks get one that none has."""

    def __init__(self, **old: list[int]) -> None:
        self._ranks = {
            kind: {id_: rank for rank, id_ in enumerate(ids, 2)} for kind, ids in old.items()
        }

    def of(self, kind: str, old: int, copy: int) -> int:
        ranks = self._ranks[kind]
        return copy * (len(ranks) + 1) + ranks.get(old, 1)


def _renamed(tags: Mapping[str, str], copy: int) -> dict[str, str]:
    if not copy or not tags or tags.get("admin_level") == "2":
        return dict(tags)
    new = {key: value for key, value in tags.items() if not re.search("name:|_name|is_in", key)}
    is_town = "place" in tags or "boundary" in tags
    for key in new.keys() & {"name", "addr:street", "addr:city"}:
        rename = _new_town if key == "addr:city" or (key == "name" and is_town) else _new_street
        new[key] = rename(new[key], copy)
    for key in new.keys() & {"addr:postcode", "postal_code"}:
        if new[key].strip().isdigit():
            new[key] = str(1000 + (int(new[key]) - 1000 + 83 * copy) % 9000)
    return new


@cache
def _new_name(name: str, copy: int) -> str:
    return "".join(Random(f"{name} {copy}").sample(_SYLLABLES, 3)).capitalize()


def _new_town(name: str, copy: int) -> str:
    """The last syllables stand for the copy, so that no two copies have a town of one name."""
    return _new_name(name, copy) + "".join(_SYLLABLES[at] for at in divmod(copy, len(_SYLLABLES)))


@cache
def _new_street(name: str, copy: int) -> str:
    if Random(f"{copy} {name}").random() < _SHARED_STREETS:
        return name
    stem = _KIND.sub("", name)
    return name.replace(stem, _new_name(stem, copy)) if stem else name
