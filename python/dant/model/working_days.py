"""The days over which an instance's windows, shifts and release times lie."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from dant.model.fleet import VehicleType
from dant.phrasing import Days, days_of


def working_days(
    first_day: int,
    fleet: Sequence[VehicleType],
    windows: ArrayLike | None,
    release_times: ArrayLike | None,
    minute: float,
) -> Days:
    """`minute` is a minute in the unit of the times."""
    spans = [np.array([vehicle.shift for vehicle in fleet])]
    spans += [] if windows is None else [np.asarray(windows)]
    spans += [] if release_times is None else [np.repeat(np.max(release_times), 2)]
    bounds = np.vstack([span.reshape(-1, 2) for span in spans]) / minute
    return days_of(first_day, *bounds.max(axis=0, where=np.isfinite(bounds), initial=0).tolist())
