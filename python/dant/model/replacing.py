"""The arguments from which `Instance.replace` makes the new instance.

`Instance` imports this module, so an instance has the type `Any` here.
"""

import difflib
import inspect
from collections.abc import Mapping
from numbers import Real
from typing import Any

import numpy as np

from dant.errors import InputError
from dant.model.original import MATRICES, Original
from dant.phrasing import quoted

# The arguments that an instance works out if they are None, or spreads out if they are one number.
_EXPANDED = (
    *("ids", "load_names", "optional", "demands", "collections", "service_times", "setup_times"),
    *("release_times", "prizes", "priorities", "lateness_costs", "max_lateness", "max_ride_times"),
    "preference_costs",
)


def unexpanded(arguments: Mapping[str, Any]) -> dict[str, Any]:
    """The arguments that `replace` must pass as they were given, and not as their attributes."""
    given = {name: arguments[name] for name in _EXPANDED}
    return {name: v for name, v in given.items() if isinstance(v, Real | np.bool_ | None)}


def arguments_with(instance: Any, changes: Mapping[str, Any]) -> dict[str, Any]:
    """Each argument of `Instance` is also its attribute."""
    names = list(inspect.signature(type(instance)).parameters)
    for name in changes:
        if name not in names:
            raise InputError(f"an Instance has no argument {quoted(name)}{_hint(name, instance)}")
    # The attributes expand a matrix between places into one between nodes. That is needed only
    # beside a new matrix, since an instance's matrices are all of one kind.
    as_stored = ["traffic", *(MATRICES if changes.keys().isdisjoint(MATRICES) else ())]
    kept = {
        name: getattr(instance, f"_{name}" if name in as_stored else name)
        for name in names
        if name not in changes
    }
    original = Original(instance, frozenset(changes))
    original.require_same_places(changes.get("fleet"))
    return kept | {**instance._unexpanded, "reading": original, **changes}


def _hint(name: str, instance: Any) -> str:
    if hasattr(instance.fleet[0], name):
        return f"; it belongs to a VehicleType, so give a fleet with another {name}"
    close = difflib.get_close_matches(name, inspect.signature(type(instance)).parameters, n=1)
    return f"; did you mean {quoted(close[0])}?" if close else ""
