"""How late a stop may be, given its cost of lateness and its most lateness."""

import math

import numpy as np

from dant.model.arrays import Floats


def most_lateness(costs: Floats | None, stated: Floats | None) -> Floats:
    """By node. Where `stated` is None or NaN, a stop with a cost may be any time late, and any
    other not at all."""
    unstated = np.where(costs is not None and costs > 0, math.inf, 0.0)
    return unstated if stated is None else np.where(np.isnan(stated), unstated, stated)
