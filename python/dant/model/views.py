"""What a `Plan` calls to show itself. The report and the formats import the model, which
therefore cannot import them; `dant/__init__.py` connects the two sides."""

from collections.abc import Callable
from typing import Any

_find: Callable[[str], Callable[..., Any]]


def find_with(find: Callable[[str], Callable[..., Any]]) -> None:
    """`find` takes the name of a view to a function of a plan."""
    global _find
    _find = find


def view(name: str, plan: object, *arguments: object) -> Any:
    return _find(name)(plan, *arguments)
