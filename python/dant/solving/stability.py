"""A problem in which the search pays for moving a stop to another vehicle."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from dant.model.problem import Problem
from dant.solving.warm_start import FormerRoute


def with_stability(problem: Problem, former: Sequence[FormerRoute], price: float) -> Problem:
    """Each former vehicle becomes a type of its own. These follow the problem's types."""
    fleet, tags = list(problem.fleet), np.zeros(len(problem.windows), np.uint32)
    for tag, route in enumerate(former, 1):
        vehicle = fleet[route.type]
        if vehicle.number is not None:
            fleet[route.type] = vehicle._replace(number=vehicle.number - 1)
        fleet.append(vehicle._replace(number=1, tag=tag))
        tags[route.customers] = tag
    return replace(problem, fleet=fleet, former_vehicles=tags, stability=price)
