"""The keys of a problem in VROOM's format. As in VROOM, any other key is ignored."""

from collections.abc import Iterator, Mapping
from typing import Annotated, Any, Literal, TypeVar

import msgspec
from msgspec import Meta

from dant.errors import InputError
from dant.formats.vroom.decoding import decoded, plain
from dant.formats.vroom.tidying import Tidying
from dant.model import limits
from dant.phrasing import listed
from dant.tables.limits import require_json_problem

MOST_VEHICLES = 10_000

Whole = Annotated[int, Meta(ge=0, le=10**15)]
Id = Annotated[int, Meta(ge=0)]
Amounts = Annotated[list[Whole], Meta(max_length=limits.LOAD_KINDS)]
Window = tuple[Whole, Whole]
Windows = Annotated[list[Window], Meta(min_length=1, max_length=limits.WINDOWS)]
Coordinate = Annotated[float, Meta(ge=-limits.MAGNITUDE, le=limits.MAGNITUDE)]
# The longitude and the latitude. Beside matrices, any two numbers.
Location = tuple[Coordinate, Coordinate]
Matrix = Annotated[list[list[Whole]], Meta(min_length=1, max_length=limits.MATRIX_NODES)]
Priority = Annotated[int, Meta(ge=0, le=100)]
_Object = TypeVar("_Object", bound=msgspec.Struct)


class Stop(msgspec.Struct, kw_only=True):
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


class Shipment(msgspec.Struct, kw_only=True):
    pickup: Stop
    delivery: Stop
    amount: Amounts | None = None
    skills: list[Id] = []
    priority: Priority = 0


class Costs(msgspec.Struct, kw_only=True):
    fixed: Whole = 0
    per_hour: Whole = 3600
    per_task_hour: Whole = 0
    per_km: Whole = 0


class Break(msgspec.Struct, kw_only=True):
    id: Id
    time_windows: Windows | None = None
    service: Whole = 0
    description: str | None = None
    max_load: Amounts | None = None


class Step(msgspec.Struct, kw_only=True):
    type: Literal["start", "job", "pickup", "delivery", "break", "end"]
    id: Id | None = None
    service_at: Whole | None = None
    service_after: Whole | None = None
    service_before: Whole | None = None


class Vehicle(msgspec.Struct, kw_only=True):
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
    breaks: Annotated[list[Break], Meta(max_length=limits.BREAKS)] = []
    speed_factor: Annotated[float, Meta(ge=1e-6, le=5)] = 1.0
    max_tasks: Whole | None = None
    max_travel_time: Whole | None = None
    max_distance: Whole | None = None
    steps: list[Step] = []

    @property
    def profile(self) -> str:
        return "car" if self.stated_profile is None else self.stated_profile


class Matrices(msgspec.Struct, kw_only=True):
    durations: Matrix | None = None
    distances: Matrix | None = None
    costs: Matrix | None = None


class Options(msgspec.Struct, kw_only=True):
    geometry: bool = msgspec.field(default=False, name="g")
    seconds: Annotated[float, Meta(ge=0, le=1e15)] | None = msgspec.field(default=None, name="l")
    threads: Annotated[int, Meta(ge=1)] | None = msgspec.field(default=None, name="t")
    exploration: Annotated[int, Meta(ge=0, le=5)] | None = msgspec.field(default=None, name="x")
    plan_mode: bool = msgspec.field(default=False, name="c")


class Problem(msgspec.Struct, kw_only=True):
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


_KEYS = {
    kind: frozenset(type_.__struct_encode_fields__)
    for kind, type_ in {
        "problem": Problem,
        "job": Job,
        "shipment": Shipment,
        "shipment's step": Stop,
        "vehicle": Vehicle,
        "costs": Costs,
        "break": Break,
        "step": Step,
        "matrices": Matrices,
        "options": Options,
    }.items()
}


def parse(text: str | bytes, doubts: list[str]) -> Problem:
    require_json_problem(len(text))
    return _problem(decoded(text), doubts)


def convert(mapping: Mapping[str, Any], doubts: list[str]) -> Problem:
    """A problem from Python's own values, among which may be tuples and numpy's."""
    return _problem(plain(mapping), doubts)


def _problem(fields: Any, doubts: list[str]) -> Problem:
    tidying = Tidying(_KEYS)
    tidying.problem(fields)
    doubts.extend(tidying.doubts())
    options = fields.pop("options", {}) if isinstance(fields, dict) else {}
    problem = _checked(fields, Problem, "", strict=True)
    # A VROOM server passes its options on as text, so "5" is as good as 5.
    problem.options = _checked(options, Options, "options.", strict=False)
    if tidying.timed_step and not problem.options.plan_mode:
        doubts.append(
            f"{tidying.timed_step}: `service_at`, `service_after` and `service_before` are ignored"
            " outside plan mode; give the task `time_windows`"
        )
    return problem


def _checked(fields: Any, type_: type[_Object], path: str, *, strict: bool) -> _Object:
    try:
        return msgspec.convert(fields, type_, strict=strict)
    except msgspec.ValidationError as error:
        cause, _, place = str(error).rpartition(" - at `$.")
        cause, place = (cause, path + place.rstrip("`")) if cause else (place, "the problem")
        cause = cause.replace("Object missing required field", "there is no").replace(" | null", "")
        raise InputError(f"{place}: {cause[:1].lower()}{cause[1:200]}") from None
    except UnicodeError:
        raise InputError("the problem has a text that is not valid Unicode") from None


def doubts_of_options(problem: Problem) -> Iterator[str]:
    """The `options` that only the service follows."""
    options = problem.options
    if options.plan_mode:
        yield "options.c: only `dant serve` has plan mode, so the `steps` are a plan to start from"
    stated = {"l": options.seconds, "t": options.threads, "x": options.exploration}
    if keys := [f"`{key}`" for key, value in stated.items() if value is not None]:
        yield f"options: only `dant serve` follows {listed(keys)}; give --time-limit or --threads"
