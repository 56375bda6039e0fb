import datetime as dt
import math
import re

import dant
import openpyxl
import pytest
import xlsxwriter
from samples import CLEAN, EXPECTED, facts, read_table
from workbooks import write_ods, write_xls, write_xlsx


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


HEADER = ["id", "lat", "lon", "from", "until"]
ROWS = [["depot", 52, 5], ["a", 52.1, 5], ["b", 52, 5.1]]


@pytest.fixture(params=[write_xlsx, write_xls, write_ods])
def write(request):
    return lambda sheets, active=0, hidden=(): request.param(sheets, active, hidden)


def test_cells_are_read_as_their_formats_show_them(write):
    rows = [
        ["id", "lat", "lon", "weight", "from", "until"],
        ["depot", 52, 5],
        [(7, "000"), 52.1, 5, (0.125, '0.000 "t"'), (0.75, "hh:mm"), (1.25, "hh:mm")],
    ]
    instance = dant.read(write({"Orders": rows}), capacity={"kg": 500}, strict=True)
    assert (instance.ids[1], instance.time_windows[1].tolist()) == ("007", [1080, 1800])
    assert (instance.demands[1], instance.fleet[0].capacity) == (0.125, 0.5)


def test_midnight_is_told_from_a_date_without_a_time(write):
    start = dt.datetime(2030, 5, 13, 18), "yyyy-mm-dd hh:mm"
    ends = (dt.datetime(2030, 5, 14), start[1]), (dt.date(2030, 5, 14), "yyyy-mm-dd")
    rows = [HEADER, ROWS[0], [*ROWS[1], start, ends[0]], [*ROWS[2], start, ends[1]]]
    assert dant.read(write({"Orders": rows})).time_windows[1:, 1].tolist() == [1440, 2880]


def test_hidden_rows_are_named(write):
    with pytest.warns(dant.InputWarning, match=r"1 hidden row .*: row 4 \('b'\); .*--sheet"):
        assert dant.read(write({"Orders": [HEADER, *ROWS]}, hidden=[3])).customers == 2


def test_of_several_fitting_sheets_the_active_one_is_read_and_the_others_named(write):
    sheets = {"Notes": [["name"], ["x"]], "Mon": [HEADER, *ROWS], "Tue": [HEADER, *ROWS[:2]]}
    path = write(sheets, active=2)
    with pytest.warns(dant.InputWarning, match="'Tue' is read, and not 'Mon', .* --sheet Tue"):
        assert dant.read(path).customers == 1
    assert dant.read(path, sheet="mon", strict=True).customers == 2
    with pytest.raises(dant.InputError, match="no sheet 'Wed'; there are 'Notes', 'Mon', 'Tue'"):
        dant.read(path, sheet="Wed")


def test_a_formula_that_was_never_calculated_is_refused_only_where_it_is_used():
    def book(heading, *results):
        with xlsxwriter.Workbook("book.xlsx") as workbook:
            sheet = workbook.add_worksheet()
            for at, row in enumerate([["id", "lat", "lon", heading], *ROWS]):
                sheet.write_row(at, 0, row)
            for at, result in enumerate(results, 2):
                sheet.write_formula(at, 3, "=2*B2", value=result)
        return "book.xlsx"

    with pytest.raises(dant.InputError, match=r"(?s)row 3, .*'=2\*B2' .* never calculated.*row 4"):
        dant.read(book("demand", 0, 0), capacity=9)
    assert dant.read(book("demand", 0, 4), capacity=9).demands.tolist() == [0, 0, 4]
    assert dant.read(book("note", 0, 0)).attributes["note"][1] == "=2*B2"


def test_text_that_calls_itself_a_workbook_is_read_or_named():
    assert facts(read_table(CLEAN.replace(",", "\t"), "export.xls")) == EXPECTED
    with pytest.raises(dant.InputError, match="this is a web page"):
        read_table("<html><table>", "export.xls")


@pytest.mark.parametrize("write", [write_xlsx, write_xls])
def test_a_unit_in_a_format_spoils_no_number(write):
    stop = ["a", (100, '0 "m"'), 0, (2400, '0.0,"t"'), (10 / 1440, '[m] "min"'), (90, '0 "min"')]
    rows = [["id", "x", "y", "weight (kg)", "service", "until"], ["depot", 0, 0], stop]
    day = dant.read(write({"Orders": rows}, 0, ()), capacity=3000, strict=True)
    assert (day.coordinates[1, 0], day.demands[1], day.time_windows[1, 1]) == (100, 2400, 90)
    assert day.service_times[1] == pytest.approx(10)
