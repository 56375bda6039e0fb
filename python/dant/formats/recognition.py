"""Which format a text file or a mapping has, by its contents."""

import re
import sys
from collections.abc import Mapping, Sequence, Sized
from typing import Any

from dant.formats.draft import TABLE, Draft
from dant.formats.vrplib.cordeau import is_cordeau, read_cordeau
from dant.formats.vrplib.instance import read_vrplib
from dant.formats.vrplib.li_lim import is_li_lim, read_li_lim
from dant.formats.vrplib.nodes import require_dimension
from dant.formats.vrplib.solomon import is_solomon, read_solomon
from dant.tables.files import sizes
from dant.tables.files.opener import Opener
from dant.tables.files.sources import File
from dant.tables.limits import FILE_BYTES, JSON_PROBLEM_BYTES, require_json_problem

# The indent holds no line feed, or a run of empty lines would take quadratic time.
_VRPLIB = re.compile(r'^(?:[^\S\n]|")*+(DIMENSION\s*:|\w+_SECTION\b)', re.MULTILINE | re.IGNORECASE)
_DIMENSION = re.compile(r'^[ \t"]*DIMENSION[ \t]*:[ \t]*(\d{1,30})\s', re.MULTILINE | re.IGNORECASE)
# A problem of VROOM's. Comments or a Markdown fence before it, and a list around it, are let
# through to its parser, which says what is wrong with them.
_JSON = re.compile(r"\s*+(?:(?://.*|#.*|```.*|/\*(?s:.*?)\*/)\s*+)*+(?:\[\s*+)?\{")
_VROOM_LISTS = "vehicles", "jobs", "shipments"
_VROOM_KEYS = {*_VROOM_LISTS, "matrices", "matrix", "options"}


def is_vroom(value: object) -> bool:
    """Whether `value` is a problem of VROOM's, parsed or as a mapping. A mapping of columns may
    have the same keys, but has others too, or no objects in its lists."""
    # The parser is slow to import, and nothing can have been parsed before it is loaded. Another
    # thread may be in the middle of loading it.
    schema = sys.modules.get("dant.formats.vroom.schema")
    if isinstance(value, getattr(schema, "Problem", ())):
        return True
    if not isinstance(value, Mapping) or value.keys().isdisjoint(_VROOM_LISTS):
        return False
    lengths = {len(entry) if isinstance(entry, Sized) else 0 for entry in value.values()}
    are_columns = len(lengths) == 1 and lengths != {0}
    has_objects = any(
        isinstance(entries, list | tuple) and entries and isinstance(entries[0], Mapping)
        for entries in map(value.get, _VROOM_LISTS)
    )
    if value.keys() <= _VROOM_KEYS:
        return has_objects or not are_columns
    return has_objects and not are_columns


def read_vroom_problem(
    given: Any, label: str, speed: float | None, roads: object, doubts: list[str]
) -> Draft:
    """Reads a text, a mapping or a parsed problem. Whoever has parsed one follows its `options`."""
    from dant.formats.vroom import schema  # Deferred, like its library.
    from dant.formats.vroom.problem import read_vroom

    if not isinstance(given, schema.Problem):
        found: list[str] = []
        given = (
            schema.parse(given, found) if isinstance(given, str) else schema.convert(given, found)
        )
        found += schema.doubts_of_options(given)
        doubts.extend(f"{label}: {doubt}" if label else doubt for doubt in found)
    return read_vroom(given, label, speed, roads, doubts)


def read_text_instance(
    file: File, depots: Sequence[str], speed: float | None, roads: object, opener: Opener
) -> Draft | str:
    """Reads a text file of any format. Returns the text itself if the file can only be a table."""
    text, label, doubts = opener.text(file, _size_limit(file)), file.label, opener.doubts
    if _JSON.match(text):
        return read_vroom_problem(text, label, speed, roads, doubts)
    if is_solomon(text):
        return read_solomon(text, label, depots, doubts)
    if is_li_lim(text):
        return read_li_lim(text, label, depots)
    if is_cordeau(text):
        return read_cordeau(text, label, depots)
    if file.suffix == ".vrp" or _VRPLIB.search(text):
        return read_vrplib(text, label, depots, doubts)
    return text


def _size_limit(file: File) -> sizes.SizeLimit | None:
    """The size limit for the format that the file's start shows, or None if nothing is left to
    count. Refuses a file whose start already shows it to be too large."""
    head = file.head()
    if _JSON.match(head):
        require_json_problem(file.size(JSON_PROBLEM_BYTES))
        return None
    if is_solomon(head) or is_li_lim(head) or is_cordeau(head):
        above = re.search(r"(?m)^[^\S\n]*\d+([ \t,;]+[-\d.]+){5}", head)
        titles = re.findall(r"(?m)^.*\w", head[: above.start() if above else 0])
        # Cordeau's first lines give the size, which its reader checks.
        lines = 2 * TABLE.lines if is_cordeau(head) else TABLE.lines - 1 + len(titles)
        return TABLE._replace(lines=lines)
    has_matrix = "EDGE_WEIGHT_SECTION" in head.upper()
    if stated := _DIMENSION.search(head):
        require_dimension(int(stated[1]), matrix=has_matrix)
    if not head or has_matrix or "EXPLICIT" in head.upper():
        return None
    if file.suffix == ".vrp" or _VRPLIB.search(head):
        return TABLE._replace(heading=b"_SECTION", cells=FILE_BYTES)
    return TABLE
