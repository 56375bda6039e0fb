"""Groups of options: how to read an instance, and how to search."""

import functools
import inspect
import os
import re
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, fields, is_dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from dant import InputError, InputWarning
from dant.cli import streams
from dant.cli.signals import reading
from dant.errors import strictly
from dant.model.choices import Rounding
from dant.solving.settings import Preset

if TYPE_CHECKING:
    from dant import Instance

_INSTANCE, _TABLES, _STOP, _RUN = "Instance", "Tables", "Stop at the first of", "Run"
_TIME = "Traffic and costs (see docs/time.md)"
# Without a metavar, typer shows a flag as if it took a value.
FLAG = " "
_ANTS = "Algorithm (see docs/algorithm.md)"


def _option(panel: str, help_: str, metavar: str | None = None, *names: str) -> Any:
    return typer.Option(*names, help=help_, metavar=metavar, rich_help_panel=panel)


def _file(panel: str, help_: str, metavar: str) -> Any:
    return typer.Option(help=help_, metavar=metavar, rich_help_panel=panel, parser=streams.path)


_Addresses = Annotated[
    str | None,
    _option(
        _INSTANCE,
        "Where addresses are looked up: an .osm.pbf extract, or a Nominatim or Photon server."
        " By default, the extract of --roads.",
        "URL|FILE",
    ),
]
_Encoding = Annotated[
    str | None, _option(_INSTANCE, "Of text that is not Unicode, such as cp1250.", "NAME")
]
_Column = Annotated[
    list[str] | None,
    _option(_TABLES, "Give a column a role, or the role ignore. Repeatable.", "ROLE=HEADING"),
]
_Sheet = Annotated[str | None, _option(_TABLES, "The workbook's sheet of stops.", "NAME")]
_Strict = Annotated[
    bool, _option(_INSTANCE, "Any doubt about the input is an error.", FLAG, "--strict")
]


@dataclass(frozen=True)
class InstanceOptions:
    rounding: Annotated[
        Rounding | None, _option(_INSTANCE, "Of distances. By default, what the file declares.")
    ] = None
    capacity: Annotated[
        list[str] | None,
        _option(_INSTANCE, "Of every vehicle; or repeated, as in weight=1000.", "Q"),
    ] = None
    vehicles: Annotated[
        int | None, _option(_INSTANCE, "The most that may be used in all.", "K")
    ] = None
    max_duration: Annotated[
        str | None, _option(_INSTANCE, "Of a route: a number, or H:MM.", "T")
    ] = None
    margin: Annotated[
        str | None, _option(_INSTANCE, "Arrive this long before a window ends.", "MINUTES")
    ] = None
    fleet: Annotated[Path | None, _file(_INSTANCE, "A table of vehicle types.", "FILE")] = None
    open_routes: Annotated[
        bool, _option(_INSTANCE, "Routes end at their last stop.", FLAG, "--open-routes")
    ] = False
    costs: Annotated[
        Path | None, _file(_INSTANCE, "A matrix: CSV, xlsx, .npy or OSRM's JSON.", "FILE")
    ] = None
    times: Annotated[
        Path | None, _file(_INSTANCE, "A matrix of travel times, likewise.", "FILE")
    ] = None
    roads: Annotated[
        list[str] | None,
        _option(
            _INSTANCE,
            "An OSRM server, or an .osm.pbf extract. Repeatable, as in bicycle=URL.",
            "URL|FILE",
        ),
    ] = None
    speed: Annotated[
        float | None,
        _option(_INSTANCE, "Distance per unit of time (1); km/h with latitudes (40).", "V"),
    ] = None
    depot: Annotated[list[str] | None, _option(_INSTANCE, "A depot's id. Repeatable.", "ID")] = None
    depot_at: Annotated[
        list[str] | None,
        _option(_INSTANCE, "A depot that has no row. Repeatable.", "LAT,LON|ADDRESS"),
    ] = None
    addresses: _Addresses = None
    encoding: _Encoding = None

    traffic: Annotated[
        list[str] | None,
        _option(
            _TIME,
            "As in 07:00-09:00=1.6 for a factor on travel times, or =rush.npy for a matrix; or a"
            " table of periods. Repeatable.",
            "PERIOD=F|FILE",
        ),
    ] = None
    late_cost: Annotated[
        str | None,
        _option(
            _TIME,
            "Stops may be late, at this cost per unit of time: a minute in sheets, a second in"
            " VROOM's format.",
            "C",
        ),
    ] = None
    max_late: Annotated[
        str | None,
        _option(_TIME, "The most that a stop may be late: a number, H:MM or unlimited.", "T"),
    ] = None
    hourly_cost: Annotated[
        str | None,
        _option(
            _TIME,
            "Of every route's duration. An hour is 3,600 s in VROOM's format, and else 60 units"
            " of time.",
            "C",
        ),
    ] = None
    fixed_cost: Annotated[str | None, _option(_TIME, "Of every vehicle that is used.", "C")] = None

    column: _Column = None
    sheet: _Sheet = None
    date: Annotated[str | None, _option(_TABLES, "Only the stops of this day.", "DAY")] = None
    start: Annotated[str | None, _option(_INSTANCE, "No vehicle leaves earlier.", "TIME")] = None
    strict: _Strict = False

    @property
    def files(self) -> list[Path | None]:
        # A value of --traffic is a file, or a period and a factor or a file.
        named = (name for text in self.traffic or () for name in (text, text.partition("=")[2]))
        found = (name for name in named if name != "-" and os.path.isfile(name))
        piped = (text for text in self.traffic or () if text == "-")
        return [self.fleet, self.costs, self.times, *map(streams.path, [*found, *piped])]

    def arguments(self) -> dict[str, Any]:
        """The keyword arguments for `dant.read`."""
        times = {
            name: time_option(f"--{name.replace('_', '-')}", getattr(self, name))
            for name in ("max_duration", "margin")
        }
        costs = {
            name: _cost_option(f"--{name.replace('_', '-')}", getattr(self, name))
            for name in ("late_cost", "hourly_cost", "fixed_cost")
        }
        lists = {name: getattr(self, name) or None for name in ("roads", "depot_at")}
        files = {
            name: streams.source(path)
            for name in ("fleet", "costs", "times")
            if (path := getattr(self, name))
        }
        traffic = [streams.StandardInput() if text == "-" else text for text in self.traffic or ()]
        others = {"capacity": self._capacity(), "traffic": traffic or None}
        return asdict(self) | times | costs | lists | files | others

    def read(self, source: Any, seconds: float | None = None) -> "Instance":
        """Reads the instance. Raises `OutOfTime` if that takes longer than `seconds`."""
        from dant import read

        arguments = self.arguments()
        with reading(seconds):
            return read(source, **arguments)

    @contextmanager
    def strict_warnings(self) -> Iterator[None]:
        """With --strict, turns the input warnings raised within the block into one error."""
        with warnings.catch_warnings(record=self.strict) as caught:
            yield
        if doubts := [
            str(warning.message) for warning in caught or () if warning.category is InputWarning
        ]:
            raise strictly(doubts)

    def _capacity(self) -> float | dict[str, float] | None:
        from dant.tables.values import units

        named = {}
        for text in self.capacity or ():
            name, _, amount = str(text).rpartition("=")
            shown = re.fullmatch(r"([\d.]+) ?([^\W\d]\w*)", amount)
            if shown and (unit := units.named(shown[2])) and unit.measure in units.LOADS:
                name, amount = f"{name} ({unit.name})" if name else unit.name, shown[1]
            try:
                named[name.strip()] = float(amount)
            except ValueError:
                raise InputError(
                    f"--capacity: {text!r} is not a number, nor such as 1000kg or weight=1000"
                ) from None
        if "" in named and len(named) > 1:
            raise InputError("--capacity: with several kinds of load, name each, as in weight=1000")
        return named.get("", named or None)


def _cost_option(option: str, text: str | None) -> float | None:
    """Parses a cost, which may have a decimal comma. One such as 1,500 reads two ways."""
    from dant.tables.values import cells

    try:
        return None if text is None else cells.number(text, None if "," in text else ".")
    except cells.CellError as error:
        raise InputError(f"{option}: {error}") from None


def time_option(option: str, text: str | None) -> float | None:
    """Parses a length of time: a plain number as it is, and H:MM as minutes."""
    from dant.tables.values import cells, times

    if text is None:
        return None
    try:
        minutes = times.duration(text, ".")
        return cells.number(text, ".") if minutes is None else minutes
    except cells.CellError as error:
        raise InputError(f"{option}: {error}") from None


@dataclass(frozen=True)
class SheetOptions:
    """Those that `dant locate` needs, to read a sheet's addresses and look them up."""

    addresses: _Addresses = None
    roads: Annotated[
        list[str] | None,
        _option(_INSTANCE, "Without --addresses, the .osm.pbf extract to look in.", "FILE"),
    ] = None
    encoding: _Encoding = None
    column: _Column = None
    sheet: _Sheet = None
    strict: _Strict = False


@dataclass(frozen=True)
class SearchOptions:
    """The fields have the names of the arguments of `dant.solve`."""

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
    initial: Annotated[Path | None, _file(_RUN, "A plan to start from.", "SOLUTION")] = None
    keep: Annotated[
        Path | None, _file(_RUN, "Plan anew behind its stops begun by --now.", "PLAN")
    ] = None
    now: Annotated[
        str | None, _option(_RUN, "For --keep: a number, H:MM, or 'day 2 H:MM'.", "TIME")
    ] = None
    status: Annotated[
        Path | None, _file(_RUN, "For --keep: a table of done stops, delays, breakdowns.", "FILE")
    ] = None
    stability: Annotated[
        float, _option(_RUN, "The cost of moving a stop to another vehicle.", "COST")
    ] = 0.0
    balance: Annotated[float, _option(_RUN, "Trade cost for even durations; try 1.", "WEIGHT")] = (
        0.0
    )
    balance_idle: Annotated[
        bool,
        _option(_RUN, "For --balance: share the work among all vehicles.", FLAG, "--balance-idle"),
    ] = False
    fewest_vehicles: Annotated[
        bool,
        _option(_RUN, "Use as few vehicles as will do, at any cost.", FLAG, "--fewest-vehicles"),
    ] = False
    checkpoint: Annotated[
        Path | None, _file(_RUN, "Save the state here, and resume from it.", "FILE")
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
