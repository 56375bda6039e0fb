import os
from pathlib import Path

import dant
import pytest
from hypothesis import HealthCheck, settings
from routers import MockRouter
from samples import NAMES

pytest.register_assert_rewrite("commands", "replay")
settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

NO_INSTANCES = "DANT_INSTANCES does not name the public instances"


def pytest_collection_modifyitems(items):
    for item in items:
        for mark in item.iter_markers("system"):
            if not mark.kwargs.get("found", True):
                item.add_marker(pytest.mark.skip(mark.kwargs["reason"]))


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    """With DANT_REQUIRE_SYSTEM set, a test that lacks a system tool fails instead of skipping."""
    report = yield
    if report.skipped and item.get_closest_marker("system") and os.getenv("DANT_REQUIRE_SYSTEM"):
        _, _, reason = report.longrepr
        if NO_INSTANCES not in reason:
            report.outcome, report.longrepr = "failed", f"DANT_REQUIRE_SYSTEM is set. {reason}"
    return report


@pytest.fixture(autouse=True)
def _in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("DANT_CACHE", str(tmp_path / "cache"))


@pytest.fixture
def router():
    with MockRouter() as mock:
        yield mock


@pytest.fixture
def instances():
    folder = os.environ.get("DANT_INSTANCES")
    if not folder or not Path(folder).is_dir():
        pytest.skip(NO_INSTANCES)
    return Path(folder)


@pytest.fixture
def result():
    columns = {
        "id": NAMES,
        "lat": [0, 0.1, 0.2, -0.1, -0.2, 0.1, 0.15],
        "lon": [179.9, -179.9, 179.8, 179.7, -179.8, 179.95, 179.6],
        "demand": [0, 2, 2, 2, 2, 2, 2],
        "window": ["06:00-20:00", *["08:00-17:00"] * 6],
        "<b>note</b>": ["", "<img src=x onerror='window.hacked=1'>", "@SUM(A1)", *"abcd"],
    }
    fleet = [dant.VehicleType(4, count=2, name="=van"), dant.VehicleType(6, count=1, fixed_cost=9)]
    return dant.solve(dant.read(columns, fleet=fleet))
