"""Small workbooks in each format."""

import datetime as dt
import zipfile

import xlsxwriter
import xlwt


def write_xlsx(sheets, active, hidden):
    """Each cell is a value, or a value and its number format."""
    with xlsxwriter.Workbook("book.xlsx") as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for row, column, value, code in cells_of(rows):
                sheet.write(row, column, value, code and book.add_format({"num_format": code}))
            for row in hidden:
                sheet.set_row(row, options={"hidden": True})
        book.worksheets()[active].activate()
    return "book.xlsx"


def write_xls(sheets, active, hidden):
    book = xlwt.Workbook()
    for at, (name, rows) in enumerate(sheets.items()):
        sheet = book.add_sheet(name)
        sheet.sheet_visible = at == active
        for row, column, value, code in cells_of(rows):
            sheet.write(row, column, value, xlwt.easyxf(num_format_str=code or "General"))
        for row in hidden:
            sheet.row(row).hidden = True
    book.save("book.xls")
    return "book.xls"


def write_ods(sheets, active, hidden):
    def cell(given):
        value, code = given if isinstance(given, tuple) else (given, "")
        kind, key, shown = "float", "value", value
        if isinstance(value, str):
            kind, key = "string", "string-value"
        elif isinstance(value, dt.date):
            kind, key, shown = (
                "date",
                "date-value",
                value.strftime("%F %R" if "h" in code else "%F"),
            )
            value = value.isoformat()
        elif code == "hh:mm":
            kind, key, value = "time", "time-value", f"PT{value * 24:.0f}H00M00S"
        elif code:
            shown = f"{value:03}" if code == "000" else f"{value} t"
        typed = f'office:value-type="{kind}" office:{key}="{value}"'
        return f"<table:table-cell {typed}><text:p>{shown}</text:p></table:table-cell>"

    tables = ""
    for name, rows in sheets.items():
        tables += f'<table:table table:name="{name}">'
        for at, row in enumerate(rows):
            shown = ' table:visibility="filter"' * (at in hidden)
            tables += f"<table:table-row{shown}>{''.join(map(cell, row))}</table:table-row>"
        tables += "</table:table>"
    return ods("book.ods", tables, list(sheets)[active])


def cells_of(rows):
    for at, row in enumerate(rows):
        for column, cell in enumerate(row):
            yield at, column, *(cell if isinstance(cell, tuple) else (cell, None))


def ods(name, tables, active=""):
    """A workbook in OpenDocument's format, from the XML of its tables."""
    prefixes = (
        f'xmlns:{prefix}="urn:oasis:names:tc:opendocument:xmlns:{prefix}:1.0"'
        for prefix in ("office", "table", "text")
    )
    body = f"<office:body><office:spreadsheet>{tables}</office:spreadsheet></office:body>"
    with zipfile.ZipFile(name, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr("settings.xml", f'<item name="ActiveTable">{active}</item>')
        archive.writestr(
            "content.xml",
            f"<office:document-content {' '.join(prefixes)}>{body}</office:document-content>",
        )
    return name
