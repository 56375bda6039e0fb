"""The last resort for a plan whose output could not be written."""

import os
import shutil
import tempfile
from functools import partial
from pathlib import Path

from dant import Plan, write
from dant.cli.failures import failure_of
from dant.formats.plans.json import format_json
from dant.formats.plans.sol import format_sol
from dant.terminal import say


def rescue(plan: Plan, name: str = "the plan") -> None:
    """Saves the plan in the first folder that has room, and says where. It falls back on .sol, in
    case the JSON writer is what failed."""
    for folder in None, os.path.expanduser("~"), os.curdir:
        try:
            spot = Path(tempfile.mkdtemp(prefix="dant-", dir=folder)).absolute()
        except OSError:
            continue
        for path in spot / "plan.json", spot / "plan.sol":
            if not failure_of(partial(write, path, plan)):
                say(f"{name} is saved in {path}; dant report turns it into any format")
                return
        shutil.rmtree(spot, ignore_errors=True)
    say(f"no folder has room for {name}, so it follows here, on standard error")
    if failure_of(lambda: say(format_json(plan))):
        say(format_sol(plan))
