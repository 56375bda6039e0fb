"""Positions that were looked up, in the outputs."""

import json
import warnings
from pathlib import Path
from urllib.parse import parse_qs, urlsplit

import dant
import openpyxl
import pytest
from dant.report.driver_sheets import driver_sheets
from geocoders import Entry, MockGeocoder, houses

HOSTILE = "<script>alert(1)</script>"
CREDIT = "Positions © OpenStreetMap contributors"


@pytest.fixture
def plan():
    with MockGeocoder() as server:
        addresses = [*houses(server, 3), f"{HOSTILE}, Feldweg 9"]
        server.answers[addresses[-1]] = [Entry("Feldweg", latitude=47.11, town="Au<i>bach")]
        columns = {"id": ["depot", "a", "b", "c"], "address": addresses, "demand": [0, 1, 1, 1]}
        with pytest.warns(dant.InputWarning, match="no number 9"):
            instance = dant.read(columns, capacity=9, addresses=server.url)
    return dant.solve(instance, rounds=1)


def test_the_page_lists_and_marks_a_doubtful_stop_as_text(plan):
    dant.write("plan.html", plan)
    page = Path("plan.html").read_text()
    listing = page.partition('id="doubtful"')[2].partition("</div>")[0]
    for words in "positions: 1", "&lt;script&gt;", ">street<", "no number 9", "(47.110000, 9.5":
        assert words in listing
    assert 'id="warnings"' not in page
    assert HOSTILE not in page and "Au<i>" not in page
    assert '"name":"doubtful"' in page and "? doubtful position" in page


def test_a_driver_is_told_and_navigates_to_the_address_and_not_to_the_guess(plan):
    lines = {line.name: line for line in next(driver_sheets(plan)).lines}
    goals = {
        name: parse_qs(urlsplit(line.link).query)["destination"][0] for name, line in lines.items()
    }
    assert (lines["a"].caution, goals["a"]) == ("", "47.101953,9.531250")
    assert goals["c"] == f"{HOSTILE}, Feldweg 9, 4410 Au<i>bach"
    for name in "plan.xlsx", "{vehicle}.xlsx", "{vehicle}.html":
        dant.write(name, plan)
    for name, sheet in ("plan.xlsx", "Drivers"), ("1.xlsx", "Driver"):
        assert "position approximate" in str(list(openpyxl.load_workbook(name)[sheet].values))
    assert "position approximate" in Path("1.html").read_text()


def test_the_outputs_credit_openstreetmap_and_are_not_taken_for_plans_on_roads(plan):
    for name in "plan.html", "plan.json", "plan.geojson", "plan.xlsx", "{vehicle}.html":
        dant.write(name, plan)
    assert f">{CREDIT}</a>" in Path("plan.html").read_text()
    assert f"<small>{CREDIT}" in Path("1.html").read_text()
    for name in "plan.json", "plan.geojson":
        assert json.loads(Path(name).read_text())["attribution"] == CREDIT
    assert openpyxl.load_workbook("plan.xlsx").properties.description == CREDIT
    with warnings.catch_warnings(action="error"):
        for name in "plan.json", "plan.xlsx":
            assert dant.read_plan(name, plan.instance).routes == plan.routes
