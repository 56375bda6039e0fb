"""Groups of options: how to read an instance, and how to search."""

import functools
import inspect
from collections.abc import Callable
from dataclasses import asdict, dataclass, fields, is_dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from dant import InputError
from dant.model.choices import Rounding
from dant.solving.settings import Preset

if TYPE_CHECKING:
    from dant import Instance

_INSTANCE, _STOP, _RUN = "Instance", "Stop at the first of", "Run"
# Without a metavar, typer shows a flag as if it took a value.
FLAG = " "
_ANTS = "Algorithm (see docs/algorithm.md)"


def _option(panel: str, help_: str, metavar: str | None = None, *names: str) -> Any:
    return typer.Option(*names, help=help_, metavar=metavar, rich_help_panel=panel)


@dataclass(frozen=True)
class InstanceOptions:
    rounding: Annotated[
        Rounding | None, _option(_INSTANCE, "Of distances. By default, what the file declares.")
    ] = None
    capacity: Annotated[float | None, _option(_INSTANCE, "Of every vehicle.", "Q")] = None
    vehicles: Annotated[int | None, _option(_INSTANCE, "The most that may be used.", "K")] = None
    max_duration: Annotated[
        str | None, _option(_INSTANCE, "Of a route: a number, or H:MM.", "T")
    ] = None
    fleet: Annotated[Path | None, _option(_INSTANCE, "A table of vehicle types.", "FILE")] = None
    open_routes: Annotated[
        bool, _option(_INSTANCE, "Routes end at their last stop.", FLAG, "--open-routes")
    ] = False
    costs: Annotated[
        Path | None, _option(_INSTANCE, "A matrix: CSV, xlsx, .npy or OSRM's JSON.", "FILE")
    ] = None
    times: Annotated[
        Path | None, _option(_INSTANCE, "A matrix of travel times, likewise.", "FILE")
    ] = None
    speed: Annotated[
        float | None,
        _option(_INSTANCE, "Distance per unit of time (1); km/h with latitudes (40).", "V"),
    ] = None
    depot: Annotated[str | None, _option(_INSTANCE, "The depot's id.", "ID")] = None
    encoding: Annotated[
        str | None, _option(_INSTANCE, "Of text that is not Unicode, such as cp1250.", "NAME")
    ] = None

    @property
    def files(self) -> list[Path | None]:
        return [self.fleet, self.costs, self.times]

    def read(self, source: Any) -> "Instance":
        from dant import read

        options: dict[str, Any] = asdict(self) | {"max_duration": self._duration()}
        return read(source, **options)

    def _duration(self) -> float | None:
        from dant.tables import cells

        if self.max_duration is None:
            return None
        try:
            minutes = cells.clock_minutes(self.max_duration)
            return cells.number(self.max_duration, ".") if minutes is None else minutes
        except cells.CellError as error:
            raise InputError(f"--max-duration: {error}") from None


@dataclass(frozen=True)
class SearchOptions:
    """Named as the arguments of `dant.solve` are."""

    time_limit: Annotated[
        float | None, _option(_STOP, "Seconds, reading and writing included. 10 by default.", "S")
    ] = None
    rounds: Annotated[
        int | None, _option(_STOP, "The same routes on any threads and ranks.", "N")
    ] = None
    patience: Annotated[int | None, _option(_STOP, "Rounds without improvement.", "ROUNDS")] = None
    target: Annotated[float | None, _option(_STOP, "A cost that is good enough.", "COST")] = None
    seed: Annotated[int, _option(_RUN, "Of the random choices.", "N")] = 1
    threads: Annotated[int | None, _option(_RUN, "On each rank. By default, all cores.", "N")] = (
        None
    )
    preset: Annotated[Preset, _option(_RUN, "paper is the algorithm as published.")] = "fast"
    initial: Annotated[Path | None, _option(_RUN, "A plan to start from.", "SOLUTION")] = None
    checkpoint: Annotated[
        Path | None, _option(_RUN, "Save the state here, and resume from it.", "FILE")
    ] = None
    ants: Annotated[int | None, _option(_ANTS, "In a colony.", "N")] = None
    alpha: Annotated[float | None, _option(_ANTS, "The weight of the pheromone.", "X")] = None
    beta: Annotated[float | None, _option(_ANTS, "The weight of the savings.", "X")] = None
    persistence: Annotated[
        float | None, _option(_ANTS, "The share of pheromone that stays.", "X")
    ] = None
    elitists: Annotated[int | None, _option(_ANTS, "The paper's E.", "N")] = None
    neighborhood: Annotated[
        int | None, _option(_ANTS, "The merges that an ant chooses among.", "N")
    ] = None
    master_iterations: Annotated[
        int | None, _option(_ANTS, "On the whole problem, a round.", "N")
    ] = None
    sub_iterations: Annotated[int | None, _option(_ANTS, "On each subproblem, a round.", "N")] = (
        None
    )
    subproblems: Annotated[int | None, _option(_ANTS, "The paper's SUB.", "N")] = None
    parallel_subproblems: Annotated[
        int | None, _option(_ANTS, "The paper's SP: groups of ranks.", "N")
    ] = None


def with_option_groups(command: Callable[..., None]) -> Callable[..., None]:
    """Shows typer the fields of each of the command's dataclass parameters in its place."""
    parameters = inspect.signature(command).parameters.values()
    groups: dict[str, Any] = {
        p.name: p.annotation for p in parameters if is_dataclass(p.annotation)
    }
    shown = [p for p in parameters if p.name not in groups] + [
        inspect.Parameter(
            f.name, inspect.Parameter.KEYWORD_ONLY, default=f.default, annotation=f.type
        )
        for group in groups.values()
        for f in fields(group)
    ]

    @functools.wraps(command)
    def wrapper(**arguments: Any) -> None:
        for name, group in groups.items():
            arguments[name] = group(**{f.name: arguments.pop(f.name) for f in fields(group)})
        command(**arguments)

    wrapper.__signature__ = inspect.Signature(shown)  # type: ignore[attr-defined]
    wrapper.__annotations__ = {p.name: p.annotation for p in shown}
    return wrapper
