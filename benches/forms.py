"""Solves one problem in each form of input, and rewrites that table of docs/benchmarks.md.

No limit that a form adds ever binds, and all routes are priced in the plane. dant and the release
run at the same time, on a core each.
"""

import argparse
import json
import subprocess
import sys
from itertools import product
from pathlib import Path

import dant
import release
from document import publish_table
from form import FORMS
from jobs import cores
from suites import Case, cases

_INSTANCES = {"belgium": "Leuven2", "xl": "XL-n2914-k95"}


def _side_by_side(case: Case, form: str, seconds: float, seed: int) -> list[str]:
    """The gap and the steps a second of dant, then those of the release."""
    script = [
        str(Path(__file__).with_name("form.py")),
        str(case.path),
        form,
        str(seconds),
        str(seed),
    ]
    processes = [
        subprocess.Popen(
            ["taskset", "--cpu-list", str(core), python, *script], stdout=subprocess.PIPE
        )
        for core, python in zip(cores(2), [sys.executable, release.python()], strict=False)
    ]
    cells = []
    for process in processes:
        result = json.loads(process.communicate()[0])
        plan = dant.check(case.instance, result["routes"])
        if not plan.feasible or case.best_known is None:
            raise SystemExit(f"{case.path.stem} as {form} has no gap")
        cells += [f"{100 * (plan.cost / case.best_known - 1):.2f}", f"{result['speed']:,.0f}"]
    return cells


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=30)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    chosen = [c for suite, name in _INSTANCES.items() for c in cases(suite) if c.path.stem == name]
    rows = [
        [case.path.stem, FORMS[form], *_side_by_side(case, form, options.seconds, options.seed)]
        for case, form in product(chosen, FORMS)
    ]
    header = ["instance", "given as", "gap", "steps a second", "the release's gap", "its steps"]
    publish_table("forms", header, rows)


if __name__ == "__main__":
    main()
