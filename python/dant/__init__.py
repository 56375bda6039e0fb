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

from dant._core import VERSION as __version__
from dant.errors import InfeasibleError, InputError, InputWarning
from dant.files import read, read_plan, write
from dant.fleet import VehicleType
from dant.instance import Instance
from dant.plan import Plan, Result, check
from dant.solver import Interrupted, Progress, solve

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
