"""A plan as one HTML page that needs no network."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from bokeh import models
from bokeh.embed import components
from bokeh.plotting import figure
from bokeh.resources import Resources
from jinja2 import Environment, PackageLoader, StrictUndefined

from dant import phrasing
from dant.model.arrays import Floats
from dant.model.fleet import capacities, labels, merged_windows
from dant.model.instance import Instance
from dant.model.plan import Plan, Result
from dant.report.drawing import UNSERVED_COLOUR, Drawing, drawing, served
from dant.report.stop_rows import activities
from dant.tables.cells import text

# Of the violations, and of the unserved stops.
_MOST_SHOWN = 50
_ON_TAP = """
const [stop] = cb_data.source.inspected.indices;
if (stop !== undefined) selectRoute(cb_data.source.data.route[stop]);
"""


def format_page(plan: Plan) -> str:
    instance, shapes = plan.instance, drawing(plan)
    columns = _columns(plan)
    stops = _stops(plan, shapes, [values for _, values in columns])
    captions = [(f"column{at}", caption) for at, (caption, _) in enumerate(columns)]
    plots: dict[str, Any] = {"map": _map(plan, shapes, stops, captions)}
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
    return environment.get_template("page.html").render(
        plan=plan,
        result=plan if isinstance(plan, Result) else None,
        routes=_routes(plan, shapes),
        served=served(plan),
        with_breaks=any(plan.breaks),
        reasons=[(instance.ids[node], why) for node, why in plan.reasons.items()],
        most_shown=_MOST_SHOWN,
        mixed=len(instance.fleet) > 1,
        violations=[
            violation
            for violation, finding in zip(plan.violations, plan._report.findings, strict=True)
            if finding.rule != "unserved"  # Those are listed with their reasons.
        ],
        notes=instance.reading.notes,
        columns=captions,
        inf=math.inf,
        library=Resources(mode="inline", components=["bokeh"], log_level="warn").render_js(),
        script=script,
        divs=divs,
    )


def _time(instance: Instance, value: float) -> str:
    return phrasing.time_text(value, as_clock=instance.clock_times) if math.isfinite(value) else ""


def _amounts(values: Floats) -> list[str]:
    """Each row's, of all kinds."""
    return [" / ".join(map(phrasing.number, row)) for row in values.round(9).tolist()]


def _window(instance: Instance, start: float, end: float) -> str:
    if end < math.inf:
        return f"{_time(instance, start)} to {_time(instance, end)}"
    return f"from {_time(instance, start)}" if start else ""


def _columns(plan: Plan) -> list[tuple[str, list[str]]]:
    """What describes each stop, under its caption."""
    instance, report = plan.instance, plan._report
    nodes = [node for route in plan.routes for node in route]

    def times(values: Floats) -> list[str]:
        return [_time(instance, value) for value in values.tolist()]

    def by_node(values: Floats) -> list[str]:
        return _amounts(values.reshape(len(instance.ids), -1)[nodes])

    columns = [("id", [str(instance.ids[node]) for node in nodes])]
    if happenings := activities(instance):
        columns.append(("activity", [happenings[node] for node in nodes]))
    columns += [("arrival", times(report.arrivals)), ("start", times(report.starts))]
    if instance.time_windows is not None:
        lists = instance.time_windows.reshape(len(instance.ids), -1, 2)[nodes].tolist()
        windows = [
            ", ".join(_window(instance, *one) for one in merged_windows(own)) for own in lists
        ]
        columns += [("window", windows), ("slack", times(report.deadlines - report.starts))]
    columns.append(("demand", by_node(instance.demands)))
    if instance.collections is not None:
        columns.append(("collect", by_node(instance.collections)))
    columns.append(("load after", _amounts(report.aboard)))
    extras = instance.attributes.items()
    return columns + [(name, [text(values[node]) for node in nodes]) for name, values in extras]


def _stops(plan: Plan, shapes: Drawing, columns: list[list[str]]) -> models.ColumnDataSource:
    """Users' headings are only ever captions, never keys."""
    nodes = [node for route in plan.routes for node in route]
    sizes = list(map(len, plan.routes))
    data: dict[str, Any] = {
        "x": shapes.points[nodes, 0],
        "y": shapes.points[nodes, 1],
        "route": np.repeat(np.arange(len(sizes), dtype=np.int32), sizes),
        "vehicle": np.repeat(np.array(plan._vehicles, dtype=np.float64), sizes),
    }
    data |= {f"column{at}": values for at, values in enumerate(columns)}
    return models.ColumnDataSource(data, name="stops")


def _routes(plan: Plan, shapes: Drawing) -> Iterator[dict[str, Any]]:
    instance, names = plan.instance, labels(plan.instance.fleet)
    aboard = plan._by_route(plan._report.aboard.tolist())
    windows, breaks = plan.departure_windows, plan.breaks
    for at, trip in enumerate(plan.trips):
        peaks = np.max([plan._report.loads[at], *aboard[at]], axis=0).round(9).tolist()
        yield {
            "trip": trip,
            "type": names[plan.vehicle_types[at]],
            "stops": sum(node >= instance.depots for node in plan.routes[at]),
            "colour": shapes.colours[at],
            "loads": zip(peaks, capacities(trip.vehicle_type, len(peaks)), strict=True),
            "leeway": _window(instance, *windows[at]) or "any time",
            "breaks": ", ".join(_window(instance, *own[1:]) for own in breaks[at]),
        }


def _map(
    plan: Plan, shapes: Drawing, stops: models.ColumnDataSource, captions: list[tuple[str, str]]
) -> figure:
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
    tips = [(name.replace("$", "\uff04"), f"@{key}") for key, name in captions]
    plot.add_tools(
        models.HoverTool(renderers=[dots], tooltips=[("vehicle", "@vehicle"), *tips], limit=3),
        models.TapTool(
            renderers=[dots], behavior="inspect", callback=models.CustomJS(code=_ON_TAP)
        ),
    )

    for nodes, marker, colour, role in (
        (list(range(plan.instance.depots)), "square", "black", "depot"),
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
