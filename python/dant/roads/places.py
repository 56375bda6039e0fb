"""Places as single whole numbers, at OSRM's precision of a millionth of a degree."""

import numpy as np
from numpy.typing import NDArray

from dant.model.arrays import Floats

Places = NDArray[np.int64]

_PER_DEGREE = 10**6
_AROUND = 360 * _PER_DEGREE
KM_PER_DEGREE = 111.2


def places_at(points: Floats) -> Places:
    """Encodes rows of latitude and longitude as places."""
    north, east = np.rint(points[:, :2] * _PER_DEGREE).astype(np.int64).T
    return np.asarray((north + _AROUND // 4) * _AROUND + (east + _AROUND // 2) % _AROUND)


def points_of(places: Places) -> Floats:
    north, east = np.divmod(places, _AROUND)
    return np.asarray(np.column_stack([north - _AROUND // 4, east - _AROUND // 2]) / _PER_DEGREE)


def km_apart(points: Floats, origins: Floats) -> Floats:
    """Approximate distances in km, for latitudes and longitudes that are near each other."""
    north, east = (points - origins).T
    east = ((east + 180) % 360 - 180) * np.cos(np.radians(origins[:, 0]))
    return np.asarray(np.hypot(north, east) * KM_PER_DEGREE)
