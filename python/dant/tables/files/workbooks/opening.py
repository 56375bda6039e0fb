"""A workbook's sheets, by the format that its first bytes show."""

from collections.abc import Collection

from dant.errors import InputError, Signalled
from dant.tables.files.workbooks.sheet import Sheet, Workbook

_ZIP, _COMPOUND = b"PK\3\4", b"\xd0\xcf\x11\xe0"


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _COMPOUND))


def read_sheets(data: bytes, name: str | None, beside: Collection[str] = ()) -> Workbook:
    """Reads the sheets that are `wanted`."""
    try:
        book = _read(data, name, beside)
    except (InputError, KeyboardInterrupt, MemoryError, Signalled):
        raise
    # This also catches a Rust panic in calamine, which is not an Exception.
    except BaseException as error:
        raise InputError(
            f"this is not a readable workbook: it is damaged, truncated or protected ({error})"
        ) from None
    for sheet in book.sheets:
        _fill(sheet)
    return book


def _read(data: bytes, name: str | None, beside: Collection[str]) -> Workbook:
    """Imports only the module of the workbook's format, since each loads a library."""
    if data.startswith(_COMPOUND):
        from dant.tables.files.workbooks.xls import read_xls

        return read_xls(data, name, beside)
    from dant.tables.files.workbooks import archive, ods, xlsx

    zipped = archive.open_archive(data)
    read = ods.read_ods if "content.xml" in zipped.namelist() else xlsx.read_xlsx
    return read(zipped, data, name, beside)


def _fill(sheet: Sheet) -> None:
    """Copies a cell that is merged over several rows into each of them that has another value."""
    rows = sheet.rows
    sheet.pad()
    for top, bottom, column in sheet.merged:
        for row in rows[top + 1 : bottom + 1]:
            if column < len(row) and row.count("") < len(row):
                row[column] = rows[top][column]
