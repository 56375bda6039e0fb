"""Workbooks in OpenDocument's XML. calamine reads the values of all sheets at once. A scan before
that finds how much memory they will take, and what calamine omits."""

import datetime as dt
import io
import re
from collections.abc import Collection
from html import unescape
from typing import Any
from zipfile import ZipFile

from dant.tables.files.workbooks import archive as zipped
from dant.tables.files.workbooks.archive import Attributes
from dant.tables.files.workbooks.sheet import (
    Sheet,
    Workbook,
    as_shown,
    require_within_limits,
    wanted,
)
from dant.tables.values import units
from dant.tables.values.cells import Uncalculated

_CELLS = "table-cell", "covered-table-cell"
_ACTIVE = re.compile(r'name="ActiveTable"[^>]*>([^<]*)<')


def read_ods(archive: ZipFile, data: bytes, name: str | None, beside: Collection[str]) -> Workbook:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    zipped.require_few(archive, "content.xml", b"</table:table-cell>")
    scan = _Scan(archive)
    values = CalamineWorkbook.from_filelike(io.BytesIO(data))
    settings = archive.read("settings.xml") if "settings.xml" in archive.namelist() else b""
    active = _ACTIVE.search(settings.decode(errors="replace"))
    hidden = {
        metadata.name
        for metadata in values.sheets_metadata
        if metadata.visible != SheetVisibleEnum.Visible
    }
    for sheet in scan.sheets:
        sheet.visible = sheet.name not in hidden
        sheet.active = bool(active and unescape(active[1]) == sheet.name)
    sheets = wanted(scan.sheets, name, beside)
    for sheet in sheets:
        if sheet.height:
            loaded = values.get_sheet_by_name(sheet.name, load_merged_cells=False)
            sheet.rows = loaded.to_python(skip_empty_area=False)
            scan.correct(sheet)
    return Workbook(sheets, [sheet.name for sheet in scan.sheets])


class _Scan:
    def __init__(self, archive: ZipFile) -> None:
        self.sheets: list[Sheet] = []
        self._rows = self._columns = range(0)
        self._cell: Attributes = {}
        # The text that the open cell shows.
        self._texts: list[str] = []
        # By sheet: rows, columns, and an error, a formula or a number format for their cells.
        self._special: dict[str, list[tuple[range, range, str]]] = {}
        parser = zipped.new_parser()
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._texts.append
        with archive.open("content.xml") as file:
            while piece := file.read(zipped.PIECE):
                parser.Parse(piece)
                require_within_limits(self.sheets)

    def _start(self, tag: str, given: Attributes) -> None:
        tag = zipped.local(tag)
        if tag in _CELLS:
            repeats = int(given.get("table:number-columns-repeated", 1))
            self._cell, self._columns = given, _after(self._columns, repeats)
            if (span := int(given.get("table:number-rows-spanned", 1))) > 1:
                top = self._rows.start
                self.sheets[-1].merged.append((top, top + span - 1, self._columns.start))
        elif tag == "table-row":
            repeats = int(given.get("table:number-rows-repeated", 1))
            self._rows, self._columns = _after(self._rows, repeats), range(0)
            if given.get("table:visibility", "visible") != "visible":
                self.sheets[-1].hidden.append(self._rows)
        elif tag == "table":
            self.sheets.append(Sheet(given.get("table:name", "")))
            self._rows = range(0)
        if tag in (*_CELLS, "p"):
            self._texts.clear()

    def _end(self, tag: str) -> None:
        if zipped.local(tag) not in _CELLS:
            return
        cell, sheet, shown = self._cell, self.sheets[-1], "".join(self._texts).strip()
        valued = any(name.startswith("office:") for name in cell)
        if not (valued or shown or "table:formula" in cell):
            return
        sheet.height = max(sheet.height, self._rows.stop)
        sheet.width = max(sheet.width, self._columns.stop)
        special = ""
        if cell.get("calcext:value-type") == "error":
            special = shown if shown.startswith("#") else f"#{shown}"
        elif "table:formula" in cell and not (valued or shown):
            special = "=" + cell["table:formula"].partition("=")[2]
        elif cell.get("office:value-type") == "float" and re.fullmatch(r"0\d+", shown):
            special = "0" * len(shown)
        elif cell.get("office:value-type") == "float" and not shown[-1:].isdecimal():
            word = shown.lstrip("-0123456789., \u00a0")
            special = f'0"{word}"' if units.named(word) else ""
        elif cell.get("office:value-type") == "percentage":
            special = "0%"
        elif "office:date-value" in cell and ":" in shown:
            special = "d h:mm"
        elif "office:time-value" in cell:
            special = "time"
        if special:
            self._special.setdefault(sheet.name, []).append((self._rows, self._columns, special))

    def correct(self, sheet: Sheet) -> None:
        sheet.pad()
        for rows, columns, special in self._special.get(sheet.name, ()):
            sheet.has_uncalculated |= special.startswith("=")
            for row in rows:
                for column in columns:
                    sheet.rows[row][column] = _corrected(sheet.rows[row][column], special)
                    if special == "0%":
                        sheet.percentages.add((row, column))


def _after(before: range, repeats: int) -> range:
    return range(before.stop, before.stop + repeats)


def _corrected(value: Any, special: str) -> Any:
    if special.startswith("#"):
        return special
    if special.startswith("="):
        return Uncalculated(special)
    # calamine leaves a time of 24 hours or more as it is stored.
    if special == "time" and (long := re.fullmatch(r"PT(\d+)H(\d+)M([\d.]+)S", str(value))):
        return dt.timedelta(hours=int(long[1]), minutes=int(long[2]), seconds=float(long[3]))
    return as_shown(value, special)
