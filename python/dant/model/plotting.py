"""What `Plan.plot` calls. The report draws plans and so imports the model, which therefore cannot
import the report; `dant/__init__.py` connects the two."""

from collections.abc import Callable
from typing import Any

_draw: Callable[[Any], Any]


def draw_with(draw: Callable[[Any], Any]) -> None:
    """`draw` takes a plan and returns a matplotlib figure."""
    global _draw
    _draw = draw


def plot(plan: object) -> Any:
    return _draw(plan)
