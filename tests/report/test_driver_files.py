"""A file for each driver."""

import csv
import shutil
from pathlib import Path

import dant
import openpyxl
import pytest
from commands import run
from dant.cli.outputs import Outputs, require_formats, require_targets
from dant.formats.plans.driver_files import file_of
from dant.model.generator import generate
from morning import FLEET, first_plan, orders, plan_of

each_format = pytest.mark.parametrize("extension", ["html", "xlsx"])


def text_of(path):
    if Path(path).suffix == ".html":
        return Path(path).read_text().partition("<body>")[2]
    (sheet,) = openpyxl.load_workbook(path)
    return "\n".join(cell for row in sheet.values for cell in row if cell)


def names_in(folder):
    return sorted(path.stem for path in Path(folder).iterdir())


@each_format
def test_each_driver_gets_a_small_file_with_no_other_customers(extension):
    dant.write(f"drivers/{{vehicle}}.{extension}", first_plan())
    assert names_in("drivers") == ["1-Anna-Roth", "2-Ben", "3-Cleo"]
    for path, road in zip(sorted(Path("drivers").iterdir()), "enw", strict=True):
        assert [r for r in "enw" if f"Customer {r}" in text_of(path)] == [road]
        assert path.stat().st_size < 10_000


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("", "day 3.html"),
        ("../..\\a:b*\0 {vehicle}", "day 3-a-b-vehicle.html"),
        ("Zoe\u0308 O'Neil", "day 3-Zoë-O-Neil.html"),
        ("राम", "day 3-राम.html"),
        ("?" + "x" * 300, f"day 3-{'x' * 40}.html"),
    ],
)
def test_a_name_is_made_safe(name, expected):
    assert file_of(Path("out/day {vehicle}.html"), 3, name) == Path("out", expected)


def test_without_a_driver_a_file_is_named_after_the_type():
    fleet = {heading: cells for heading, cells in FLEET.items() if heading != "driver"}
    dant.write("{vehicle}.html", first_plan(fleet=fleet))
    assert Path("1-east-van.html").exists()


@each_format
def test_a_driver_who_lost_all_stops_is_told(extension):
    plan = plan_of(["e1 e2 e3 e4 n1 n2 n3 n4", "", "w1 w2 w3 w4"], former=first_plan())
    dant.write(f"{{vehicle}}.{extension}", plan)
    text = text_of(f"2-Ben.{extension}")
    assert "has no stops" in text and "Customer n1 (n1): now on vehicle 1" in text


@each_format
def test_earlier_files_are_withdrawn_and_all_others_are_left_alone(extension):
    dant.write(f"{{vehicle}}.{extension}", first_plan())
    dant.write(f"{{vehicle}}-monday.{extension}", first_plan())
    shutil.copy(f"2-Ben.{extension}", f"2-Ben-copy.{extension}")
    Path(f"2024.{extension}").write_text("the accounts")
    others = [Path(f"{name}.{extension}") for name in ("2-Ben-monday", "2-Ben-copy", "2024")]
    before = [path.read_bytes() for path in others]

    fleet = FLEET | {"driver": ["Anna Roth", "Ben", "Eve", "Dan"]}
    plan = plan_of(["e1 e2 e3 e4 n1 n2 n3 n4", "", "w1 w2 w3 w4"], fleet=fleet)
    dant.write(f"{{vehicle}}.{extension}", plan)
    ben, cleo, eve = (text_of(f"{name}.{extension}") for name in ("2-Ben", "3-Cleo", "3-Eve"))
    assert "has no stops" in ben and "no longer holds" in cleo and "Customer w1" in eve
    assert "Customer" not in ben + cleo
    assert [path.read_bytes() for path in others] == before


def test_a_file_that_cannot_be_written_does_not_hold_up_the_others():
    Path("2-Ben.html").mkdir()
    with pytest.raises(OSError, match=r"2-Ben\.html"):
        dant.write("{vehicle}.html", first_plan())
    assert Path("3-Cleo.html").exists()


@pytest.mark.parametrize(
    ("target", "tiles", "message"),
    [
        ("{vehicle}.csv", None, "must be .html or .xlsx"),
        ("{vehicle}/sheet.html", None, "not in a folder's"),
        ("{vehicle}.html", "https://tiles.example.org/{z}/{x}/{y}.png", "--tiles goes under"),
    ],
)
def test_what_has_no_file_for_each_driver_is_refused(target, tiles, message):
    with pytest.raises(dant.InputError, match=message):
        require_formats([Path(target)], tiles)


@pytest.mark.parametrize(
    ("targets", "source", "message"),
    [
        (["{vehicle}.xlsx"], "7.xlsx", "the same as an input"),
        (["out/{vehicle}.xlsx"], "linked.xlsx", "the same as an input"),
        (["{vehicle}.html", "1-Ben.html"], "7.xlsx", "the same as another output"),
        (["2.html", "{vehicle}.html"], "7.xlsx", "the same as another output"),
        (["new/{vehicle}.html"] * 2, "7.xlsx", "another output"),
        (["no/such/{vehicle}.html"], "7.xlsx", "does not exist"),
        (["7.xlsx/{vehicle}.html"], "linked.xlsx", "does not exist"),
    ],
)
def test_targets_are_checked_before_the_solve(targets, source, message):
    Path("out").mkdir()
    Path("7.xlsx").touch()
    Path("linked.xlsx").touch()
    Path("out/1.xlsx").symlink_to("../linked.xlsx")
    with pytest.raises(dant.InputError, match=message):
        require_targets(list(map(Path, targets)), [Path(source)])


def test_the_time_for_writing_counts_the_files():
    def seconds(capacity):
        instance = generate(2000, 1, capacity=capacity)
        return Outputs([Path("{vehicle}.html")], instance, None).expected_seconds

    assert seconds(20) > 5 * seconds(2000)


def test_a_solve_writes_the_drivers_files_beside_its_other_outputs():
    with open("orders.csv", "w", newline="") as file:
        csv.writer(file).writerows(zip(*([k, *v] for k, v in orders().items()), strict=True))
    outputs = "-o", "out/{vehicle}.html", "-o", "out/{vehicle}.xlsx", "-o", "plan.html"
    done = run("solve", "orders.csv", "--capacity", 4, "--rounds", 2, *outputs)
    assert names_in("out") == ["1", "1", "2", "2", "3", "3"]
    assert "wrote      out/{vehicle}.html" in done.stdout
