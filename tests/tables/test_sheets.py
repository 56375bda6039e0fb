import datetime as dt
import math
import re
import zipfile

import dant
import openpyxl
import pytest
from samples import CLEAN, EXPECTED, facts


def test_a_workbook_with_a_title_and_real_times_reads_alike():
    book = openpyxl.Workbook()
    book.active.append(["Nothing here"])
    sheet = book.create_sheet("Orders")
    for row in (
        ["Monday's orders"],
        [],
        CLEAN.split("\n")[0].split(","),
        ["depot", 47.37, 8.54, None, None, dt.time(7), dt.time(18)],
        ["007", 47.39, 8.51, 4.5, 10, dt.time(8), "12:00", "Müller"],
        ["Café", 47.35, 8.58, 6, dt.time(0, 5), dt.time(9, 30), dt.time(15), "ring twice"],
    ):
        sheet.append(row)
    book.save("stops.xlsx")
    assert facts(dant.read("stops.xlsx", capacity=10)) == EXPECTED


def book_with(until):
    book = openpyxl.Workbook()
    for row in ["id", "x", "y", "until"], ["depot", 0, 0], ["a", 1, 1, until], ["b", 2, 2]:
        book.active.append(row)
    return book


@pytest.mark.parametrize("cell", ["#N/A", "=B3*60"])
def test_an_error_or_a_formula_without_a_result_is_not_an_empty_cell(cell):
    book_with(cell).save("stops.xlsx")
    with pytest.raises(dant.InputError, match=f"row 3, column 'until': '{re.escape(cell)}' is not"):
        dant.read("stops.xlsx")


def test_a_merged_cell_holds_for_all_its_rows():
    book = book_with(60)
    book.active.merge_cells("D3:D4")
    book.save("stops.xlsx")
    assert dant.read("stops.xlsx").time_windows[:, 1].tolist() == [math.inf, 60, 60]


def test_workbooks_that_would_exhaust_memory_are_refused():
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD1000000"] = "id", 1
    book.save("sparse.xlsx")
    with pytest.raises(dant.InputError, match="stray cell"):
        dant.read("sparse.xlsx")
    with (
        zipfile.ZipFile("bomb.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/sharedStrings.xml", "w") as member,
    ):
        for _ in range(513):
            member.write(bytes(1 << 20))
    with pytest.raises(dant.InputError, match="unpacks to 513 MiB"):
        dant.read("bomb.xlsx")
