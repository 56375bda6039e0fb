"""The Rust core. The depots are the first nodes."""

from collections.abc import Sequence
from typing import Any, TypeAlias, final

import numpy as np
from numpy.typing import NDArray

CHECKPOINT_FORMAT: int
VERSION: str

_Floats: TypeAlias = NDArray[np.float64]
# All stops in a row, the number of stops of each route, and each route's vehicle type.
_Routes: TypeAlias = tuple[NDArray[np.uint32], NDArray[np.uint32], NDArray[np.uint32]]
# The fields of `dant.model.report.Finding`.
_Finding: TypeAlias = tuple[str, int, int, int, float, float]
# A stretch of the interval from 0 to 1.
_Share: TypeAlias = tuple[float, float]

def available_threads() -> int: ...
def best_matching(
    rows: Sequence[int], columns: Sequence[int], weights: Sequence[int]
) -> list[tuple[int, int]]:
    """The pairs of a row and a column, sorted, of a matching with the greatest weight. The lists
    have an entry for each edge, and the weights of a repeated edge add up. Where edges connect over
    1,000 rows or columns, those are matched greedily."""

@final
class Instance:
    def __new__(cls, problem: object) -> Instance:
        """`problem` is a `dant.model.problem.Problem`."""

    def layout(self) -> _Floats: ...
    def leg(self, profile: int, origin: int, target: int, /) -> tuple[float, float, list[float]]:
        """A leg's cost, its length, and its travel time before the first period of traffic and
        then in each. The node after the last stands for an open end."""

    def obstacles(self, halt: Halt) -> list[_Finding]: ...
    def room(self, routes: _Routes, customers: Sequence[int], halt: Halt) -> list[bool]:
        """For each of some unserved customers, whether its task alone could join the routes. The
        list ends early at the halt."""

    def check(self, routes: _Routes) -> dict[str, Any]:
        """The fields of `dant.model.report.Report`, but for the deadlines."""

    def events(
        self, routes: _Routes, report: object, enclose_breaks: bool
    ) -> tuple[NDArray[Any], ...]:
        """From the `report` on the routes: the number of events of each route, and then a column
        for each field of `dant.model.events.Event`, over all routes in a row."""

@final
class Halt:
    def after(self, seconds: float | None) -> Halt:
        """A halt that is due when this one is requested, or after so many seconds."""

    def is_due(self) -> bool: ...
    def request(self) -> None: ...

@final
class Master:
    def __new__(
        cls,
        instance: Instance,
        fleet: Sequence[object],
        settings: object,
        initial: _Routes | None,
        threads: int,
        halt: Halt,
    ) -> Master:
        """`fleet` replaces the instance's by an equivalent one. `settings` has the
        attributes of `dant.solving.settings.Settings`. After the `halt`, the first plan is
        finished in haste, and no round may be played."""

    @property
    def round(self) -> int: ...
    @property
    def steps(self) -> int: ...
    @property
    def annealing_seconds(self) -> float:
        """The mean time that a busy worker spent on annealing steps in the last round."""

    @property
    def score(self) -> tuple[float, float, float, float, float]:
        """The best plan's excess over its limits, the weight of the required and of the optional
        stops that it leaves out, its vehicles if the fewest are sought and else 0, and its cost
        with the price of uneven durations."""

    @property
    def cost(self) -> float: ...
    @property
    def hurried(self) -> bool:
        """Whether a halt has left the first plan worse than it would have been."""

    @property
    def halted(self) -> bool: ...
    @property
    def repairing(self) -> bool:
        """Whether a halt may cut `decompose` short, and so leave the ranks with different
        subproblems."""

    @property
    def eliminating(self) -> bool:
        """Whether routes are being taken out of the best plan, or are about to be."""

    def vehicle_bound(self, served: Sequence[int]) -> int:
        """A lower bound on the vehicles that the stops of `routes` need."""

    def halt_after(self, seconds: float | None) -> None: ...
    def checking_seconds(self) -> float:
        """About how long the checker takes for a plan like the best."""

    def routes(self) -> _Routes:
        """The best plan, or as much of it as keeps the limits. After a halt, it may differ between
        ranks."""

    def repair(self, routes: _Routes) -> _Routes:
        """Moves tasks off the routes for which the checker finds no feasible timetable."""

    def whole_problem(self) -> Batch: ...
    def take_colony_result(self, batch: Batch) -> None: ...
    def decompose(self, instruction: object) -> None:
        """`instruction` has the attributes of `dant.solving.schedule.Instruction`."""

    def subproblems(self, share: _Share) -> Batch: ...
    def reassemble(self, outcomes: Sequence[bytes]) -> None: ...
    def update_pheromone(self) -> None: ...
    def stop_worker_pool(self) -> None:
        """Stops the threads that would work on into the next round."""

    @property
    def job_phase(self) -> str | None:
        """After `decompose`: the colony's phase, if the round consists of jobs."""

    def job_worker(self, share: _Share) -> JobWorker: ...
    def save(self) -> bytes: ...
    def restore(self, format: int, state: bytes) -> None:
        """`format` is that of the checkpoint in which the `state` was saved."""

@final
class JobWorker:
    """A rank's thread for one phase of jobs, in the model of many ranks."""

    def follow(self, master: Master) -> None:
        """Lets the next jobs see the master's current round."""

    def do_job(self) -> bytes:
        """A message for `Master.reassemble`."""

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

@final
class Watchdog:
    def __new__(cls, pipe: str, endings: dict[int, tuple[str, int]]) -> Watchdog:
        """Reads signals' numbers from the `pipe`. Unless it is dismissed soon after one of the
        `endings`, it prints that one's message and ends the process with its status."""

    def dismiss(self) -> None: ...
