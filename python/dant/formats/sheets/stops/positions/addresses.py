"""The columns of a table's addresses, and each row's address as one text."""

import re
from collections.abc import Sequence

from dant.addresses.lookup import Lookup
from dant.formats.sheets.stops.roles import (
    ADDRESS,
    ADDRESS_LINES,
    ADDRESS_PARTS,
    COUNTRY,
    HOUSE_NUMBER,
    POSTCODE,
    STATE,
    STREET,
    SUFFIX,
    TOWN,
    headings,
)
from dant.phrasing import quoted
from dant.tables import vocabulary
from dant.tables.columns import hints
from dant.tables.headings.table import Table
from dant.tables.values import cells

# The roles of which one makes an address. A town alone is found as a place.
SUFFICIENT_PARTS = ADDRESS, STREET, TOWN
# A whole number as programs write it in a column with gaps, such as 12.0.
_FLOAT = re.compile(r"\d+\.0+|\d(\.\d+)?[eE]\+\d\d?")


def has_address_columns(table: Table) -> bool:
    by_heading = any(role in table or table.candidates(role) for role in SUFFICIENT_PARTS)
    return by_heading or len(_by_cells(table)) == 1


def would_have_addresses(table: Table) -> bool:
    """Whether the table has addresses, also if a matrix has kept their headings from matching."""
    known = headings(by_address=True)
    found = (known.match(table.header[at]) for at in table.free_columns() if table.sample(at))
    return any(ADDRESS in roles or STREET in roles for roles in found) or has_address_columns(table)


def assign_addresses(table: Table) -> bool:
    """Gives the columns of addresses their roles. Returns whether there are any."""
    for role in ADDRESS_PARTS:
        if role not in (STATE, SUFFIX):
            table.take(role, lambda cell: "@" not in str(cell))
    if not (ADDRESS in table or STREET in table) and len(found := _by_cells(table)) == 1:
        table.columns[ADDRESS] = found[0]
    # "No" may be an id and "State" an order's status, so these must stand beside the others.
    _take_beside(table, HOUSE_NUMBER, (STREET, ADDRESS), _number_columns(table))
    _take_beside(table, SUFFIX, (HOUSE_NUMBER,), table.candidates(SUFFIX))
    _take_beside(table, STATE, (TOWN, POSTCODE, COUNTRY), table.candidates(STATE))
    return any(role in table for role in SUFFICIENT_PARTS)


def doubt_guess(table: Table, lookup: Lookup) -> list[str]:
    """Warns if the addresses are those of a column whose heading does not say so. Such a column is
    not sent to a server."""
    column = table.columns.get(ADDRESS)
    if column is None or ADDRESS in (*table.matches[column], *table.chosen.headings):
        return []
    name, way = quoted(table.names[column]), table.option(ADDRESS, column)
    if lookup.is_a_server:
        raise table.header_error(
            f"no heading names an address. The column {name} seems to hold them; to send it to the"
            f" geocoder, add {way}"
        )
    return [f"the column {name} is taken for the stops' addresses; confirm that with {way}"]


def rows_without_a_position(table: Table, axes: Sequence[str]) -> list[int]:
    columns = list(map(table.cells, axes))
    return [row for row in range(len(table)) if all(cells[row] == "" for cells in columns)]


def address_texts(table: Table) -> list[str]:
    """Each row's address, as "street number, postcode town, country", or else ""."""
    columns = [table.texts(role) for role in ADDRESS_PARTS]
    return [
        _joined(dict(zip(ADDRESS_PARTS, row, strict=True))) for row in zip(*columns, strict=True)
    ]


def _joined(parts: dict[str, str]) -> str:
    if not any(parts[role] for role in (*ADDRESS_LINES, STREET, TOWN)):
        return ""
    for role in HOUSE_NUMBER, SUFFIX, POSTCODE:
        if _FLOAT.fullmatch(parts[role]):
            parts[role] = cells.text(float(parts[role]))
    if parts[HOUSE_NUMBER] and (suffix := parts[SUFFIX].lstrip("-/ ")):
        parts[HOUSE_NUMBER] += "-" + suffix if suffix[0].isdecimal() else " " + suffix
    text = ""
    for group in (
        (ADDRESS,) if parts[STREET] else (ADDRESS, HOUSE_NUMBER),
        *((line,) for line in ADDRESS_LINES[1:]),
        (STREET, HOUSE_NUMBER) if parts[STREET] else (),
        (POSTCODE, TOWN),
        (STATE,),
        (COUNTRY,),
    ):
        line = ""
        for role in group:
            # Exports repeat a street in a further column, and a house number in the street's.
            if not (role == HOUSE_NUMBER and _has(line, parts[role])):
                line = f"{line} {parts[role]}".strip()
        if line and not (STREET in group and _has(text, line)):
            text = f"{text}, {line}" if text else line
    return " ".join(text.replace("\n", ", ").split())


def _has(text: str, part: str) -> bool:
    """Whether the text holds the words of the part."""
    whole, words = (" ".join(vocabulary.words_of(one)) for one in (text, part))
    return bool(words) and f" {words} " in f" {whole} "


def _by_cells(table: Table) -> list[int]:
    """The free columns whose cells mostly have a kind of street and a number, remarks aside."""
    from dant.addresses import spelling  # Deferred: most sheets have positions.

    def is_address(cell: object) -> bool:
        words = spelling.split(cells.text(cell)[:200])
        return any(word.names_a_kind for word in words) and any(word.is_number for word in words)

    free = (at for at in table.free_columns() if not hints.has_word(table.header[at], "remark"))
    return [at for at in free if table.sample(at) and table.fits(at, is_address)]


def _number_columns(table: Table) -> list[int]:
    """The columns headed only "No" or the like, but for the first column, which has ids."""
    numbers = vocabulary.names("stops", "bare number")
    return [
        at for at in table.free_columns() if at and vocabulary.joined(table.header[at]) in numbers
    ]


def _take_beside(table: Table, role: str, neighbours: tuple[str, ...], columns: list[int]) -> None:
    beside = [table.columns[other] for other in neighbours if other in table]
    found = [at for at in columns if at - 1 in beside] or [at for at in columns if at + 1 in beside]
    if found and role not in table:
        table.columns[role] = found[0]
