"""Input beyond a limit is refused by a process that could not hold it."""

import os
import resource
import zipfile
from pathlib import Path

import dant
import numpy as np
import openpyxl
import pytest
from commands import run
from dant.tables.files import sizes
from samples import TINY, save
from workbooks import ods

MEMORY = 1 << 30


def refusal(*arguments, command="solve", **options):
    def confine():
        resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))

    return run(command, *arguments, status=2, preexec_fn=confine, **options).stderr


def workbook(*corners, change=lambda name, content: (name, content)):
    """A sheet for each corner, whose members `change` may rename and rewrite."""
    book = openpyxl.Workbook()
    for at, corner in enumerate(corners):
        sheet = book.create_sheet(f"S{at}")
        sheet["A1"], sheet[corner] = "id", 1
    book.save("plain.xlsx")
    with (
        zipfile.ZipFile("plain.xlsx") as plain,
        zipfile.ZipFile("book.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
    ):
        for name in plain.namelist():
            archive.writestr(*change(name, plain.read(name).decode()))
    return "book.xlsx"


def rows_instead(rows):
    def change(name, content):
        if "sheet2.xml" not in name:
            return name, content
        return name, f"<worksheet><sheetData>{rows}</sheetData></worksheet>"

    return change


WORKBOOKS = {
    "a stray cell": lambda: workbook("XFD1000000"),
    "many sheets": lambda: workbook(*["CV150000"] * 9),
    "other names": lambda: workbook(
        "XFD1000000",
        change=lambda *both: (text.replace("worksheets/sheet", "p/q") for text in both),
    ),
    "cells without references": lambda: workbook(
        "A2",
        change=rows_instead(
            f"<row>{'<c/>' * 300}<c><v>1</v></c></row><row r='900000'><c><v>1</v></c></row>"
        ),
    ),
    "references in another form": lambda: workbook(
        "A2", change=rows_instead("<row><x:c t='n'\nr = '&#90;Z999999'><x:v>1</x:v></x:c></row>")
    ),
    "repeats": lambda: ods(
        "book.ods",
        '<table:table table:name="A"><table:table-row table:number-rows-repeated="900000">'
        '<table:table-cell table:number-columns-repeated="900" office:value-type="float"'
        ' office:value="1"/></table:table-row></table:table>',
    ),
}


@pytest.mark.parametrize("kind", WORKBOOKS)
def test_a_workbook_is_measured_before_it_is_opened(kind):
    assert "above the limit of 20,000,000 cells" in refusal(WORKBOOKS[kind]())


def test_a_workbook_that_unpacks_to_too_much_is_refused():
    with (
        zipfile.ZipFile("bomb.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/sharedStrings.xml", "w") as member,
    ):
        for _ in range(513):
            member.write(bytes(1 << 20))
    assert "unpacks to 513 MiB" in refusal("bomb.xlsx")


TOO_MANY = 10_000_020
SOLOMON = "C\nVEHICLE\nNUMBER CAPACITY\n2 9\nCUSTOMER\nCUST NO. XCOORD.\n"


@pytest.mark.parametrize(
    ("name", "top", "line"),
    [
        ("a.csv", "x,y\n", "1,1\n"),
        ("a.txt", "x;y\r", "1;1\r"),
        ("solomon.txt", SOLOMON, "1 1 1 1 1 1 1\n"),
        ("one line.txt", SOLOMON, "1 1 1 1 1 1 1 "),
        ("li-lim.txt", "2 10 1\n", "0 0 0 0 0 9 0 0 0\n"),
        ("a.vrp", "EDGE_WEIGHT_TYPE: EUC_2D\nDEMAND_SECTION\n", "1 1\n"),
    ],
    ids=lambda value: value if "\n" not in value and "." in value else "",
)
def test_text_is_counted_before_it_is_parsed(name, top, line):
    assert "10,000,000 customers" in refusal(save(name, top + line * TOO_MANY))
    Path(name).unlink()


def test_a_pipe_and_the_files_beside_an_instance_are_counted_too():
    text, tiny = "x,y\n" + "1,1\n" * (2 * TOO_MANY), save("tiny.vrp", TINY)
    assert "10,000,000 customers" in refusal("/dev/stdin", input=text)
    save("long.csv", text)
    assert "10,000,000 customers" in refusal(tiny, "--fleet", "long.csv")
    assert "10,000,000 customers" in refusal(tiny, "long.csv", command="check")
    assert "20,000 nodes" in refusal(tiny, "--costs", "long.csv")
    assert "limit of" in refusal(tiny, "--costs", save("m.json", "[" + "1," * TOO_MANY + "1]"))
    assert "limit of" in refusal(
        tiny, save("a.sol", "Route #1:" + " 1" * 5 * TOO_MANY), command="check"
    )


def test_empty_lines_do_not_count():
    assert dant.read(save("a.csv", "id,x,y\ndepot,0,0\n" + ",\n" * TOO_MANY)).customers == 0


def test_short_rows_under_a_wide_header_are_counted_as_wide():
    assert "200,000,000 cells" in refusal(
        save("a.csv", "x,y" + ",z" * 9000 + "\n" + "1,1\n" * 40_000)
    )


def test_json_is_measured_before_it_is_read():
    os.truncate(save("day.json", '{"jobs": ['), 2 * MEMORY)
    assert "limit of 512 MiB" in refusal("day.json")


def test_a_frame_is_measured_before_it_is_copied():
    column = np.broadcast_to(1.0, 10**9)
    with pytest.raises(dant.InputError, match="the limit is 10,000,000 customers"):
        dant.read({"x": column, "y": column})
    with pytest.raises(dant.InputError, match="limit of 20,000"):
        dant.read({"id": ["depot"]}, costs=np.broadcast_to(1.0, (10**5, 10**5)))


@pytest.mark.parametrize("piece", [7, 8, 9, 1000])
def test_each_section_is_counted_by_itself(piece, monkeypatch):
    monkeypatch.setattr(sizes, "_PIECE", piece)
    text = b"A_SECTION\n" + b"1 1\n" * 20 + b"b_section\n" + b"1 1\n" * 20
    sizes.require_within_limits(text, sizes.SizeLimit(23, "", heading=b"_SECTION"))
    with pytest.raises(dant.InputError, match="more than 15 lines"):
        sizes.require_within_limits(text, sizes.SizeLimit(15, "", heading=b"_SECTION"))
