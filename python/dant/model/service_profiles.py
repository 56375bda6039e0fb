"""Service and set-up times that differ by vehicle."""

from collections.abc import Mapping
from typing import Any

from dant.errors import InputError
from dant.model.arrays import Floats, NodeArrays
from dant.phrasing import quoted

ServiceProfiles = dict[str, dict[str, Floats]]


def checked_profiles(given: Any, nodes: NodeArrays) -> ServiceProfiles:
    """Each profile has only the arrays that it was given."""
    if given is None:
        return {}
    if not isinstance(given, Mapping):
        raise InputError(
            "service_profiles must map each name to its 'service_times' or 'setup_times'"
        )
    return {name: _profile(name, times, nodes) for name, times in given.items()}


def _profile(name: Any, given: Any, nodes: NodeArrays) -> dict[str, Floats]:
    if not isinstance(name, str) or not name:
        raise InputError(f"a service profile needs a text as its name, not {name!r}")
    label = f"the service profile {quoted(name)}"
    if not isinstance(given, Mapping):
        raise InputError(f"{label} must be a dict with 'service_times' or 'setup_times'")
    for key in given:
        if key not in ("service_times", "setup_times"):
            raise InputError(
                f"{label} has {quoted(key)}, but takes only 'service_times' and 'setup_times'"
            )
    return {
        key: nodes.amounts(f"{name}'s {key}", times)
        for key, times in given.items()
        if times is not None
    }
