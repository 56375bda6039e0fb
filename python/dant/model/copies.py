"""Instances that the commands derive from others."""

import inspect
from typing import Any

from dant import Instance


def changed(instance: Instance, **changes: Any) -> Instance:
    """A new instance. Each argument of `Instance` is also its attribute."""
    names = inspect.signature(Instance).parameters
    return Instance(**{name: getattr(instance, name) for name in names} | changes)
