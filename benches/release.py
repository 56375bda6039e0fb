"""A release, installed from this clone's history into an environment of its own.

As a script, it prints the path of that environment's Python: of the last release, or of the commit
that its argument names.
"""

import subprocess
import sys
from pathlib import Path

COMMIT = "01be022"
_ROOT = Path(__file__).resolve().parent.parent


def python(commit: str = COMMIT) -> str:
    """The first call in a clone builds the release, which takes a few minutes."""
    folder = _ROOT / f".venv-{commit}"
    interpreter, finished = str(folder / "bin" / "python"), folder / ".built"
    if not finished.exists():
        print(f"Building the release {commit} in {folder.name}", file=sys.stderr)
        # tests/release/record.py reads workbooks with openpyxl.
        packages = f"git+{_ROOT.as_uri()}@{commit}", "openpyxl"
        for command in (
            [sys.executable, "-m", "venv", "--clear", str(folder)],
            [interpreter, "-m", "pip", "install", "--quiet", *packages],
        ):
            if subprocess.run(command, stdout=sys.stderr).returncode:
                raise SystemExit(f"the release could not be installed; is {commit} in this clone?")
        finished.touch()
    return interpreter


if __name__ == "__main__":
    print(python(*sys.argv[1:2]))
