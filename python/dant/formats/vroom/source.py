"""What an answer in VROOM's format repeats of its problem."""

from typing import NamedTuple

from dant.formats.vroom.schema import Vehicle
from dant.formats.vroom.tasks import Task


class Source(NamedTuple):
    # One for each vehicle type.
    vehicles: list[Vehicle]
    # One for each customer.
    tasks: list[Task]
    # The metres in one unit of the instance's distances, or None if distances are not known.
    metres: float | None
    # Whether the problem has any window or break.
    timed: bool
    # The profiles that have a matrix of costs.
    priced_profiles: frozenset[str]
    # The seconds that reading took.
    loading: float
    # Whether legs are straight lines, for want of matrices.
    straight: bool
