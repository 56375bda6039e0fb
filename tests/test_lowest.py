"""dant on the lowest versions that pyproject.toml allows."""

import os
import re
import subprocess
import sys
import tomllib
from pathlib import Path

import dant
import pytest
from commands import run, run_json
from dant.formats.plans.files import FORMATS
from local_server import LocalServer
from samples import save
from workbooks import write_xls

ROOT = Path(__file__).parent.parent
LOWEST = os.environ.get("DANT_LOWEST_PYTHON")
pytestmark = pytest.mark.system(found=LOWEST, reason="DANT_LOWEST_PYTHON is not set")


def test_the_versions_are_the_lowest():
    def plain(requirement):
        return re.sub(r"(\.0)+$", "", requirement.lower().replace("_", "-").replace(">=", "=="))

    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    freeze = [sys.executable, "-m", "pip", "--python", LOWEST, "freeze"]
    installed = subprocess.check_output(freeze, text=True).split()
    required = [*project["dependencies"], *project["optional-dependencies"]["serve"]]
    assert set(map(plain, required)) <= set(map(plain, installed))


def test_a_sheet_on_roads_goes_to_every_output(router):
    sheet, names = ROOT / "examples" / "vaduz.xlsx", [f"plan{extension}" for extension in FORMATS]
    names.remove("plan.vroom.json")
    flags = "--capacity", 110, "--roads", router.url, "--rounds", 1
    done = run("solve", sheet, *flags, *(f"--output={name}" for name in names), python=LOWEST)
    assert "Warning" not in done.stderr
    assert all(Path(name).stat().st_size for name in names)
    instance = dant.read(sheet, capacity=110, roads=router.url)
    assert all(
        dant.read_plan(f"plan.{extension}", instance).feasible
        for extension in ("csv", "xlsx", "json")
    )


def test_two_ranks_answer_a_problem_in_the_format_of_vroom():
    arguments = "solve", ROOT / "examples" / "vroom.json", "--rounds", 1
    launcher = [Path(LOWEST).with_name("mpiexec"), "-n", "2"]
    result = run_json(*arguments, "-o", "plan.vroom.json", python=LOWEST, prefix=launcher)
    assert result["ranks"] == 2 and '"routes"' in Path("plan.vroom.json").read_text()


def test_the_service_answers_refuses_and_stops():
    with LocalServer("--workers", 1, dant=[LOWEST, "-m", "dant"]) as server:
        assert server.post((ROOT / "examples" / "vroom.json").read_bytes()).json["code"] == 0
        assert server.post(b" " * 3_000_000).json["code"] == 4
        assert server.get("/").json["code"] == 2
        assert server.get("/health").status == server.get("/openapi.json").status == 200
        server.process.terminate()
        assert server.process.wait(30) == 0 and "error" not in server.log()


def test_old_workbooks_and_encodings_are_read():
    rows = [["id", "x", "y", "demand"], ["depot", 0, 0, 0], ["a", 3, 4, 1]]
    stops = write_xls({"Stops": rows}, 0, [])
    fleet = save("fleet.csv", "name;capacity\nKühlwagen für Läden;5\n", "cp1252")
    assert run_json("solve", stops, "--fleet", fleet, python=LOWEST)["cost"] == 10


def test_help_and_errors_are_shown():
    assert "--time-limit" in run("solve", "--help", python=LOWEST).stdout
    assert "No such option" in run("solve", "--nonsense", python=LOWEST, status=2).stderr
