"""Instances that the commands derive from others."""

import inspect
from typing import Any

import dant


def changed(instance: dant.Instance, **changes: Any) -> dant.Instance:
    """A new instance. Each argument of `Instance` is also its attribute."""
    names = inspect.signature(dant.Instance).parameters
    return dant.Instance(**{name: getattr(instance, name) for name in names} | changes)
