"""The cells of a workbook's visible sheets, as a person sees them."""

import io
import re
import zipfile
from pathlib import Path
from typing import IO, Any

from dant.errors import InputError, Signalled
from dant.tables import limits
from dant.tables.text import read_bytes

# The reader takes both for empty cells: an error such as #N/A, and a formula without a result.
_ERROR = re.compile(rb'(<c [^<>]{0,200})t="e"')
_UNCALCULATED = re.compile(
    rb'<c (r="\w+")(?: s="\d+"| t="n"){0,2}><f[^<>]{0,200}>([^<>]*)</f>(?:<v ?/>|<v></v>)?</c>'
)


def read_sheets(path: Path) -> dict[str, list[list[Any]]]:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    data = read_bytes(path)
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        _require_modest(archive)
        book = CalamineWorkbook.from_filelike(_with_faults_as_text(archive) or io.BytesIO(data))
        names = [s.name for s in book.sheets_metadata if s.visible == SheetVisibleEnum.Visible]
        return {name: _rows(book.get_sheet_by_name(name)) for name in names}
    except (InputError, KeyboardInterrupt, MemoryError, Signalled):
        raise
    # Among the rest is the reader's own panic, which is not an Exception.
    except BaseException as error:
        raise InputError(
            f"this is not a readable workbook: it is damaged, truncated or protected ({error})"
        ) from None


def _rows(sheet: Any) -> list[list[Any]]:
    """A cell that is merged over several rows holds for each of them that has any other value."""
    rows: list[list[Any]] = sheet.to_python(skip_empty_area=False)
    for (top, column), (bottom, _) in sheet.merged_cell_ranges or ():
        for row in rows[top + 1 : bottom + 1]:
            if column < len(row) and row.count("") < len(row):
                row[column] = rows[top][column]
    return rows


def _sheet_files(archive: zipfile.ZipFile) -> list[str]:
    return [n for n in archive.namelist() if "sheet" in n.lower() and n.lower().endswith(".xml")]


def _with_faults_as_text(archive: zipfile.ZipFile) -> io.BytesIO | None:
    """A copy in which such cells hold their error or their formula; None if there are none."""
    changed = {}
    for name in _sheet_files(archive):
        xml = shown = archive.read(name)
        if b't="e"' in xml:
            shown = _ERROR.sub(rb'\1t="str"', shown)
        if b"</f>" in xml:
            shown = _UNCALCULATED.sub(rb'<c \1 t="str"><v>=\2</v></c>', shown)
        if shown != xml:
            changed[name] = shown
    if not changed:
        return None
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as copy:
        for name in archive.namelist():
            copy.writestr(name, changed.get(name) or archive.read(name))
    content.seek(0)
    return content


def _require_modest(archive: zipfile.ZipFile) -> None:
    unpacked = sum(member.file_size for member in archive.infolist())
    if unpacked > limits.WORKBOOK_BYTES:
        raise InputError(
            f"the workbook unpacks to {unpacked >> 20:,} MiB, above the limit of"
            f" {limits.WORKBOOK_BYTES >> 20} MiB; save the sheet as CSV"
        )
    for name in _sheet_files(archive):
        rows, columns = _extent(archive.open(name))
        if rows * columns > limits.WORKBOOK_CELLS:
            raise InputError(
                f"a sheet spans {rows:,} rows and {columns:,} columns, above the limit of"
                f" {limits.WORKBOOK_CELLS:,} cells; is there a stray cell far from the table?"
            )


def _extent(sheet: IO[bytes]) -> tuple[int, int]:
    """The last row and column with a value. The reader allocates the whole rectangle."""
    rows, letters, tail = 0, b"", b""
    while chunk := sheet.read(1 << 22):
        cells = re.findall(rb""" r=["']([A-Za-z]{1,9})(\d{1,18})["'][^<>/]{0,200}>""", tail + chunk)
        rows = max([rows, *(int(row) for _, row in cells)])
        letters = max(
            {letters, *(column.upper() for column, _ in cells)}, key=lambda c: (len(c), c)
        )
        tail = chunk[-256:]
    return rows, sum((letter - 64) * 26**power for power, letter in enumerate(letters[::-1]))
