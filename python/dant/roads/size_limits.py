"""The limits on height and weight in an extract, which say what sizes have the same roads."""

import re
from bisect import bisect_left
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from dant.roads.profiles import Size

# rules/vehicle.lua reads the same tags.
_HEIGHT_KEYS = "maxheight", "maxheight:physical"
_WEIGHT_KEYS = "maxweight", "maxweightrating", "maxweight:hgv", "maxweightrating:hgv"
# These tags bind vehicles above `_LIGHT_TONNES`, as in rules/by_car.lua.
_HEAVY_KEYS = "hgv", "oneway:hgv", "restriction:hgv", "except"
_LIGHT_TONNES = 3.5
_DIRECTIONS = "", ":forward", ":backward"
# OSRM takes these words for a height of `_UNSIGNED_METRES`.
_UNSIGNED, _UNSIGNED_METRES = ("default", "none", "no-sign", "unsigned"), 4.5
# A size above every limit, in metres or tonnes.
_HUGE = 1000.0
# Limits and sizes are compared to this many decimals.
_DECIMALS = 4


class SizeLimits(NamedTuple):
    # The distinct limits, ascending, in metres and in tonnes.
    heights: list[float]
    weights: list[float]

    def rounded_up(self, size: Size) -> Size:
        """The one size that stands for all which pass the same limits as this one."""
        return Size(_up(size.height, self.heights), _up(size.weight, self.weights))


def _up(value: float, limits: Sequence[float]) -> float:
    """Just under the lowest limit that the value keeps."""
    at = bisect_left(limits, round(value, _DECIMALS))
    return round(limits[at] - 10**-_DECIMALS, _DECIMALS) if at < len(limits) else _HUGE


def size_limits(extract: Path) -> SizeLimits:
    import osmium

    heights, weights, heavy = (
        {key + direction for key in keys for direction in _DIRECTIONS}
        for keys in (_HEIGHT_KEYS, _WEIGHT_KEYS, _HEAVY_KEYS)
    )
    wanted = osmium.filter.KeyFilter(*heights, *weights, *heavy)
    metres, tonnes = set[float](), set[float]()
    for element in osmium.FileProcessor(extract).with_filter(wanted):
        for key, value in element.tags:
            if key in heights:
                metres.add(_metres(value))
            elif key in weights:
                tonnes.add(_tonnes(value))
            elif key in heavy and (key != "except" or "hgv" in value):
                tonnes.add(_LIGHT_TONNES)
    return SizeLimits(*(sorted({round(x, _DECIMALS) for x in xs} - {0}) for xs in (metres, tonnes)))


# The three functions below read a tag as OSRM's lib/measure.lua does.


def _number(text: str) -> float:
    found = re.search(r"[0-9]+\.?[0-9]*", text.replace(",", "."))
    return min(float(found[0]), _HUGE**2) if found else 0


def _metres(text: str) -> float:
    if text in _UNSIGNED:
        return _UNSIGNED_METRES
    _, is_feet, inches = text.partition("'")
    return 0.0254 * (12 * _number(text) + int(_number(inches))) if is_feet else _number(text)


def _tonnes(text: str) -> float:
    return _number(text) * (0.45359237e-3 if "lbs" in text else 1e-3 if "kg" in text else 1)
