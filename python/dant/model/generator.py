"""Random capacitated instances."""

import math

import numpy as np

from dant.model import limits
from dant.model.choices import DEFAULT_CAPACITY, Layout
from dant.model.fleet import VehicleType
from dant.model.instance import Instance

_LARGEST_DEMAND = 20
# Nearest neighbours are about half this far apart, so rounding hardly matters at any size.
_SPACING = 60


def generate(
    customers: int, seed: int, layout: Layout = "uniform", capacity: int = DEFAULT_CAPACITY
) -> Instance:
    """Customers on whole coordinates in a square, with the depot in its middle."""
    limits.require_count("customers", customers, 0, limits.CUSTOMERS)
    limits.require_count("seed", seed, 0, 2**64 - 1)
    limits.require_count("capacity", capacity)
    random = np.random.default_rng(seed)
    side = max(1000.0, _SPACING * math.sqrt(customers))
    if layout == "uniform":
        points = random.uniform(0, side, (customers, 2))
    else:
        towns = max(3, round(math.sqrt(customers) / 3))
        centres = random.uniform(0.1 * side, 0.9 * side, (towns, 2))
        radii = random.uniform(0.05, 0.18, (towns, 1)) * side / math.sqrt(towns)
        town = random.integers(towns, size=customers)
        points = np.abs(centres[town] + radii[town] * random.normal(size=(customers, 2)))
    demands = random.integers(1, min(_LARGEST_DEMAND, capacity) + 1, customers)
    return Instance(
        np.vstack([(side / 2, side / 2), points]).round(),
        np.concatenate([[0], demands]),
        [VehicleType(capacity)],
        rounding="nearest",
        ids=range(1, customers + 2),
        name=f"{layout}-n{customers + 1}-s{seed}",
    )
