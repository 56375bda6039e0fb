"""The kinds of vehicle that roads tell apart, and their typical sizes."""

from typing import NamedTuple

from dant.phrasing import number

CAR, VAN, LORRY = "car", "van", "lorry"
BICYCLE, CARGO_BIKE, FOOT = "bicycle", "cargo bike", "foot"
# Each kind's mode of travel, for which OSRM ships a profile.
MODE_OF = {CAR: CAR, VAN: CAR, LORRY: CAR, BICYCLE: BICYCLE, CARGO_BIKE: BICYCLE, FOOT: FOOT}
KINDS, MODES = tuple(MODE_OF), (CAR, BICYCLE, FOOT)


class Size(NamedTuple):
    # In metres, and in tonnes with a full load.
    height: float
    weight: float


# The car's size is OSRM's.
TYPICAL = {CAR: Size(2.0, 2.0), VAN: Size(2.7, 3.5), LORRY: Size(4.0, 18.0)}


class Profile(NamedTuple):
    """What decides which roads a vehicle may take: its kind, and its size where that is stated."""

    kind: str
    height: float | None = None
    weight: float | None = None
    # Whether only the vehicle's name tells its kind.
    by_name: bool = False

    @property
    def mode(self) -> str:
        return MODE_OF[self.kind]

    @property
    def has_stated_size(self) -> bool:
        return bool(self.height or self.weight)

    @property
    def size(self) -> Size:
        typical = TYPICAL.get(self.kind, Size(0, 0))
        return Size(self.height or typical.height, self.weight or typical.weight)

    def __str__(self) -> str:
        if not self.has_stated_size and self.kind not in (VAN, LORRY):
            return self.kind
        amounts = zip(self.size, "mt", strict=True)
        return f"{self.kind} ({', '.join(f'{number(x)} {unit}' for x, unit in amounts if x)})"
