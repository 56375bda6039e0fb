"""Workbooks in Excel's XML. calamine reads the values. A scan before that finds how much memory
they will take, and what calamine omits: hidden rows, errors, formulas and number formats."""

import io
import posixpath
from collections import defaultdict
from collections.abc import Collection
from functools import cache
from zipfile import ZipFile

from dant.tables.files.workbooks import archive as zipped
from dant.tables.files.workbooks.archive import Attributes
from dant.tables.files.workbooks.sheet import (
    Sheet,
    Workbook,
    as_shown,
    changes_meaning,
    require_within_limits,
    shows_hours,
    shows_percent,
    wanted,
)
from dant.tables.values.cells import Uncalculated

# The built-in number formats for percentages, and for a date with a time.
_BUILT_IN = {"9": "0%", "10": "0.00%", "22": "m/d/yy h:mm"}


def read_xlsx(archive: ZipFile, data: bytes, name: str | None, beside: Collection[str]) -> Workbook:
    from python_calamine import CalamineWorkbook

    book = _Book(archive)
    sheets = wanted(book.sheets, name, beside)
    for member in archive.namelist():
        if "sharedstrings" in member.lower():
            zipped.require_few(archive, member, b"</si>")
    scans = [_Scan(book, sheet, sheets) for sheet in sheets]
    values = CalamineWorkbook.from_filelike(io.BytesIO(data))
    for sheet, scan in zip(sheets, scans, strict=True):
        if sheet.height:
            loaded = values.get_sheet_by_name(sheet.name, load_merged_cells=True)
            sheet.rows = loaded.to_python(skip_empty_area=False)
            sheet.merged = [(a[0], b[0], a[1]) for a, b in loaded.merged_cell_ranges or ()]
            scan.correct()
    return Workbook(sheets, [sheet.name for sheet in book.sheets])


def sheet_members(archive: ZipFile, name: str) -> tuple[str, list[str]]:
    """The archive's member with a sheet's cells, and those with its tables. Without a `name`, the
    sheet is the first that is visible."""
    book = _Book(archive)
    path = book.paths[wanted(book.sheets, name or None, ())[0].name]
    tables = (book.member(part) for kind, part in book.relations(path).values() if kind == "table")
    return book.member(path) or path, list(filter(None, tables))


class _Book:
    def __init__(self, archive: ZipFile) -> None:
        self.archive = archive
        self._members = {name.lower().replace("\\", "/"): name for name in archive.namelist()}
        parts = self.relations("")
        main = next((path for kind, path in parts.values() if kind == "officeDocument"), None)
        main = main or "xl/workbook.xml"
        parts, found = self.relations(main), self._elements(main)
        active = next((view.get("activeTab", "0") for view in found["workbookView"]), "0")
        self.sheets = [
            Sheet(entry["name"], entry.get("state", "visible") == "visible", str(at) == active)
            for at, entry in enumerate(found["sheet"])
        ]
        self.paths = {
            entry["name"]: parts.get(entry.get("id", ""), ("", ""))[1] for entry in found["sheet"]
        }
        # Programs that write formulas without calculating them set this flag, and store 0.
        self.stale = any(
            settings.get("fullCalcOnLoad") in ("1", "true") for settings in found["calcPr"]
        )
        styles = next((path for kind, path in parts.values() if kind == "styles"), "xl/styles.xml")
        self.formats = self._formats(styles)

    def member(self, path: str) -> str | None:
        return self._members.get(path.lower())

    def _elements(self, path: str) -> dict[str, list[Attributes]]:
        found: dict[str, list[Attributes]] = defaultdict(list)

        def visit(tag: str, given: Attributes) -> None:
            if tag == "cellXfs":
                found["xf"].clear()
            if tag in ("Relationship", "workbookView", "sheet", "calcPr", "numFmt", "xf"):
                found[tag].append(given)

        if member := self.member(path):
            zipped.elements(self.archive, member, visit)
        return found

    def relations(self, part: str) -> dict[str, tuple[str, str]]:
        """By id, the kind and the path of each part that `part` refers to."""
        folder, name = posixpath.split(part)
        found = {}
        for relation in self._elements(posixpath.join(folder, "_rels", f"{name}.rels"))[
            "Relationship"
        ]:
            target = relation.get("Target", "")
            path = posixpath.normpath(posixpath.join("/", folder, target))[1:]
            kind = relation.get("Type", "").rpartition("/")[2]
            found[relation.get("Id", "")] = kind, path if self.member(path) else target
        return found

    def _formats(self, path: str) -> dict[str, str]:
        """By style, the number formats that change what a value means."""
        found = self._elements(path)
        # The formats of conditional formatting come later, and may repeat an id.
        codes = {
            entry.get("numFmtId"): entry.get("formatCode", "") for entry in found["numFmt"][::-1]
        }
        ids = (style.get("numFmtId", "") for style in found["xf"])
        formats = {str(at): codes.get(id_) or _BUILT_IN.get(id_, "") for at, id_ in enumerate(ids)}
        return {
            style: code
            for style, code in formats.items()
            if changes_meaning(code)
            or shows_percent(code)
            or (shows_hours(code) and "d" in code.lower())
        }


@cache
def column_index(letters: str) -> int:
    return (
        sum((ord(letter) - 64) * 26**at for at, letter in enumerate(letters.upper()[::-1][:9])) - 1
    )


class _Scan:
    """Walks a sheet's XML, and stops as soon as the `opened` sheets are too large."""

    def __init__(self, book: _Book, sheet: Sheet, opened: list[Sheet]) -> None:
        self._book, self._sheet = book, sheet
        self._row = self._column = -1
        self._cell: Attributes = {}
        self._formatted: list[tuple[int, int, str]] = []
        # The type, formula and result of each cell with a formula or an error, by row and column.
        self._special: dict[tuple[int, int], dict[str, list[str]]] = {}
        self._parser = zipped.new_parser()
        self._parser.StartElementHandler = self._start
        member = book.member(book.paths[sheet.name])
        if member is None:
            # A sheet without a part, such as a macro, has no cells.
            if not book.paths[sheet.name]:
                return
            raise ValueError(f"the sheet {sheet.name!r} is missing")
        zipped.require_few(book.archive, member, b"</c>")
        with book.archive.open(member) as file:
            while piece := file.read(zipped.PIECE):
                self._parser.Parse(piece)
                require_within_limits(opened)

    def _start(self, tag: str, given: Attributes) -> None:
        sheet, tag = self._sheet, zipped.local(tag) if ":" in tag else tag
        if tag == "c":
            self._cell, self._column = given, self._column + 1
            if place := given.get("r"):
                letters = place.rstrip("0123456789")
                self._row, self._column = int(place[len(letters) :]) - 1, column_index(letters)
        elif tag in ("v", "is", "f"):
            if self._row >= sheet.height:
                sheet.height = self._row + 1
            if self._column >= sheet.width:
                sheet.width = self._column + 1
            place_ = self._row, self._column
            if tag == "f" or self._cell.get("t") == "e" or place_ in self._special:
                self._record(tag)
            if tag == "v" and (code := self._book.formats.get(self._cell.get("s", "0"))):
                self._formatted.append((*place_, code))
        elif tag == "row":
            self._row, self._column = int(given.get("r", self._row + 2)) - 1, -1
            if given.get("hidden") in ("1", "true"):
                sheet.hidden.append(range(self._row, self._row + 1))

    def _record(self, tag: str) -> None:
        """Keeps the text up to the element's end."""

        def end(_: str) -> None:
            self._parser.CharacterDataHandler = self._parser.EndElementHandler = None

        parts = self._special.setdefault(
            (self._row, self._column), {"t": [self._cell.get("t", "n")]}
        )
        self._parser.CharacterDataHandler = parts.setdefault(tag, []).append
        self._parser.EndElementHandler = end

    def correct(self) -> None:
        """Restores the errors, formulas without a result, and number formats that calamine
        omits."""
        sheet = self._sheet
        sheet.pad()
        for row_, column, code in self._formatted:
            sheet.rows[row_][column] = as_shown(sheet.rows[row_][column], code)
            if shows_percent(code):
                sheet.percentages.add((row_, column))
        special = {
            place: {name: "".join(texts) for name, texts in parts.items()}
            for place, parts in self._special.items()
        }
        calculated = {at for (_, at), cell in special.items() if cell.get("v", "") not in ("", "0")}
        for (row_, column), cell in special.items():
            result = cell.get("v", "")
            stored_zero = result == "0" and self._book.stale and column not in calculated
            if cell["t"] == "e":
                sheet.rows[row_][column] = result or "#N/A"
            elif stored_zero or not (
                result or "is" in cell or (cell["t"] == "str" and "v" in cell)
            ):
                sheet.rows[row_][column] = Uncalculated(f"={cell['f']}")
                sheet.has_uncalculated = True
