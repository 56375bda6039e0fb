"""Instances that are derived from others."""

import inspect
from typing import Any

from dant.model.instance import Instance

# These are read from private fields, since the attributes would expand a matrix between places into
# one between nodes.
_AS_STORED = {name: f"_{name}" for name in ("costs", "times", "distances", "profiles", "traffic")}


def changed(instance: Instance, **changes: Any) -> Instance:
    """A new instance. Each argument of `Instance` is also its attribute."""
    names = inspect.signature(Instance).parameters
    arguments = {name: getattr(instance, _AS_STORED.get(name, name)) for name in names}
    return Instance(**arguments | changes)
