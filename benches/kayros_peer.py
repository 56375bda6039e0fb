"""KAYROS, a solver for travel times by time of day, in an environment of its own.

As a script under that environment's Python, it solves a file and prints the plan as JSON.
"""

import json
import os
import subprocess
import sys
from importlib import import_module
from pathlib import Path

VERSION = "1.6.1"
_FOLDER = Path(__file__).resolve().parent.parent / ".venv-kayros"
# Seconds that a run may take beyond its limit. Reading a file is not part of the limit.
_GRACE = 300

# Each route's departure and its customers.
Routes = list[tuple[float, list[int]]]


def python() -> str:
    """The first call in a clone installs KAYROS."""
    interpreter, finished = str(_FOLDER / "bin" / "python"), _FOLDER / f".installed-{VERSION}"
    if not finished.exists():
        print(f"Installing KAYROS {VERSION} in {_FOLDER.name}", file=sys.stderr)
        for command in (
            [sys.executable, "-m", "venv", "--clear", str(_FOLDER)],
            [interpreter, "-m", "pip", "install", "--quiet", f"kayros=={VERSION}"],
        ):
            if subprocess.run(command, stdout=sys.stderr).returncode:
                raise SystemExit("KAYROS could not be installed; `--solvers dant` runs without it")
        finished.touch()
    return interpreter


def solve(path: Path, seed: int, seconds: float) -> Routes | None:
    """None if KAYROS fails or does not end."""
    command = [python(), __file__, str(path), str(seed), str(seconds)]
    try:
        finished = subprocess.run(
            command,
            stdout=subprocess.PIPE,
            env=os.environ | {"OMP_NUM_THREADS": "1"},
            timeout=seconds + _GRACE,
            check=True,
        )
    except subprocess.SubprocessError as error:
        print(f"KAYROS gave no plan: {error}", file=sys.stderr)
        return None
    return [(departure, stops) for departure, stops in json.loads(finished.stdout.splitlines()[-1])]


def main() -> None:
    """The defaults are the anytime search that KAYROS recommends, which uses one thread."""
    path, seed, seconds = sys.argv[1:]
    instance = import_module("kayros.io").load_instance(path)
    plan = import_module("kayros").solve(instance, time_limit=float(seconds), seed=int(seed))
    print(json.dumps(list(zip(plan.route_departures, plan.routes, strict=True))))


if __name__ == "__main__":
    main()
