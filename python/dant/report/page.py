"""A plan as one HTML page that needs no network."""

import math
from typing import Any

import numpy as np
from bokeh import models
from bokeh.embed import components
from bokeh.plotting import figure
from bokeh.resources import Resources
from jinja2 import Environment, PackageLoader, StrictUndefined

from dant import phrasing
from dant.model.fleet import labels
from dant.model.plan import Plan, Result
from dant.report.drawing import UNSERVED_COLOUR, Drawing, drawing
from dant.tables.cells import text

_MOST_VIOLATIONS_SHOWN = 50
_ON_TAP = """
const [stop] = cb_data.source.inspected.indices;
if (stop !== undefined) selectRoute(cb_data.source.data.route[stop]);
"""


def format_page(plan: Plan) -> str:
    instance, shapes = plan.instance, drawing(plan)
    stops = _stops(plan, shapes)
    plots: dict[str, Any] = {"map": _map(plan, shapes, stops)}
    if plan.history:
        plots["history"] = _history(plan.history, plan.seconds if isinstance(plan, Result) else 0)
    script, divs = components(plots)
    environment = Environment(
        loader=PackageLoader("dant.report", "."), autoescape=True, undefined=StrictUndefined
    )
    environment.filters |= {
        "number": phrasing.number,
        "time": phrasing.clock if instance.clock_times else phrasing.number,
    }
    names = labels(instance.fleet)
    return environment.get_template("page.html").render(
        plan=plan,
        result=plan if isinstance(plan, Result) else None,
        trips=zip(plan.trips, (names[i] for i in plan.vehicle_types), shapes.colours, strict=True),
        mixed=len(instance.fleet) > 1,
        violations=plan.violations[:_MOST_VIOLATIONS_SHOWN],
        more_violations=max(0, len(plan._findings) - _MOST_VIOLATIONS_SHOWN),
        notes=instance.reading.notes,
        columns=list(_captions(plan).items()),
        inf=math.inf,
        library=Resources(mode="inline", components=["bokeh"], log_level="warn").render_js(),
        script=script,
        divs=divs,
    )


def _captions(plan: Plan) -> dict[str, str]:
    """The columns that describe a stop. Users' headings are only ever captions, never keys."""
    captions = {"id": "id", "arrival": "arrival", "start": "start"}
    if plan.instance.time_windows is not None:
        captions["window"] = "window"
    captions |= {"demand": "demand", "load": "load after"}
    return captions | {f"extra{at}": name for at, name in enumerate(plan.instance.attributes)}


def _stops(plan: Plan, shapes: Drawing) -> models.ColumnDataSource:
    instance = plan.instance
    time = phrasing.clock if instance.clock_times else phrasing.number
    nodes = [node for route in plan.routes for node in route]
    sizes = list(map(len, plan.routes))
    arrivals, starts, _, loads = plan._visits.T.tolist()
    data: dict[str, Any] = {
        "x": shapes.points[nodes, 0],
        "y": shapes.points[nodes, 1],
        "route": np.repeat(np.arange(len(sizes), dtype=np.int32), sizes),
        "vehicle": np.repeat(np.array(plan._vehicles, dtype=np.float64), sizes),
        "id": [str(instance.ids[node]) for node in nodes],
        "arrival": list(map(time, arrivals)),
        "start": list(map(time, starts)),
        "demand": list(map(phrasing.number, instance.demands[nodes].tolist())),
        "load": [phrasing.number(round(load, 9)) for load in loads],
    }
    if instance.time_windows is not None:
        data["window"] = [
            f"{time(start)} to {time(end)}"
            if end < math.inf
            else f"from {time(start)}"
            if start
            else ""
            for start, end in instance.time_windows[nodes].tolist()
        ]
    for at, values in enumerate(instance.attributes.values()):
        data[f"extra{at}"] = [text(values[node]) for node in nodes]
    return models.ColumnDataSource(data, name="stops")


def _map(plan: Plan, shapes: Drawing, stops: models.ColumnDataSource) -> figure:
    points = shapes.points
    plot = figure(
        tools="pan,wheel_zoom,box_zoom,reset",
        active_scroll="wheel_zoom",
        match_aspect=True,
        aspect_scale=1 / shapes.aspect,
        sizing_mode="stretch_both",
        x_axis_label=shapes.axes[0],
        y_axis_label=shapes.axes[1],
    )
    _style(plot)

    def lines(paths: list[list[int]], name: str) -> models.ColumnDataSource:
        xs, ys = ([points[path, axis] for path in paths] for axis in (0, 1))
        return models.ColumnDataSource({"xs": xs, "ys": ys, "colour": shapes.colours}, name=name)

    for source, alpha in (
        (lines(shapes.paths, "routes"), shapes.faint),
        (lines(plan.routes, "inner"), 1),
    ):
        style: dict[str, Any] = {
            "line_color": "colour",
            "line_width": max(1.0, shapes.line),
            "line_alpha": alpha,
        }
        renderer = plot.multi_line("xs", "ys", source=source, **style)
        chosen: dict[str, Any] = style | {"line_width": 3.5, "line_alpha": 1}
        others: dict[str, Any] = style | {"line_alpha": 0.15 * alpha}
        renderer.selection_glyph = models.MultiLine(**chosen)
        renderer.nonselection_glyph = models.MultiLine(**others)
    palette = shapes.colours or ["black"]
    mapper = models.LinearColorMapper(palette=palette, low=-0.5, high=len(palette) - 0.5)
    dots = plot.scatter(
        source=stops,
        size=max(3.0, 1.4 * shapes.dot),
        fill_color={"field": "route", "transform": mapper},
        line_color=None,
        nonselection_fill_alpha=0.15,
    )
    captions = [(name.replace("$", "\uff04"), f"@{key}") for key, name in _captions(plan).items()]
    plot.add_tools(
        models.HoverTool(renderers=[dots], tooltips=[("vehicle", "@vehicle"), *captions], limit=3),
        models.TapTool(
            renderers=[dots], behavior="inspect", callback=models.CustomJS(code=_ON_TAP)
        ),
    )

    for nodes, marker, colour, role in (
        ([0], "square", "black", "depot"),
        (plan.unserved, "x", UNSERVED_COLOUR, "unserved"),
    ):
        ids = [str(plan.instance.ids[node]) for node in nodes]
        source = models.ColumnDataSource({"x": points[nodes, 0], "y": points[nodes, 1], "id": ids})
        marks = plot.scatter(source=source, marker=marker, size=11, color=colour, line_width=2)
        plot.add_tools(models.HoverTool(renderers=[marks], tooltips=[(role, "@id")], visible=False))
    return plot


def _history(history: list[tuple[float, float]], until: float) -> figure:
    seconds, costs = map(
        list, zip(*history, (max(until, history[-1][0]), history[-1][1]), strict=True)
    )
    plot = figure(
        tools="",
        toolbar_location=None,
        sizing_mode="stretch_both",
        x_axis_label="seconds",
        y_axis_label="best cost",
    )
    _style(plot)
    plot.x_range = models.DataRange1d(start=0)
    plot.step(seconds, costs, mode="after", line_width=2)
    plot.scatter(seconds[-1:], costs[-1:], size=6)
    return plot


def _style(plot: Any) -> None:
    plot.toolbar.logo = None
    plot.grid.grid_line_color = "#eef1f4"
    plot.axis.axis_label_text_font_style = "normal"
    plot.axis.formatter = models.BasicTickFormatter(use_scientific=False)
