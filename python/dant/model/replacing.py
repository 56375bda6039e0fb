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


def unexpanded_service_profiles(given: Any, checked: Mapping[str, Any]) -> dict[str, Any]:
    """The `checked` service profiles, with one number wherever one was `given`."""
    return {
        name: times | {key: v for key, v in given[name].items() if isinstance(v, Real)}
        for name, times in checked.items()
    }


def arguments_with(instance: Any, changes: Mapping[str, Any]) -> dict[str, Any]:
    """The instance's arguments, with the `changes`. Each argument is also an attribute."""
    names = list(inspect.signature(type(instance)).parameters)
    for name in changes:
        if name not in names:
            raise InputError(
                f"an Instance has no argument {quoted(name)}{_hint(name, names, instance)}"
            )
    # The attributes expand a matrix between places into one between nodes. That is needed only
    # beside a new matrix, since an instance's matrices are all of one kind.
    as_stored = ["traffic", *(MATRICES if changes.keys().isdisjoint(MATRICES) else ())]
    kept = {
        name: getattr(instance, f"_{name}" if name in as_stored else name)
        for name in names
        if name not in changes
    }
    original = Original(instance, frozenset(changes))
    original.require_fresh_type_indices(changes.get("fleet"))
    return kept | {**instance._unexpanded, "reading": original, **changes}


def _hint(name: str, names: list[str], instance: Any) -> str:
    if hasattr(instance.fleet[0], name):
        return f"; it belongs to a VehicleType, so give a fleet with another {name}"
    close = difflib.get_close_matches(name, names, n=1)
    return f"; did you mean {quoted(close[0])}?" if close else ""
