"""The options that say how to read an instance, which three commands share."""

import functools
import inspect
from collections.abc import Callable
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Annotated, Any

import typer

from dant.errors import InputError
from dant.files import cells, read
from dant.instance import Instance, Rounding


def _option(help_: str, metavar: str | None = None, *names: str) -> Any:
    return typer.Option(*names, help=help_, metavar=metavar, rich_help_panel="Instance")


@dataclass(frozen=True)
class InstanceOptions:
    rounding: Annotated[
        Rounding | None, _option("Of distances. By default, what the file declares.")
    ] = None
    capacity: Annotated[float | None, _option("Of every vehicle.", "Q")] = None
    vehicles: Annotated[int | None, _option("The most that may be used.", "K")] = None
    max_duration: Annotated[str | None, _option("Of a route: a number, or H:MM.", "T")] = None
    fleet: Annotated[Path | None, _option("A table of vehicle types.", "FILE")] = None
    open_routes: Annotated[
        bool, _option("Routes end at their last stop.", None, "--open-routes")
    ] = False
    costs: Annotated[Path | None, _option("A matrix: CSV, xlsx, .npy or OSRM's JSON.", "FILE")] = (
        None
    )
    times: Annotated[Path | None, _option("A matrix of travel times, likewise.", "FILE")] = None
    speed: Annotated[
        float | None, _option("Distance per unit of time (1); km/h with latitudes (40).", "V")
    ] = None
    depot: Annotated[str | None, _option("The depot's id.", "ID")] = None
    encoding: Annotated[
        str | None, _option("Of text that is not Unicode, such as cp1250.", "NAME")
    ] = None

    @property
    def files(self) -> list[Path | None]:
        return [self.fleet, self.costs, self.times]

    def read(self, source: Any) -> Instance:
        options: dict[str, Any] = vars(self) | {"max_duration": self._duration()}
        return read(source, **options)

    def _duration(self) -> float | None:
        if self.max_duration is None:
            return None
        try:
            minutes = cells.clock_minutes(self.max_duration)
            return cells.number(self.max_duration, ".") if minutes is None else minutes
        except cells.CellError as error:
            raise InputError(f"--max-duration: {error}") from None


def with_instance_options(command: Callable[..., None]) -> Callable[..., None]:
    """Shows typer the fields of `InstanceOptions` in place of the command's `options`."""
    own = [p for p in inspect.signature(command).parameters.values() if p.name != "options"]
    shared = [
        inspect.Parameter(
            f.name, inspect.Parameter.KEYWORD_ONLY, default=f.default, annotation=f.type
        )
        for f in fields(InstanceOptions)
    ]

    @functools.wraps(command)
    def wrapper(**arguments: Any) -> None:
        options = InstanceOptions(**{p.name: arguments.pop(p.name) for p in shared})
        command(options=options, **arguments)

    wrapper.__signature__ = inspect.Signature([*own, *shared])  # type: ignore[attr-defined]
    wrapper.__annotations__ = {p.name: p.annotation for p in [*own, *shared]}
    return wrapper
