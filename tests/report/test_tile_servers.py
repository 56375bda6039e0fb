"""Tile servers are judged by their URL, and never asked."""

from pathlib import Path

import dant
import pytest
from commands import run
from dant.report.tiles import doubt_of_tiles
from routers import town_file

OSM = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"


@pytest.mark.parametrize(
    ("host", "is_osms"),
    [
        ("{s}.tile.openstreetmap.org", True),
        ("B.Tile.OSM.org:443", True),
        ("tile.openstreetmap.org.example.org", False),
        ("example.org/tile.openstreetmap.org", False),
    ],
)
def test_openstreetmaps_own_server_is_recognised(host, is_osms):
    assert bool(doubt_of_tiles(f"https://{host}/{{z}}/{{x}}/{{y}}.png")) == is_osms


def test_a_page_on_openstreetmaps_tiles_draws_a_warning(result):
    with pytest.warns(dant.InputWarning, match="requires a Referer"):
        dant.write("plan.html", result, tiles=OSM)


def test_strict_refuses_those_tiles_before_the_search():
    options = "--capacity", 9, "--tiles", OSM, "-o", "plan.html", "--strict"
    assert "requires a Referer" in run("solve", town_file(3), *options, status=2).stderr
    assert not Path("plan.html").exists()
