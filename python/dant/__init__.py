"""A vehicle-routing solver: the parallel D-Ant algorithm on threads and MPI ranks.

>>> import dant
>>> instance = dant.Instance(
...     coordinates=[(0, 0), (3, 4), (6, 8)],
...     demands=[0, 1, 1],
...     fleet=[dant.VehicleType(capacity=2)],
... )
>>> dant.solve(instance).cost
20.0
"""

from importlib import import_module
from typing import TYPE_CHECKING

from dant._core import VERSION as __version__
from dant.model import views as _views

if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from dant.errors import InfeasibleError, InputError, InputWarning
    from dant.formats.instances import read
    from dant.formats.plans.files import write
    from dant.formats.plans.reading import read_plan
    from dant.model.fleet import VehicleType
    from dant.model.instance import Instance
    from dant.model.plan import Plan, Result, check
    from dant.solving.root import Progress
    from dant.solving.solve import Interrupted, solve

__all__ = [
    "InfeasibleError",
    "InputError",
    "InputWarning",
    "Instance",
    "Interrupted",
    "Plan",
    "Progress",
    "Result",
    "VehicleType",
    "__version__",
    "check",
    "read",
    "read_plan",
    "solve",
    "write",
]


def _view(name: str) -> "Callable[..., Any]":
    """Loaded on use, since the libraries behind them are slow to load."""
    if name == "figure":
        from dant.report.figure import draw

        return draw
    if name == "dict":
        from dant.formats.plans.files import as_dict

        return as_dict
    from dant.report import notebook

    views: dict[str, Callable[..., Any]] = {
        "stops": notebook.stops_frame,
        "routes": notebook.routes_frame,
        "summary": notebook.summary,
    }
    return views[name]


_views.find_with(_view)

# The names load on first use, so that `dant --help` need not wait for numpy.
if not TYPE_CHECKING:
    _HOMES = {
        "errors": ("InfeasibleError", "InputError", "InputWarning"),
        "formats.instances": ("read",),
        "formats.plans.files": ("write",),
        "formats.plans.reading": ("read_plan",),
        "model.fleet": ("VehicleType",),
        "model.instance": ("Instance",),
        "model.plan": ("Plan", "Result", "check"),
        "solving.root": ("Progress",),
        "solving.solve": ("Interrupted", "solve"),
    }

    def __getattr__(name: str) -> object:
        for home, names in _HOMES.items():
            if name in names:
                return globals().setdefault(name, getattr(import_module(f"dant.{home}"), name))
        raise AttributeError(f"module 'dant' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__
