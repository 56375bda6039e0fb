"""Which format a text file has, by its contents."""

import re
from collections.abc import Sequence
from pathlib import Path

from dant.formats.draft import TABLE, Draft
from dant.formats.vrplib.cordeau import is_cordeau, read_cordeau
from dant.formats.vrplib.instance import read_vrplib
from dant.formats.vrplib.li_lim import is_li_lim, read_li_lim
from dant.formats.vrplib.nodes import require_dimension
from dant.formats.vrplib.solomon import is_solomon, read_solomon
from dant.tables.files import sizes
from dant.tables.files.grids import Opener
from dant.tables.limits import FILE_BYTES, require_json_problem

_VRPLIB = re.compile(r'^[\s"]*(DIMENSION\s*:|\w+_SECTION\b)', re.MULTILINE | re.IGNORECASE)
_DIMENSION = re.compile(r'^[ \t"]*DIMENSION[ \t]*:[ \t]*(\d{1,30})\s', re.MULTILINE | re.IGNORECASE)
_JSON = re.compile(r"\s*\{")


def read_text_instance(
    path: Path, depots: Sequence[str], speed: float | None, roads: object, opener: Opener
) -> Draft | str:
    """Reads a text file of any format. Returns the text itself if the file can only be a table."""
    text, doubts = opener.text(path, _size_limit(path)), opener.doubts
    if _JSON.match(text):
        from dant.formats.vroom import schema  # Deferred, like its library.
        from dant.formats.vroom.problem import read_vroom

        found: list[str] = []
        problem = schema.parse(text, found)
        doubts.extend(f"{path}: {doubt}" for doubt in (*found, *schema.doubts_of_options(problem)))
        return read_vroom(problem, str(path), speed, roads, doubts)
    if is_solomon(text):
        return read_solomon(text, path, depots, doubts)
    if is_li_lim(text):
        return read_li_lim(text, path, depots)
    if is_cordeau(text):
        return read_cordeau(text, path, depots)
    if path.suffix.lower() == ".vrp" or _VRPLIB.search(text):
        return read_vrplib(text, path, depots, doubts)
    if not path.is_file():
        sizes.require_within_limits(text.encode(errors="replace"), TABLE)
    return text


def _size_limit(path: Path) -> sizes.SizeLimit | None:
    """The size limit for the format that the file's start shows, or None if nothing is left to
    count. Refuses a file whose start already shows it to be too large."""
    head = sizes.head(path)
    if _JSON.match(head):
        require_json_problem(path.stat().st_size)
        return None
    if is_solomon(head) or is_li_lim(head) or is_cordeau(head):
        above = re.search(r"(?m)^\s*\d+([ \t,;]+[-\d.]+){5}", head)
        titles = re.findall(r"(?m)^.*\w", head[: above.start() if above else 0])
        # Cordeau's first lines give the size, which its reader checks.
        lines = 2 * TABLE.lines if is_cordeau(head) else TABLE.lines - 1 + len(titles)
        return TABLE._replace(lines=lines)
    has_matrix = "EDGE_WEIGHT_SECTION" in head.upper()
    if stated := _DIMENSION.search(head):
        require_dimension(int(stated[1]), matrix=has_matrix)
    if not head or has_matrix or "EXPLICIT" in head.upper():
        return None
    if path.suffix.lower() == ".vrp" or _VRPLIB.search(head):
        return TABLE._replace(heading=b"_SECTION", cells=FILE_BYTES)
    return TABLE
