import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

DANT = [sys.executable, "-m", "dant"]

TINY = """NAME : tiny
TYPE : CVRP
DIMENSION : 5
EDGE_WEIGHT_TYPE : EUC_2D
CAPACITY : 10
NODE_COORD_SECTION
1 0 0
2 3 4
3 6 8
4 -5 0
5 -5 -5
DEMAND_SECTION
1 0
2 4
3 5
4 6
5 3
DEPOT_SECTION
1
-1
EOF
"""


@pytest.fixture(autouse=True)
def _in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def instances():
    folder = os.environ.get("DANT_INSTANCES")
    if not folder or not Path(folder).is_dir():
        pytest.skip("DANT_INSTANCES does not name the public instances")
    return Path(folder)


def run(*arguments, status=0, prefix=(), **options):
    """Runs the command, and asserts its status and that it shows no traceback."""
    command = [*prefix, *DANT, *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=200, **options)
    assert done.returncode == status, done.stderr
    assert "Traceback" not in done.stderr
    return done


def run_json(*arguments, **options):
    return json.loads(run(*arguments, "--json", **options).stdout)


def stops_of(document):
    return [route["stops"] for route in document["routes"]]


def save(name, content, encoding="utf-8"):
    Path(name).write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
    return name


def generated(customers, name="made.vrp"):
    from dant.formats.vrplib import format_vrplib
    from dant.model.generator import generate

    return save(name, format_vrplib(generate(customers, 1, "clustered")))
