"""Running the command as a user does."""

import json
import subprocess
import sys
import time

import pytest

DANT = [sys.executable, "-m", "dant"]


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


def wait_for(condition):
    for _ in range(6000):
        if condition():
            return
        time.sleep(0.01)
    pytest.fail("it never happened")
