"""A plan as one HTML page, for a dispatcher and for drivers. Without tiles it needs no network."""

import math
from typing import Any

from bokeh.embed import components
from bokeh.resources import Resources

from dant.model import limits
from dant.model.plan import Plan, Result
from dant.report import timeline
from dant.report.contacts import Contacts
from dant.report.doubtful import doubtful, other_warnings
from dant.report.drawing import credit, drawing, served
from dant.report.driver_sheets import driver_sheets
from dant.report.page import plots, tables
from dant.report.progress import progress_facts
from dant.report.templates import template
from dant.report.tiles import tile_template
from dant.report.time_facts import time_facts
from dant.report.units import Units
from dant.roads import CREDIT

_MOST_VIOLATIONS, _MOST_UNSERVED = 50, 2000


def format_page(plan: Plan, tiles: str | None = None) -> str:
    instance, units, contacts = plan.instance, Units(plan.instance), Contacts(plan.instance)
    tiles = None if tiles is None else tile_template(tiles, instance)
    has_streets = bool(tiles or instance.reading._roads)
    shapes, progress = drawing(plan, mercator=has_streets), progress_facts(plan)
    columns = tables.stop_columns(plan, units, contacts, with_status=bool(progress))
    figures: dict[str, Any] = {
        "map": plots.route_map(plan, shapes, columns, tiles, has_streets=has_streets)
    }
    if plan.history:
        seconds = plan.seconds if isinstance(plan, Result) else 0
        figures["history"] = plots.history(plan.history, seconds)
    script, divs = components(figures)
    in_detail, stranded = instance.customers <= limits.SHEET_STOPS, plan.stranded
    return template("page.html").render(
        plan=plan,
        units=units,
        result=plan if isinstance(plan, Result) else None,
        totals=tables.totals(plan, units),
        cost_parts=tables.cost_parts(plan),
        time_facts=dict(time_facts(plan)),
        progress_facts=progress,
        symbols=plots.symbols(plan),
        routes=tables.routes(plan, shapes.colours, units),
        served=served(plan),
        with_breaks=any(plan.breaks),
        reasons=[
            (instance.ids[node], why, contacts.name(node), contacts.address(node))
            for node, why in plan.reasons.items()
            if node not in stranded
        ],
        stranded=[
            (instance.ids[node], vehicle, contacts.name(node), contacts.address(node))
            for node, vehicle in stranded.items()
        ],
        doubtful=[
            (instance.ids[node], contacts.name(node), match)
            for node, match in doubtful(instance).items()
        ],
        warnings=other_warnings(instance),
        most_violations=_MOST_VIOLATIONS,
        most_unserved=_MOST_UNSERVED,
        mixed=len(instance.fleet) > 1,
        violations=[
            violation
            for violation, finding in zip(plan.violations, plan._report.findings, strict=True)
            if finding.rule != "unserved"  # Those are listed with their reasons.
        ],
        notes=instance.reading.notes,
        columns=columns,
        # The timeline's column follows those of the id, the name and the status.
        naming=1 + len(contacts.names) + bool(progress),
        timeline=timeline.for_the_page(plan, units) if in_detail else None,
        sheets=list(driver_sheets(plan)) if in_detail else [],
        has_streets=has_streets,
        map_credit=CREDIT * has_streets,
        credit=credit(instance),
        inf=math.inf,
        library=Resources(mode="inline", components=["bokeh"], log_level="warn").render_js(),
        script=script,
        divs=divs,
    )
