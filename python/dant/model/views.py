"""What a `Plan` calls to show itself. The report shows plans and so imports the model, which
therefore cannot import the report; `dant/__init__.py` connects the two."""

from collections.abc import Callable
from typing import Any

_find: Callable[[str], Callable[..., Any]]


def find_with(find: Callable[[str], Callable[..., Any]]) -> None:
    """`find` takes the name of a view to a function of a plan."""
    global _find
    _find = find


def view(name: str, plan: object, *arguments: object) -> Any:
    return _find(name)(plan, *arguments)
