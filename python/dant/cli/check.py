"""`dant check`."""

import json
import math
import sys
from pathlib import Path
from typing import get_args

from dant import Plan
from dant import check as check_routes
from dant.cli import display, streams
from dant.cli.options import InstanceOptions
from dant.cli.status import Status
from dant.formats.plans.json import document
from dant.formats.plans.reading import read_plan_and_cost
from dant.model.choices import Rounding
from dant.model.problem import has_cost_matrix
from dant.phrasing import contrast
from dant.terminal import say, show

# Solvers that work in integers state the true cost times one of these factors.
_MULTIPLES = 10, 100, 1000
# Published mixed-fleet instances scale their costs by this factor, and their solutions do not.
_FLEET_COST_FACTOR = 100


def check(instance: Path, solution: Path, options: InstanceOptions, *, as_json: bool) -> int:
    streams.require_input([instance, solution, *options.files])
    problem = options.read(streams.source(instance))
    with options.strict_warnings():
        plan, stated = read_plan_and_cost(
            streams.source(solution), problem, encoding=options.encoding
        )
    remark = None if stated is None else _compare(stated, plan)
    if as_json:
        extra = {"stated_cost": stated, "stated_cost_remark": remark}
        say(json.dumps(document(plan) | extra), sys.stdout)
    else:
        violations = [("violation", violation) for violation in plan.violations]
        show(
            [
                *display.plan_facts(plan),
                *([("stated", remark)] if remark else []),
                *violations,
                *display.unserved_facts(plan),
            ]
        )
    return Status.of(plan.feasible)


def _compare(stated: float, plan: Plan) -> str:
    """Says whether the stated cost is right, and if not, under which rule it would be."""
    instance, shown = plan.instance, contrast(stated, plan.cost)[0]
    prices = {"": plan.cost}
    if not has_cost_matrix(instance) and not _agree(stated, plan.cost):
        for rule in get_args(Rounding):
            other = check_routes(instance.replace(rounding=rule), plan.routes, plan.vehicle_types)
            prices[f" with --rounding {rule}"] = other.cost
    for factor in (1, _FLEET_COST_FACTOR) if len(instance.fleet) > 1 else (1,):
        for rule, price in prices.items():
            if _agree(stated, price / factor):
                scale = f", in units of {factor}" if factor > 1 else ""
                verdict = f"differs, but would match{rule}" if rule else "matches"
                return f"the file's cost of {shown if rule else f'{stated:.12g}'} {verdict}{scale}"
    # Each leg may have been rounded at that scale, so the error grows as sqrt(legs).
    legs = sum(len(route) + 1 for route in plan.routes)
    for multiple in _MULTIPLES:
        for rule, price in prices.items():
            leeway = (
                1.5 * math.sqrt(legs)
                if abs(price * multiple - round(price * multiple)) > 1e-4
                else 1e-4
            )
            if abs(stated - multiple * price) <= min(leeway, 1e-3 * stated) and stated:
                return f"the file's cost of {shown} is {multiple:,} times ours{rule}"
    return f"the file's cost of {shown} differs, and no rounding rule would match"


def _agree(stated: float, price: float) -> bool:
    """Whether the costs agree to the last stated decimal, and to two decimals at least."""
    decimals = max(2, len(f"{stated:.12f}".rstrip("0").partition(".")[2]))
    return math.isclose(stated, price, rel_tol=1e-9, abs_tol=min(10.0**-decimals, 0.1 * price))
