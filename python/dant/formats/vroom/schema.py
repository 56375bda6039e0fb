"""The keys of a problem in VROOM's format. Any other key is refused by its name."""

from collections.abc import Iterator, Mapping
from typing import Annotated, Any, Literal

import msgspec
from msgspec import Meta

from dant.errors import InputError
from dant.model import limits
from dant.phrasing import listed
from dant.tables.limits import require_json_problem

MOST_VEHICLES = 10_000

Whole = Annotated[int, Meta(ge=0, le=10**15)]
Id = Annotated[int, Meta(ge=0)]
Amounts = Annotated[list[Whole], Meta(max_length=limits.LOAD_KINDS)]
Window = tuple[Whole, Whole]
Windows = Annotated[list[Window], Meta(min_length=1, max_length=limits.WINDOWS)]
Location = tuple[Annotated[float, Meta(ge=-360, le=360)], Annotated[float, Meta(ge=-90, le=90)]]
Matrix = Annotated[list[list[Whole]], Meta(min_length=1, max_length=limits.MATRIX_NODES)]
Priority = Annotated[int, Meta(ge=0, le=100)]


class _Strict(msgspec.Struct, forbid_unknown_fields=True, kw_only=True):
    pass


class Stop(_Strict, kw_only=True):
    id: Id
    description: str | None = None
    location: Location | None = None
    location_index: Whole | None = None
    setup: Whole = 0
    service: Whole = 0
    setup_per_type: dict[str, Whole] = {}
    service_per_type: dict[str, Whole] = {}
    time_windows: Windows | None = None


class Job(Stop, kw_only=True):
    amount: Amounts | None = None
    delivery: Amounts | None = None
    pickup: Amounts | None = None
    skills: list[Id] = []
    priority: Priority = 0


class Shipment(_Strict, kw_only=True):
    pickup: Stop
    delivery: Stop
    amount: Amounts | None = None
    skills: list[Id] = []
    priority: Priority = 0


class Costs(_Strict, kw_only=True):
    fixed: Whole = 0
    per_hour: Whole = 3600
    per_task_hour: Whole = 0
    per_km: Whole = 0


class Break(_Strict, kw_only=True):
    id: Id
    time_windows: Windows | None = None
    service: Whole = 0
    description: str | None = None
    max_load: Amounts | None = None


class Step(_Strict, kw_only=True):
    type: Literal["start", "job", "pickup", "delivery", "break", "end"]
    id: Id | None = None
    service_at: Whole | None = None
    service_after: Whole | None = None
    service_before: Whole | None = None


class Vehicle(_Strict, kw_only=True):
    id: Id
    stated_profile: str | None = msgspec.field(default=None, name="profile")
    description: str | None = None
    start: Location | None = None
    start_index: Whole | None = None
    end: Location | None = None
    end_index: Whole | None = None
    capacity: Amounts = []
    costs: Costs = msgspec.field(default_factory=Costs)
    skills: list[Id] = []
    type: str | None = None
    time_window: Window | None = None
    breaks: list[Break] = []
    speed_factor: Annotated[float, Meta(ge=1e-6, le=5)] = 1.0
    max_tasks: Whole | None = None
    max_travel_time: Whole | None = None
    max_distance: Whole | None = None
    steps: list[Step] = []

    @property
    def profile(self) -> str:
        return "car" if self.stated_profile is None else self.stated_profile


class Matrices(_Strict, kw_only=True):
    durations: Matrix | None = None
    distances: Matrix | None = None
    costs: Matrix | None = None


class Options(_Strict, kw_only=True):
    geometry: bool = msgspec.field(default=False, name="g")
    seconds: Annotated[float, Meta(ge=0)] | None = msgspec.field(default=None, name="l")
    threads: Annotated[int, Meta(ge=1)] | None = msgspec.field(default=None, name="t")
    exploration: Annotated[int, Meta(ge=0, le=5)] | None = msgspec.field(default=None, name="x")
    plan_mode: bool = msgspec.field(default=False, name="c")


class Problem(_Strict, kw_only=True):
    vehicles: Annotated[list[Vehicle], Meta(min_length=1, max_length=MOST_VEHICLES)]
    jobs: list[Job] = []
    shipments: list[Shipment] = []
    matrices: dict[str, Matrices] = {}
    matrix: Matrix | None = None
    options: Options = msgspec.field(default_factory=Options)

    @property
    def is_timed(self) -> bool:
        """Whether it has any window or break."""
        ends = (
            stop for shipment in self.shipments for stop in (shipment.pickup, shipment.delivery)
        )
        return any(vehicle.time_window or vehicle.breaks for vehicle in self.vehicles) or any(
            stop.time_windows for stop in (*self.jobs, *ends)
        )


def parse(text: str | bytes, doubts: list[str]) -> Problem:
    """No value is nested deeper than these types allow, so nesting needs no limit of its own."""
    require_json_problem(len(text))
    try:
        return msgspec.json.decode(text, type=Problem)
    except msgspec.ValidationError as error:
        cause, _, place = str(error).partition(" - at `$.")
        cause = cause.replace("Object contains unknown field", "dant does not support the key")
        cause = cause.replace("Object missing required field", "there is no")
        raise InputError(
            f"{place.rstrip('`') or 'the problem'}: {cause[:1].lower()}{cause[1:200]}"
        ) from None
    except (msgspec.DecodeError, RecursionError, UnicodeError) as error:
        raise InputError(f"this is not whole JSON: {error}") from None


def convert(mapping: Mapping[str, Any], doubts: list[str]) -> Problem:
    """A problem from Python's own values, among which may be tuples and numpy's."""
    try:
        text = msgspec.json.encode(mapping, enc_hook=_plain)
    except (TypeError, ValueError, OverflowError, RecursionError) as error:
        raise InputError(f"the problem cannot be JSON: {error}") from None
    return parse(text, doubts)


def _plain(value: Any) -> Any:
    if isinstance(value, Mapping):
        return dict(value)
    if hasattr(value, "tolist"):
        return value.tolist()
    raise TypeError(f"it has a value of the type {type(value).__name__}")


def doubts_of_options(problem: Problem) -> Iterator[str]:
    """The `options` that only the service follows."""
    options = problem.options
    if options.plan_mode:
        yield "options.c: only `dant serve` has plan mode, so the `steps` are a plan to start from"
    stated = {"l": options.seconds, "t": options.threads, "x": options.exploration}
    if keys := [f"`{key}`" for key, value in stated.items() if value is not None]:
        yield f"options: only `dant serve` follows {listed(keys)}; give --time-limit or --threads"
