"""An .xlsx workbook with cells spliced into one sheet's XML. All else stays as it is, whereas a
library that saves the workbook anew would drop its pictures and the results of its formulas."""

import io
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple
from xml.sax.saxutils import escape
from zipfile import ZIP_DEFLATED, ZipFile

from xlsxwriter.utility import xl_col_to_name

from dant.formats.locating.edits import Edits, Value
from dant.tables.files.workbooks import archive as zipped
from dant.tables.files.workbooks.archive import Attributes
from dant.tables.files.workbooks.xlsx import column_index, sheet_members

# The range of the sheet, of a filter or of a table: the first row, the last column, the last row.
_RANGE = re.compile(
    rb'(<(?:\w+:)?(dimension|autoFilter|table)\b[^>]*?\sref="[A-Z]+(\d+)'
    rb'(?::(?=[A-Z]))?)([A-Z]*)(\d*)"'
)


class _Cell(NamedTuple):
    # The offset of its start tag.
    start: int
    style: str


@dataclass
class _Row:
    start: int
    # The namespace's prefix with its colon, or "".
    prefix: str
    # By column, in the order of the file. Each reaches up to the next, and the last up to `end`.
    cells: dict[int, _Cell] = field(default_factory=dict)
    end: int = 0


class SplicedWorkbook:
    """`sheet` is empty for the only sheet that is visible."""

    def __init__(self, data: bytes, sheet: str) -> None:
        self._archive = zipped.open_archive(data)
        self._member, self._tables = sheet_members(self._archive, sheet)
        self._xml = self._archive.read(self._member)
        self._rows: dict[int, _Row] = {}
        self._formulas: set[tuple[int, int]] = set()
        self._number, self._column, self._row = 0, -1, _Row(0, "")
        self._parser = zipped.new_parser()
        self._parser.StartElementHandler, self._parser.EndElementHandler = self._start, self._end
        self._parser.Parse(self._xml, True)

    def can_take(self, edits: Edits) -> bool:
        """False for XML in UTF-16, and if a formula is in the way: other parts refer to it."""
        return b"\0" not in self._xml[:4] and all(
            number in self._rows and self._formulas.isdisjoint((number, at) for at in changes)
            for number, changes in edits.cells.items()
        )

    def write(self, edits: Edits) -> bytes:
        changed = {self._member: _widened(b"".join(self._pieces(edits)), edits)}
        changed |= {name: _widened_table(self._archive.read(name), edits) for name in self._tables}
        content = io.BytesIO()
        with ZipFile(content, "w", ZIP_DEFLATED) as archive:
            for name in dict.fromkeys(self._archive.namelist()):
                archive.writestr(name, changed.get(name) or self._archive.read(name))
        return content.getvalue()

    def _start(self, tag: str, given: Attributes) -> None:
        name, offset = zipped.local(tag), self._parser.CurrentByteIndex
        if name == "c":
            letters = given.get("r", "").rstrip("0123456789")
            self._column = column_index(letters) if letters else self._column + 1
            self._row.cells[self._column] = _Cell(offset, given.get("s", ""))
        elif name == "f":
            self._formulas.add((self._number, self._column))
        elif name == "row":
            self._number, self._column = int(given.get("r", self._number + 1)), -1
            self._row = self._rows[self._number] = _Row(offset, tag.removesuffix(name))

    def _end(self, tag: str) -> None:
        if tag == f"{self._row.prefix}row":
            self._row.end = self._parser.CurrentByteIndex
        elif zipped.local(tag) == "sheetData":
            # What follows has rows and formulas of other kinds.
            self._parser.StartElementHandler = self._parser.EndElementHandler = None

    def _pieces(self, edits: Edits) -> Iterator[bytes]:
        done = 0
        for number, row in self._rows.items():
            if number in edits.cells and row.cells:
                yield self._xml[done : row.start]
                yield from self._edited(number, row, edits.cells[number], number == edits.header)
                done = row.end
        yield self._xml[done:]

    def _edited(
        self, number: int, row: _Row, changes: Mapping[int, Value], is_header: bool
    ) -> Iterator[bytes]:
        starts = [cell.start for cell in row.cells.values()]
        ends = zip(row.cells, starts, [*starts[1:], row.end], strict=True)
        pieces = {column: self._xml[start:end] for column, start, end in ends}
        for column, value in changes.items():
            # A new heading looks like the one before it.
            model = max((at for at in row.cells if at < min(changes)), default=-1)
            like = row.cells.get(model if is_header else column)
            if value != "":
                pieces[column] = _cell(
                    row.prefix, number, column, value, like.style if like else ""
                )
        # The attribute only hints at the row's width.
        yield re.sub(rb'\sspans="[^"]*"', b"", self._xml[row.start : starts[0]])
        yield from (pieces[column] for column in sorted(pieces))


def _cell(prefix: str, number: int, column: int, value: Value, style: str) -> bytes:
    start = f'<{prefix}c r="{xl_col_to_name(column)}{number}"' + f' s="{style}"' * style.isdecimal()
    if isinstance(value, str):
        text = f"<{prefix}is><{prefix}t>{escape(value)}</{prefix}t></{prefix}is>"
        return f'{start} t="inlineStr">{text}</{prefix}c>'.encode()
    return f"{start}><{prefix}v>{value!r}</{prefix}v></{prefix}c>".encode()


def _widened(xml: bytes, edits: Edits) -> bytes:
    """Takes the added columns into the ranges that end beside them. A filter that left them out
    would sort the rows away from their positions."""

    def widen(found: re.Match[bytes]) -> bytes:
        head, tag, first_row, last_column, last_row = found.groups()
        if not (edits.added and last_column):
            return found[0]
        last = column_index(last_column.decode())
        is_beside = int(first_row) == edits.header and last == edits.added.start - 1
        if is_beside or tag == b"dimension":
            last = max(last, edits.added[-1])
        return head + str(xl_col_to_name(last)).encode() + last_row + b'"'

    return _RANGE.sub(widen, xml)


def _widened_table(xml: bytes, edits: Edits) -> bytes:
    """A table's part, which also lists the columns."""
    widened = _widened(xml, edits)
    listing = re.search(
        rb'<(\w+:)?tableColumns count="(\d+)">(.*)(?=</(\w+:)?tableColumns>)', widened, re.S
    )
    if widened == xml or not listing:
        return xml
    prefix, names = (listing[1] or b"").decode(), edits.cells[edits.header]
    first_id = max(map(int, re.findall(rb'\sid="(\d+)"', listing[3])), default=0) + 1
    added = "".join(
        f'<{prefix}tableColumn id="{id_}" name="{names[column]}"/>'
        for id_, column in enumerate(edits.added, first_id)
    )
    start = f'<{prefix}tableColumns count="{int(listing[2]) + len(edits.added)}">'
    parts = widened[: listing.start()], start.encode(), listing[3], added.encode()
    return b"".join([*parts, widened[listing.end() :]])
