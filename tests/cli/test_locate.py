"""`dant locate`."""

import csv
import datetime as dt
import io
import re
import warnings
import zipfile
from pathlib import Path

import dant
import numpy as np
import openpyxl
import pytest
import xlsxwriter
from address_maps import two_towns
from commands import run
from dant.cli.app import app
from dant.report.doubtful import doubtful
from geocoders import Entry, MockGeocoder, houses
from typer.testing import CliRunner
from workbooks import write_ods, write_xls

HOUSES = [f"Mühlweg {number}, Aubach" for number in (1, 2, 3)]
POSITIONS = ["47.100977", "9.515625"], ["47.101953", "9.531250"], ["47.102930", "9.500000"]
HEADER = ["id", "address", "demand", "from", "to", "date", "note"]
DAY = dt.date(2030, 1, 31)
ROWS = [
    ["depot", HOUSES[0], None, dt.time(6), dt.timedelta(hours=30), None, None],
    ["007", HOUSES[1], 1.234, dt.time(8, 30), dt.time(12), DAY, "=1+1"],
    ["=cmd", HOUSES[2], 2, dt.time(9), dt.time(17), DAY, 'say "hi",\nthen wait'],
]


@pytest.fixture
def server():
    with MockGeocoder() as mock:
        houses(mock, 3)
        mock.answers["Feldweg 9"] = [Entry("Feldweg", latitude=47.11)]
        mock.answers["Feldweg 1"] = [
            Entry("Feldweg", "1"),
            Entry("Feldweg", "1", "Bergheim", "4490", 47.2),
        ]
        yield mock


@pytest.fixture
def locate(server):
    """Runs the command in this process, and returns what it prints, with its warnings."""

    def run_here(source, target, *options, status=0):
        arguments = ["locate", source, "-o", target, "--addresses", server.url, *options]
        with warnings.catch_warnings(record=True, action="always") as caught:
            done = CliRunner().invoke(app, arguments, catch_exceptions=False)
        assert done.exit_code == status, done.output
        return done.output + "\n".join(str(warning.message) for warning in caught)

    return run_here


def sheet(text, name="orders.csv", encoding="utf-8"):
    Path(name).write_bytes(text.encode(encoding))
    return name


def written(name="located.csv"):
    return Path(name).read_bytes().decode()


def workbook(name="orders.xlsx", extend=lambda book, page: None):
    with xlsxwriter.Workbook(name) as book:
        book.add_worksheet("Notes").write("A1", "Call Anna")
        page = book.add_worksheet("Orders")
        page.write("A1", "Thursday")
        page.write_row("A3", HEADER, book.add_format({"bold": True}))
        codes = {dt.time: "hh:mm", dt.timedelta: "[h]:mm", dt.date: "dd.mm.yyyy"}
        for row, cells in enumerate(ROWS, 3):
            for column, cell in enumerate(cells):
                write = page.write_string if isinstance(cell, str) else page.write
                write(row, column, cell, book.add_format({"num_format": codes.get(type(cell), "")}))
        traffic = book.add_worksheet("Traffic")
        traffic.write_row("A1", ["from", "to", "factor"])
        traffic.write_row("A2", ["07:00", "09:00", 1.5])
        extend(book, page)
    return name


def assert_same_instance(original, located, server, capacity=9999):
    with warnings.catch_warnings(action="ignore"):
        a = dant.read(original, addresses=server.url, capacity=capacity)
        b = dant.read(located, capacity=capacity)
    assert (a.ids, a.attributes.keys()) == (b.ids, b.attributes.keys())
    assert doubtful(a).keys() == doubtful(b).keys()
    for name in "coordinates", "demands", "time_windows", "service_times":
        np.testing.assert_array_equal(getattr(a, name), getattr(b, name))
    return b


def test_every_row_is_written_with_its_kind_and_every_doubt_is_named(server):
    sheet(f'id,address\ndepot,"{HOUSES[0]}"\na,Feldweg 9\nb,Feldweg 1\nc,Nirgendweg 4\nd,\n')
    done = run("locate", "orders.csv", "--addresses", server.url, "-o", "located.csv", status=1)
    assert list(csv.reader(io.StringIO(written()))) == [
        ["id", "address", "latitude", "longitude", "match"],
        ["depot", HOUSES[0], *POSITIONS[0], "house"],
        ["a", "Feldweg 9", "47.110000", "9.500000", "street"],
        ["b", "Feldweg 1", "", "", "none"],
        ["c", "Nirgendweg 4", "", "", "none"],
        ["d", "", "", "", "none"],
    ]
    for line in (
        r"row 3 \('a'\): 'Feldweg 9'.*no number 9",
        r"row 4 \('b'\): 'Feldweg 1'.*several.*Aubach.*Bergheim \(47.200000",
        r"row 5 .*finds nothing",
        r"row 6 .*address is missing",
        "1 house, 1 street, 3 none",
        "OpenStreetMap",
    ):
        assert re.search(line, done.stdout)


def test_a_second_run_looks_up_only_the_gaps_and_may_write_over_its_input(server, locate):
    sheet(f'id,address\ndepot,"{HOUSES[0]}"\na,Feldweg 9\nb,Feldweg 1\n')
    locate("orders.csv", "located.csv", status=1)
    corrected = written().replace("Feldweg 1", f'"{HOUSES[1]}"').replace("47.110000", "47.12")
    server.requests.clear()
    shown = locate(sheet(corrected, "located.csv"), "located.csv")
    assert server.queries() == [HOUSES[1]]
    assert written() == corrected.replace(",,none", ",".join([*POSITIONS[1], "house"]))
    assert "1 house, 2 kept" in shown and "'Feldweg 9' keeps a position" in shown
    locate("located.csv", "located.csv", "--strict", status=1)


def test_a_doubtful_house_stays_doubtful_until_its_match_is_cleared():
    sheet("id,address\ndepot,Mühlegasse 7\na,Mülegasse 5\n")
    run("locate", "orders.csv", "--addresses", two_towns(), "-o", "located.csv")
    header, sure, unsure = csv.reader(io.StringIO(written()))
    assert (header[-2:], sure[-2:]) == (["match", "doubt"], ["house", ""])
    assert unsure[-2:] == ["house", "the map spells the street differently"]
    with pytest.raises(dant.InputError, match=r"row 3 .*not sure"):
        dant.read("located.csv", strict=True)
    cleared = dant.read(sheet(written().replace("house,the", ",the")), strict=True)
    assert list(cleared.attributes) == ["address", "match"]


def test_a_position_of_zero_is_a_gap(server, locate):
    locate(
        sheet(f'id,address,lat,lon\na,"{HOUSES[0]}",0,0\nb,Nirgendweg 4,0,0\n'),
        "located.csv",
        status=1,
    )
    rows = list(csv.reader(io.StringIO(written())))
    assert [row[2:] for row in rows[1:]] == [[*POSITIONS[0], "house"], ["", "", "none"]]


def test_a_column_that_is_only_guessed_is_not_sent(server):
    sheet("id,Wohin\ndepot,Feldweg 9\na,Feldweg 1\n")
    server.requests.clear()
    for command in ("locate", "-o", "located.csv"), ("solve",):
        done = run(*command, "orders.csv", "--addresses", server.url, status=2)
        assert "--column address=Wohin" in done.stderr
    assert server.requests == []


def test_text_keeps_its_titles_quotes_spaces_line_ends_and_decimal_mark(server, locate):
    lines = [
        "Tour für Donnerstag",
        "",
        "Nr;Adresse;Gewicht;Notiz;",
        f"Depot;{HOUSES[0]};;;",
        f'"007"; {HOUSES[1]} ;1,5;"zwei\nZeilen; ""eilig""";',
        ";;;;",
        f"008;{HOUSES[2]};1.200",
    ]
    locate(sheet("\r\n".join(lines) + "\r\n"), "located.csv")
    lines[2] += "latitude;longitude;match"
    for at, gap, position in zip((3, 4, 6), ("", "", ";;"), POSITIONS, strict=True):
        lines[at] += gap + ";".join([*position, "house"]).replace(".", ",")
    assert written() == "\r\n".join(lines) + "\r\n"
    assert list(assert_same_instance("orders.csv", "located.csv", server).demands) == [0, 1.5, 1200]


@pytest.mark.parametrize("delimiter", ";\t|")
@pytest.mark.parametrize("load", ["1.234", "1,234"])
@pytest.mark.parametrize("target", ["located.csv", "located.tsv", "located.xlsx"])
def test_positions_do_not_change_how_a_load_is_read(server, locate, delimiter, load, target):
    rows = ["id", "address", "demand"], ["depot", HOUSES[0], ""], ["a", HOUSES[1], load]
    locate(sheet("".join(delimiter.join(row) + "\n" for row in rows)), target)
    assert_same_instance("orders.csv", target, server)


def test_a_change_of_format_that_would_change_a_number_draws_a_warning(locate):
    sheet(f'id,address,demand\na,"{HOUSES[0]}","1,234"\n')
    assert "numbers such as 1,234 in 'demand'" in locate("orders.csv", "located.xlsx")


@pytest.mark.parametrize(
    ("headings", "given", "empty", "filled"),
    [
        ("Lat;Lng", "47.5;9.25", ";", "47.101953;9.531250"),
        ("Länge;Breite", "9,25;47,5", ";", "9,531250;47,101953"),
        ("GPS (lon, lat)", "9.25, 47.5", "", "9.531250, 47.101953"),
    ],
)
def test_columns_of_positions_are_filled_and_not_doubled(
    server, locate, headings, given, empty, filled
):
    sheet(f"id;{headings};address\ndepot;{given};Hof 1\na;{empty};{HOUSES[1]}\n")
    locate("orders.csv", "located.csv")
    assert written().splitlines() == [
        f"id;{headings};address;match",
        f"depot;{given};Hof 1;",
        f"a;{filled};{HOUSES[1]};house",
    ]
    assert server.queries() == [HOUSES[1]]


def test_a_workbook_keeps_all_but_the_cells_that_are_added(server, locate):
    def extend(book, page):
        page.write_formula("C6", "=1+1", None, 2)
        page.autofilter("A3:G6")
        page.write_comment("A5", "Ring twice")
        book.add_worksheet("Prices").hide()

    assert "does not keep" not in locate(workbook(extend=extend), "located.xlsx")
    with zipfile.ZipFile("orders.xlsx") as old, zipfile.ZipFile("located.xlsx") as new:
        changed = [name for name in old.namelist() if old.read(name) != new.read(name)]
    assert changed == ["xl/worksheets/sheet2.xml"]
    old, new = (openpyxl.load_workbook(name)["Orders"] for name in ("orders.xlsx", "located.xlsx"))
    assert [row[:7] for row in new.values] == list(old.values)
    assert [row[7:] for row in new.values][2:4] == [
        ("latitude", "longitude", "match"),
        (47.100977, 9.515625, "house"),
    ]
    assert new["J3"].font.bold and new.auto_filter.ref == "A3:J6"
    assert_same_instance("orders.xlsx", "located.xlsx", server)
    locate("located.xlsx", "located.xlsx")
    assert list(openpyxl.load_workbook("located.xlsx")["Orders"].values) == list(new.values)


def test_a_table_in_a_workbook_takes_the_new_columns_in(locate):
    columns = {"columns": [{"header": heading} for heading in HEADER]}
    locate(workbook(extend=lambda _, page: page.add_table("A3:G6", columns)), "located.xlsx")
    (table,) = openpyxl.load_workbook("located.xlsx")["Orders"].tables.values()
    assert table.ref == table.autoFilter.ref == "A3:J6"
    assert table.column_names == [*HEADER, "latitude", "longitude", "match"]


def test_a_workbook_with_prefixes_and_without_references_is_filled_too(server, locate):
    book = openpyxl.Workbook()
    for row in ["id", "address", "demand"], ["depot", HOUSES[0]], ["a", HOUSES[1], 1]:
        book.active.append(row)
    book.save("plain.xlsx")
    with zipfile.ZipFile("plain.xlsx") as old, zipfile.ZipFile("orders.xlsx", "w") as new:
        for name in old.namelist():
            xml = old.read(name)
            if "worksheets/" in name:
                xml = re.sub(rb"<(/?)(?=\w)", rb"<\1x:", re.sub(rb' r="\w+"', b"", xml))
                xml = xml.replace(b"xmlns=", b"xmlns:x=")
            new.writestr(name, xml)
    assert "does not keep" not in locate("orders.xlsx", "located.xlsx")
    assert_same_instance("orders.xlsx", "located.xlsx", server)


@pytest.mark.parametrize("target", ["located.csv", "located.tsv"])
def test_a_workbook_as_text_means_the_same_runs_nothing_and_names_its_losses(
    server, locate, target
):
    shown = locate(workbook(), target)
    assert "does not keep the sheets 'Notes', 'Traffic'" in shown and "before 2 texts" in shown
    rows = csv.reader(io.StringIO(written(target)), delimiter="\t" if "tsv" in target else ",")
    assert not any(cell.startswith("=") for row in rows for cell in row)
    assert assert_same_instance("orders.xlsx", target, server).ids[1:] == ("007", "=cmd")


def test_text_as_a_workbook_stays_text(server, locate):
    sheet(f'id,address,demand,note\ndepot,"{HOUSES[0]}",,\n007,"{HOUSES[1]}",12,=A1\n')
    locate("orders.csv", "located.xlsx")
    row = openpyxl.load_workbook("located.xlsx").active[3]
    assert [cell.value for cell in row[:4]] == ["007", HOUSES[1], 12, "=A1"]
    assert row[3].data_type == "s"
    assert_same_instance("orders.csv", "located.xlsx", server)


@pytest.mark.parametrize("write", [write_xls, write_ods])
def test_another_workbook_keeps_the_values_of_all_its_sheets(server, locate, write):
    rows = [
        ["id", "address", "weight", "until", "date"],
        ["depot", HOUSES[0], 0, (0.75, "hh:mm")],
        [(7, "000"), HOUSES[1], (1.5, '0.0 "t"'), (0.375, "hh:mm"), (DAY, "yyyy-mm-dd")],
    ]
    name = write({"Notes": [["Call Anna"]], "Orders": rows}, 1, ())
    assert "does not keep any formats" in locate(name, "located.xlsx")
    assert openpyxl.load_workbook("located.xlsx")["Notes"]["A1"].value == "Call Anna"
    assert assert_same_instance(name, "located.xlsx", server).ids[1] == "007"


def test_the_input_is_not_written_over_where_that_would_lose_something(server, locate):
    def formulas(_, page):
        page.write_row("H3", ["lat", "lon"])
        page.write_formula("H4", '=""', None, " ")

    for name in workbook(extend=formulas), sheet(f"id;address\na;{HOUSES[0]}\n", encoding="cp1252"):
        before = Path(name).read_bytes()
        with pytest.raises(dant.InputError, match="writing over it would lose"):
            locate(name, name)
        assert (Path(name).read_bytes(), server.requests) == (before, [])
    assert "now in UTF-8" in locate("orders.csv", "orders.csv", "--encoding", "cp1252")
    assert written("orders.csv").startswith("\ufeffid;address;latitude;longitude;match\na;Mühl")


def test_an_input_that_is_saved_during_the_run_is_not_written_over(server, locate):
    server.interfere = lambda _: sheet("id;address\nb;Feldweg 9\n") and None
    with pytest.raises(dant.InputError, match="changed while its addresses were looked up"):
        locate(sheet(f"id;address\na;{HOUSES[0]}\n"), "orders.csv")
    assert "Feldweg" in written("orders.csv")


def test_the_sheet_and_the_column_can_be_named(locate):
    def extend(book, _):
        other = book.add_worksheet("Friday")
        other.write_row("A1", ["id", "where to"])
        other.write_row("A2", ["a", HOUSES[2]])

    locate(workbook(extend=extend), "located.xlsx", "--sheet=friday", "--column=address=where to")
    book = openpyxl.load_workbook("located.xlsx")
    assert (book["Friday"]["E2"].value, book["Orders"].max_column) == ("house", 7)


@pytest.mark.parametrize(
    ("text", "target", "options", "cause"),
    [
        ("id,address\na,Feldweg 9\n", "a.html", [], "written as .csv, .tsv or .xlsx"),
        ("id,address\na,Feldweg 9\n", "no/a.csv", [], "does not exist"),
        ("id,address\na,Feldweg 9\n", "a.csv", ["--sheet=A"], "not a workbook"),
        ("id,address\n", "a.csv", [], "no stops"),
        ("id,lat,lon\na,47.1,9.5\n", "a.csv", [], "no column for an address"),
        ("id,x,y,address\na,,,Feldweg 9\n", "a.csv", [], "not on the globe"),
        ("id,lat,lon,address\na,47.1,,Feldweg 9\n", "a.csv", [], "row 2.*longitude is missing"),
        ("id,what\na,Feldweg 9\n", "a.csv", [], "--column address=what"),
        ("id,pickup address,delivery address\na,Feldweg 9,Feldweg 1\n", "a.csv", [], "shipment"),
    ],
)
def test_what_cannot_be_located_is_refused_before_any_request(
    server, locate, text, target, options, cause
):
    with pytest.raises(dant.InputError, match=cause):
        locate(sheet(text), target, *options)
    assert server.requests == [] and not Path(target).exists()


def test_without_a_source_the_error_names_the_option():
    done = run("locate", sheet("id,address\na,Feldweg 9\n"), "-o", "located.csv", status=2)
    assert "--addresses" in done.stderr
