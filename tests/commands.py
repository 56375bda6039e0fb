"""Running the command as a user does."""

import json
import os
import subprocess
import sys
import time
from importlib.util import find_spec

import pytest

DANT = [sys.executable, "-m", "dant"]
# One with the extra `roads`, which the Python of the tests may be too old for.
ROADS_PYTHON = sys.executable if find_spec("osrm") else os.environ.get("DANT_ROADS_PYTHON")
needs_osrm = pytest.mark.system(found=ROADS_PYTHON, reason="no Python has the extra 'roads'")


def run(*arguments, status=0, prefix=(), python=sys.executable, dant=DANT[1:], **options):
    """Runs the command, and asserts its status and that it shows no traceback."""
    command = [*prefix, python, *dant, *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=200, **options)
    assert done.returncode == status, done.stderr
    assert "Traceback" not in done.stderr and "leaked" not in done.stderr
    return done


def patched(code):
    """Python's arguments for the command, with this code run before it."""
    return ["-c", f"{code}\nfrom dant.cli.main import main; main()"]


def run_json(*arguments, **options):
    return json.loads(run(*arguments, "--json", **options).stdout)


def stops_of(document):
    return [route["stops"] for route in document["routes"]]


def wait_for(condition, pause=0.01):
    for _ in range(round(60 / pause)):
        if condition():
            return
        time.sleep(pause)
    pytest.fail("it never happened")
