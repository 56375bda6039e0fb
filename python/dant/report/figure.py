"""A plan as a matplotlib figure."""

import io
import warnings

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgba_array
from matplotlib.figure import Figure

from dant.plan import Plan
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
        colours = np.repeat(to_rgba_array(shapes.colours), list(map(len, plan.routes)), axis=0)
        x, y = np.concatenate(inner).T
        axes.scatter(x, y, s=shapes.dot**2, c=colours, linewidths=0, zorder=3)
    if plan.unserved:
        x, y = points[plan.unserved].T
        axes.scatter(x, y, s=50, c=UNSERVED_COLOUR, marker="x", zorder=4, label="unserved")
    x, y = points[:1].T
    axes.scatter(x, y, s=70, c="black", marker="s", edgecolors="white", zorder=5, label="depot")
    axes.autoscale_view()
    axes.set_aspect(shapes.aspect, adjustable="datalim")
    axes.set(xlabel=shapes.axes[0], ylabel=shapes.axes[1])
    axes.ticklabel_format(useOffset=False)
    name = "".join(filter(str.isprintable, plan.instance.name))
    axes.set_title(f"{name}: {headline(plan)}".removeprefix(": "), parse_math=False)
    axes.legend(loc="upper right")
    return figure


def format_picture(plan: Plan, extension: str) -> bytes:
    content = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        draw(plan).savefig(content, format=extension, dpi=130)
    return content.getvalue()
