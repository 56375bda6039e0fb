"""A plan as a matplotlib figure."""

import io
import warnings
from collections import defaultdict

from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from dant.model.plan import Plan
from dant.report.drawing import UNSERVED_COLOUR, drawing, headline

# Beyond this many stops their dots would hide the routes.
_MOST_DOTS = 50_000


def draw(plan: Plan) -> Figure:
    shapes = drawing(plan)
    points = shapes.points
    figure = Figure(figsize=(8, 7), layout="constrained")
    axes = figure.add_subplot()
    whole = [points[path] for path in shapes.paths]
    inner = [points[route] for route in plan.routes]
    for lines, alpha in (whole, shapes.faint), (inner, 1.0):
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
    x, y = points[: plan.instance.depots].T
    axes.scatter(x, y, s=70, c="black", marker="s", edgecolors="white", zorder=5, label="depot")
    axes.autoscale_view()
    axes.set_aspect(shapes.aspect, adjustable="datalim")
    axes.set(xlabel=shapes.axes[0], ylabel=shapes.axes[1])
    axes.ticklabel_format(useOffset=False)
    name = "".join(filter(str.isprintable, plan.instance.name))
    axes.set_title(f"{name}: {headline(plan)}".removeprefix(": "), parse_math=False)
    figure.legend(loc="outside lower right", ncols=2, frameon=False)
    return figure


def format_picture(plan: Plan, extension: str) -> bytes:
    content = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        draw(plan).savefig(content, format=extension, dpi=130)
    return content.getvalue()
