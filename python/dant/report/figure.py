"""A plan as a matplotlib figure."""

import io
import textwrap
import warnings
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patheffects import withStroke

from dant.model.plan import Plan
from dant.phrasing import counted
from dant.report import cost_split, delays, progress
from dant.report.drawing import (
    GAINED_COLOUR,
    LATE_COLOUR,
    REST_COLOUR,
    TOWN_COLOUR,
    UNSERVED_COLOUR,
    WAYS,
    Drawing,
    credit,
    drawing,
    headline,
)
from dant.report.units import Units

# Beyond this many stops their dots would hide the routes.
_MOST_DOTS = 50_000
_MOST_IN_LEGEND = 15
# The small letters that fit across the figure.
_LETTERS_ACROSS = 110


def draw(plan: Plan) -> Figure:
    shapes = drawing(plan)
    points = shapes.points
    figure = Figure(figsize=(8, 7.5), layout="constrained")
    axes = figure.add_subplot()
    _draw_streets(axes, shapes)
    for lines, alpha in (shapes.whole, shapes.faint), (shapes.inner, 1.0):
        if lines:
            axes.add_collection(
                LineCollection(lines, colors=shapes.colours, linewidths=shapes.line, alpha=alpha)
            )
    if plan.routes and plan.instance.customers <= _MOST_DOTS:
        # Dots of one colour draw many times faster than dots that each have their own.
        by_colour: dict[str, list[int]] = defaultdict(list)
        for colour, route in zip(shapes.colours, plan.routes, strict=True):
            by_colour[colour] += route
        for colour, stops in by_colour.items():
            x, y = points[stops].T
            axes.plot(x, y, "o", color=colour, markersize=shapes.dot, markeredgewidth=0, zorder=3)
    if plan.unserved:
        x, y = points[plan.unserved].T
        axes.scatter(x, y, s=50, c=UNSERVED_COLOUR, marker="x", zorder=4, label="unserved")
    _mark_late_stops_and_rests(axes, plan, shapes)
    _mark_progress(axes, plan, shapes)
    x, y = points[: plan.instance.depots].T
    axes.scatter(x, y, s=70, c="black", marker="s", edgecolors="white", zorder=5, label="depot")
    axes.dataLim.set_points(shapes.frame.copy())
    axes.autoscale_view()
    axes.set_aspect(shapes.aspect, adjustable="datalim")
    axes.set(xlabel=shapes.axes[0], ylabel=shapes.axes[1])
    axes.ticklabel_format(useOffset=False)
    title = f"{_printable(plan.instance.name, 80)}: {headline(plan)}".removeprefix(": ")
    axes.set_title(title, parse_math=False)
    if attribution := credit(plan.instance):
        box = {"facecolor": "white", "edgecolor": "none", "alpha": 0.8}
        axes.text(
            0.99,
            0.01,
            attribution,
            transform=axes.transAxes,
            ha="right",
            size=8,
            bbox=box,
            zorder=6,
        )
    handles = [*_route_handles(plan, shapes), *axes.get_legend_handles_labels()[0]]
    legend = figure.legend(
        handles=handles, loc="outside lower center", ncols=3, frameon=False, fontsize="small"
    )
    if split := cost_split.in_words(cost_split.shown_parts(plan)):
        legend.set_title(textwrap.fill(f"cost: {split}", _LETTERS_ACROSS))
        legend.get_title().set_fontsize("small")
    for text in legend.get_texts():
        text.set_parse_math(False)
    return figure


def _mark_late_stops_and_rests(axes: Axes, plan: Plan, shapes: Drawing) -> None:
    if late := delays.late_stops(plan):
        x, y = shapes.points[[node for node, _ in late]].T
        label = f"late: {counted(len(late), 'stop')}"
        size = (2.2 * shapes.dot) ** 2
        axes.scatter(x, y, s=size, c="none", edgecolors=LATE_COLOUR, zorder=4, label=label)
    if shapes.rests:
        x, y = zip(*(rest.point for rest in shapes.rests), strict=True)
        style: dict[str, Any] = {"c": "white", "edgecolors": REST_COLOUR, "zorder": 4}
        axes.scatter(x, y, s=(1.2 * shapes.dot) ** 2, marker="D", label="rest", **style)


def _mark_progress(axes: Axes, plan: Plan, shapes: Drawing) -> None:
    if plan.instance.customers > _MOST_DOTS:
        return
    style: dict[str, Any] = {"edgecolors": GAINED_COLOUR, "linewidths": 0.8, "zorder": 4}
    if done := progress.done_stops(plan):
        x, y = shapes.points[done].T
        label = f"done: {counted(len(done), 'stop')}"
        axes.scatter(x, y, s=shapes.dot**2, c="white", label=label, **style)
    if gained := progress.gained_stops(plan):
        x, y = shapes.points[gained].T
        label = f"new or moved: {counted(len(gained), 'stop')}"
        axes.scatter(x, y, s=(2.4 * shapes.dot) ** 2, marker="^", c="none", label=label, **style)


def _draw_streets(axes: Axes, shapes: Drawing) -> None:
    for kind, way in shapes.ways.items():
        colour, width = WAYS[kind]
        axes.plot(*way.T, color=colour, linewidth=0.6 * width, zorder=1)
    halo = [withStroke(linewidth=2, foreground="white")]
    for name, x, y in shapes.towns:
        style: dict[str, Any] = {"color": TOWN_COLOUR, "size": 8, "path_effects": halo, "zorder": 4}
        axes.text(x, y, _printable(name, 40), ha="center", clip_on=True, parse_math=False, **style)


def _route_handles(plan: Plan, shapes: Drawing) -> Iterator[Line2D]:
    instance, units, distances = plan.instance, Units(plan.instance), plan._report.distances
    overtime = delays.overtime(plan)
    for at, route in enumerate(plan.routes[:_MOST_IN_LEGEND]):
        name = _printable(instance.fleet[plan.vehicle_types[at]].name, 14)
        facts = [counted(sum(node >= instance.depots for node in route), "stop")]
        facts += [units.distance(distances[at])] * bool(units.km)
        facts += [f"overtime {units.excess(overtime[at])}"] * bool(overtime[at])
        label = f"{plan._vehicles[at]}{f' ({name})' * bool(name)}: {', '.join(facts)}"
        yield Line2D([], [], color=shapes.colours[at], marker="o", markersize=4, label=label)
    if (more := len(plan.routes) - _MOST_IN_LEGEND) > 0:
        yield Line2D([], [], linestyle="none", label=f"and {counted(more, 'more route')}")


def _printable(text: str, most: int) -> str:
    shown = "".join(filter(str.isprintable, text))
    return shown if len(shown) <= most else f"{shown[: most - 1]}…"


def format_picture(plan: Plan, extension: str) -> bytes:
    content = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        draw(plan).savefig(content, format=extension, dpi=130)
    return content.getvalue()
