"""The Rust core. Node 0 is the depot."""

from collections.abc import Sequence
from typing import TypeAlias, final

import numpy as np
from numpy.typing import NDArray

VERSION: str

_Floats: TypeAlias = NDArray[np.float64]
# All stops in a row, the number of stops of each route, and each route's vehicle type.
_Routes: TypeAlias = tuple[NDArray[np.uint32], NDArray[np.uint32], NDArray[np.uint32]]
# Count, capacity, longest duration, fixed cost, cost per distance.
_Vehicle: TypeAlias = tuple[int | None, float, float, float, float]
# A kind, a route or vehicle type, two nodes, a value and its limit.
_Finding: TypeAlias = tuple[str, int, int, int, float, float]
# A stretch of the interval from 0 to 1.
_Share: TypeAlias = tuple[float, float]

def available_threads() -> int: ...

@final
class Metric:
    @staticmethod
    def from_points(points: _Floats, norm: str, rounding: str) -> Metric: ...
    @staticmethod
    def from_matrix(values: _Floats) -> Metric: ...

@final
class Instance:
    def __new__(
        cls,
        distances: Metric,
        times: Metric | None,
        speed: float,
        nodes: _Floats,
        fleet: Sequence[_Vehicle],
        open_routes: bool,
    ) -> Instance:
        """`nodes` has the columns demand, service time, earliest start, latest start."""

    def with_fleet(self, fleet: Sequence[_Vehicle]) -> Instance:
        """The same instance with an equivalent fleet."""

    def layout(self) -> _Floats: ...
    def obstacles(self) -> list[_Finding]: ...
    def check(self, routes: _Routes) -> tuple[float, _Floats, _Floats, list[_Finding]]:
        """The cost; each route's cost, distance, load, departure and end; each stop's arrival,
        start, departure and load; and the violations."""

@final
class Halt:
    def request(self) -> None: ...

@final
class Master:
    def __new__(
        cls,
        instance: Instance,
        settings: object,
        initial: _Routes | None,
        threads: int,
        halt: Halt,
    ) -> Master:
        """`settings` has the attributes of `dant.solving.settings.Settings`."""

    @property
    def round(self) -> int: ...
    @property
    def steps(self) -> int: ...
    @property
    def score(self) -> tuple[float, float]:
        """The best plan's excess over its limits, and its cost."""

    @property
    def halted(self) -> bool: ...
    def halt_after(self, seconds: float | None) -> None: ...
    def routes(self) -> _Routes:
        """The best plan, or as much of it as keeps the limits."""

    def whole_problem(self) -> Batch: ...
    def adopt(self, batch: Batch) -> None: ...
    def decompose(self, progress: float, budget: float, workers: int) -> int: ...
    def subproblems(self, share: _Share) -> Batch: ...
    def reassemble(self, outcomes: Sequence[bytes]) -> None: ...
    def update_pheromone(self) -> None: ...
    def save(self) -> bytes: ...
    def restore(self, state: bytes) -> None: ...

@final
class Batch:
    @property
    def iterations(self) -> int: ...
    @property
    def speed(self) -> float | None:
        """This rank's annealing steps a second on each busy thread, if it annealed."""

    def work(self, master: Master, share: _Share, seconds: float | None) -> bytes: ...
    def learn(self, messages: Sequence[bytes]) -> bool:
        """False once any rank of the group has halted."""

    def outcomes(self) -> bytes: ...
