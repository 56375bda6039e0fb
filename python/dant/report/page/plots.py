"""The page's two plots: the map, and the cost over time. map.js finds their parts by name."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from bokeh import models
from bokeh.plotting import figure

from dant.model.arrays import Floats
from dant.model.plan import Plan
from dant.report import progress
from dant.report.delays import lateness
from dant.report.doubtful import doubtful
from dant.report.drawing import (
    DOUBT_COLOUR,
    GAINED_COLOUR,
    LATE_COLOUR,
    REST_COLOUR,
    TOWN_COLOUR,
    UNSERVED_COLOUR,
    WAYS,
    Drawing,
)
from dant.report.page.tables import Column
from dant.report.units import Units

_ON_TAP = """
const [stop] = cb_data.source.inspected.indices;
if (stop !== undefined) selectRoute(cb_data.source.data.route[stop]);
"""
_CENTRED: dict[str, Any] = {"text_align": "center", "text_baseline": "middle"}
_DEEPEST_TILES = 19
# The margin around the first view, roughly in metres. It keeps a few streets in view even if all
# stops are at one place.
_MARGIN = 100


def route_map(
    plan: Plan, shapes: Drawing, columns: Sequence[Column], tiles: str | None, *, has_streets: bool
) -> figure:
    plot = figure(
        name="map",
        tools="pan,wheel_zoom,box_zoom,reset",
        active_scroll="wheel_zoom",
        match_aspect=True,
        aspect_scale=1 / shapes.aspect,
        sizing_mode="stretch_both",
        x_axis_label=shapes.axes[0],
        y_axis_label=shapes.axes[1],
    )
    _style(plot)
    if has_streets:
        _add_streets(plot, shapes, tiles)
    # Only these corners decide what is in view.
    frame = shapes.frame + has_streets * np.array([[-_MARGIN], [_MARGIN]])
    corners = plot.scatter(source=_source("frame", frame), alpha=0)
    plot.x_range, plot.y_range = (
        models.DataRange1d(renderers=[corners], range_padding=0.2) for _ in range(2)
    )
    _add_routes(plot, shapes)
    if shapes.towns and not tiles:
        _add_towns(plot, shapes)
    _add_rests(plot, plan, shapes)
    stops = _add_stops(plot, plan, shapes, columns)
    _add_late_stops(plot, plan, shapes, stops)
    _add_progress(plot, plan, shapes)
    _add_selection(plot)
    _add_marks(plot, plan, shapes)
    _add_doubts(plot, plan, shapes)
    plot.js_on_event("reset", models.CustomJS(code="selectRoute(null)"))
    for side in plot.x_range, plot.y_range:
        side.js_on_change("end", models.CustomJS(code="viewChanged()"))
    return plot


def _source(name: str, points: Floats, **columns: Any) -> models.ColumnDataSource:
    return models.ColumnDataSource({"x": points[:, 0], "y": points[:, 1], **columns}, name=name)


def _add_streets(plot: Any, shapes: Drawing, tiles: str | None) -> None:
    plot.axis.visible = plot.grid.visible = False
    plot.update(min_border=0, outline_line_color=None, background_fill_color="#fbfbfa")
    if tiles:
        # The page itself gives the credit, as Bokeh would take it for markup.
        plot.add_tile(models.WMTSTileSource(url=tiles, max_zoom=_DEEPEST_TILES), alpha=0.8)
        return
    for kind, way in shapes.ways.items():
        colour, width = WAYS[kind]
        plot.line(source=_source(kind, way), line_color=colour, line_width=width, line_join="round")


def _add_towns(plot: Any, shapes: Drawing) -> None:
    names, x, y = zip(*shapes.towns, strict=True)
    plot.text(
        source=_source("towns", np.column_stack([x, y]), text=names),
        text_color=TOWN_COLOUR,
        text_font_size="13px",
        text_font_style="italic",
        background_fill_color="white",
        background_fill_alpha=0.6,
        **_CENTRED,
    )


def _add_routes(plot: figure, shapes: Drawing) -> None:
    layers = [("routes", shapes.whole, shapes.faint), ("inner", shapes.inner, 1.0)]
    on_roads = shapes.whole is shapes.inner
    for name, lines, alpha in [("routes", shapes.whole, 0.9)] if on_roads else layers:
        data: dict[str, Any] = {"xs": [line[:, 0] for line in lines], "colour": shapes.colours}
        source = models.ColumnDataSource(data | {"ys": [line[:, 1] for line in lines]}, name=name)
        style: dict[str, Any] = {
            "line_color": "colour",
            "line_width": max(1.0, shapes.line) + on_roads,
            "line_alpha": alpha,
            "line_join": "round",
        }
        renderer = plot.multi_line("xs", "ys", source=source, **style)
        chosen: dict[str, Any] = style | {"line_width": 3.5, "line_alpha": 1}
        others: dict[str, Any] = style | {"line_alpha": 0.15 * alpha}
        renderer.selection_glyph = models.MultiLine(**chosen)
        renderer.nonselection_glyph = models.MultiLine(**others)


def _add_stops(
    plot: figure, plan: Plan, shapes: Drawing, columns: Sequence[Column]
) -> models.ColumnDataSource:
    sizes = list(map(len, plan.routes))
    stops = _source(
        "stops",
        shapes.points[[node for route in plan.routes for node in route]],
        route=np.repeat(np.arange(len(sizes), dtype=np.int32), sizes),
        vehicle=np.repeat(np.array(plan._vehicles, dtype=np.float64), sizes),
        **{column.key: column.cells for column in columns},
    )
    palette = shapes.colours or ["black"]
    mapper = models.LinearColorMapper(palette=palette, low=-0.5, high=len(palette) - 0.5)
    dots = plot.scatter(
        source=stops,
        size=max(3.0, 1.4 * shapes.dot),
        fill_color={"field": "route", "transform": mapper},
        line_color=None,
        nonselection_fill_alpha=0.15,
    )
    tips = [(str(column.caption).replace("$", "\uff04"), f"@{column.key}") for column in columns]
    plot.add_tools(
        models.HoverTool(renderers=[dots], tooltips=[("vehicle", "@vehicle"), *tips], limit=3),
        models.TapTool(
            renderers=[dots], behavior="inspect", callback=models.CustomJS(code=_ON_TAP)
        ),
    )
    return stops


def _add_late_stops(plot: figure, plan: Plan, shapes: Drawing, stops: Any) -> None:
    """A ring around each. The stop's own tooltip says by how much."""
    rows = np.flatnonzero(lateness(plan)).astype(np.int32)
    if len(rows):
        data = {key: stops.data[key][rows] for key in ("x", "y", "route")}
        plot.scatter(
            source=models.ColumnDataSource(
                data | {"row": rows, "alpha": [1] * len(rows)}, name="late"
            ),
            size=max(7.0, 3 * shapes.dot),
            fill_color=None,
            line_color=LATE_COLOUR,
            line_alpha="alpha",
            line_width=2,
        )


def _add_progress(plot: figure, plan: Plan, shapes: Drawing) -> None:
    """Hollows out each stop that is done, and draws a triangle around each that is new to its
    vehicle."""
    hollow = {"marker": "circle", "size": max(1.5, 0.8 * shapes.dot), "color": "white"}
    triangle = {"marker": "triangle", "size": max(8.0, 3.4 * shapes.dot), "line_width": 1.5}
    triangle |= {"line_color": GAINED_COLOUR, "fill_color": None}
    layers: list[tuple[str, list[int], dict[str, Any]]] = [
        ("done", progress.done_stops(plan), hollow | {"line_color": None}),
        ("gained", progress.gained_stops(plan), triangle),
    ]
    for name, nodes, style in layers:
        if nodes:
            route_of = {node: at for at, route in enumerate(plan.routes) for node in route}
            routes = [route_of[node] for node in nodes]
            source = _source(name, shapes.points[nodes], route=routes, alpha=[1] * len(nodes))
            plot.scatter(source=source, line_alpha="alpha", **style)


def symbols(plan: Plan) -> list[str]:
    """The key to what `_add_progress` and `_add_doubts` draw."""
    key = {"\u25cb done": progress.done_stops, "\u25b3 new or moved": progress.gained_stops}
    shown = [words for words, stops in key.items() if stops(plan)]
    return shown + ["? doubtful position"] * bool(doubtful(plan.instance))


def _add_doubts(plot: Any, plan: Plan, shapes: Drawing) -> None:
    """A ring around each doubtful position, and a question mark above its stop's number."""
    matches = doubtful(plan.instance)
    if not matches:
        return
    route_of = {node: at for at, route in enumerate(plan.routes) for node in route}
    source = _source(
        "doubtful",
        shapes.points[list(matches)],
        route=[route_of.get(node, -1) for node in matches],
        alpha=[1] * len(matches),
    )
    plot.scatter(
        source=source,
        size=15,
        fill_color=None,
        line_color=DOUBT_COLOUR,
        line_alpha="alpha",
        line_width=2,
    )
    plot.text(
        source=source,
        text={"value": "?"},
        y_offset=-15,
        text_color="white",
        text_font_size="12px",
        text_font_style="bold",
        background_fill_color=DOUBT_COLOUR,
        background_fill_alpha="alpha",
        border_radius=8,
        padding=(4, 1),
        **_CENTRED,
    )


def _add_rests(plot: figure, plan: Plan, shapes: Drawing) -> None:
    if not shapes.rests:
        return
    units, points = Units(plan.instance), np.array([rest.point for rest in shapes.rests])
    texts = [
        f"vehicle {plan._vehicles[route]}, {units.window(pause.start, pause.end)}"
        for route, pause, _ in shapes.rests
    ]
    routes = [rest.route for rest in shapes.rests]
    marks = plot.scatter(
        source=_source("rests", points, text=texts, route=routes, alpha=[1] * len(routes)),
        alpha="alpha",
        marker="diamond",
        size=max(8.0, 3 * shapes.dot),
        fill_color="white",
        line_color=REST_COLOUR,
        line_width=2,
    )
    plot.add_tools(models.HoverTool(renderers=[marks], tooltips=[("rest", "@text")], visible=False))


def _add_selection(plot: Any) -> None:
    """The arrows along the selected route, and the numbers of its stops."""
    nothing = np.zeros((0, 2))
    plot.text(
        source=_source("arrows", nothing, angle=[]),
        text={"value": "\u2192"},
        angle="angle",
        text_color="#1c2733",
        text_font_size="18px",
        text_font_style="bold",
        **_CENTRED,
    )
    plot.text(
        source=_source("numbers", nothing, text=[], colour=[], fill=[]),
        text_font_size="11px",
        text_font_style="bold",
        background_fill_color="fill",
        border_line_color="colour",
        border_line_width=1.5,
        border_radius=7,
        padding=(4, 2),
        **_CENTRED,
    )


def _add_marks(plot: figure, plan: Plan, shapes: Drawing) -> None:
    for nodes, marker, colour, role, reasons in (
        (list(range(plan.instance.depots)), "square", "black", "depot", {}),
        (plan.unserved, "x", UNSERVED_COLOUR, "unserved", plan.reasons),
    ):
        texts = [f"{plan.instance.ids[n]}{f': {reasons[n]}' if reasons else ''}" for n in nodes]
        source = _source(role, shapes.points[nodes], id=texts)
        marks = plot.scatter(source=source, marker=marker, size=11, color=colour, line_width=2)
        plot.add_tools(models.HoverTool(renderers=[marks], tooltips=[(role, "@id")], visible=False))


def history(points: list[tuple[float, float]], until: float) -> figure:
    seconds, costs = map(
        list, zip(*points, (max(until, points[-1][0]), points[-1][1]), strict=True)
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
