"""The times that a JSON plan states, and the past of one that was planned anew."""

import math
from collections.abc import Iterator
from typing import Any

import msgspec

from dant.errors import InputError
from dant.formats.stated_plan import StatedPlan, finite
from dant.model import limits
from dant.model.instance import Instance
from dant.model.record import TIME_NOISE, Call, Ending, Hold, Record, RouteRecord, Span, State
from dant.tables.values.cells import text as cell_text
from dant.tables.values.ids import IdIndex

_Amounts = float | list[float]


class _Pause(msgspec.Struct):
    start: float
    end: float


class _Call(msgspec.Struct):
    id: str | int
    position: list[float] | None
    arrival: float
    start: float
    departure: float
    load: _Amounts
    state: State


class _Route(msgspec.Struct):
    vehicle: int
    vehicle_type: str
    departure: float
    load: _Amounts
    calls: list[_Call]
    breaks: list[_Pause]
    rests: list[_Pause]
    delays: list[_Pause]
    ending: Ending
    end: float | None


class _Hold(msgspec.Struct):
    vehicle: int
    vehicle_type: str
    until: float | None


class _Past(msgspec.Struct):
    now: float
    on_board: dict[str, int]
    holds: list[_Hold]
    past: list[_Route]


def past_fields(instance: Instance, record: Record, listed: set[int]) -> dict[str, Any]:
    """The keys that only a plan with a past has. The `listed` vehicles also have a route."""
    assert record.now is not None
    ids = {str(id_): id_ for id_ in instance.ids}
    holds = [
        _Hold(vehicle, hold.type_label, hold.until if hold.until < math.inf else None)
        for vehicle, hold in record.holds.items()
    ]
    routes = [
        _written(route, ids, is_listed=route.vehicle in listed)
        for route in record.routes
        if route.has_left
    ]
    fields = msgspec.to_builtins(_Past(record.now, dict(record.on_board), holds, routes))
    return {"stranded": [ids.get(id_, id_) for id_ in record.stranded], **fields}


def fixed_stops(record: Record) -> dict[int, int]:
    """By vehicle, how many of its route's first stops are in the past."""
    return {route.vehicle: sum(call.is_served for call in route.fixed) for route in record.routes}


def _written(route: RouteRecord, ids: dict[str, Any], *, is_listed: bool) -> _Route:
    """The fixed part of a route, or all of one that is not listed elsewhere."""
    is_whole = route.ending or not is_listed

    def amounts(load: Any) -> _Amounts:
        return float(load[0]) if len(load) == 1 else list(load)

    def taken(spans: tuple[Span, ...]) -> list[_Pause]:
        until = math.inf if is_whole else route.fixed[-1].departure - TIME_NOISE
        return [_Pause(start, end) for start, end in spans if start < until]

    def written(call: Call) -> _Call:
        id_, position = ids.get(call.id, call.id), list(call.point) if call.point else None
        times = call.arrival, call.start, call.departure
        return _Call(id_, position, *times, amounts(call.load), call.state)

    return _Route(
        vehicle=route.vehicle,
        vehicle_type=route.type_label,
        departure=route.departure,
        load=amounts(route.load),
        calls=list(map(written, route.fixed)),
        breaks=taken(route.breaks),
        rests=taken(route.rests),
        delays=taken(route.delays),
        ending=route.ending,
        end=route.end if is_whole else None,
    )


def read_past(fields: dict[str, Any], index: IdIndex, stated: StatedPlan) -> dict[int, RouteRecord]:
    """Gives `stated` the state of the day, and returns each vehicle's fixed part."""
    try:
        past = msgspec.convert(fields, _Past)
    except msgspec.ValidationError as error:
        raise InputError(f"the plan's past is damaged: {error}") from None
    limits.require_number("now", past.now)
    stated.now, stated.on_board = past.now, past.on_board
    for hold in past.holds:
        until = math.inf if hold.until is None else hold.until
        stated.holds[hold.vehicle] = Hold(hold.vehicle_type, None, until)
    return {route.vehicle: _read(route, index) for route in past.past}


def _read(route: _Route, index: IdIndex) -> RouteRecord:
    def read(call: _Call) -> Call:
        id_, times = cell_text(call.id), (call.arrival, call.start, call.departure)
        node, point = index.find(id_) if id_ else None, _numbers(call.position)
        return Call(id_, node, point, *times, _numbers(call.load), call.state or State.DONE)

    calls = map(read, route.calls)
    return RouteRecord(
        vehicle=route.vehicle,
        type_label=route.vehicle_type,
        type=None,
        calls=tuple(calls),
        departure=route.departure,
        load=_numbers(route.load),
        breaks=tuple((pause.start, pause.end) for pause in route.breaks),
        rests=tuple((pause.start, pause.end) for pause in route.rests),
        delays=tuple((pause.start, pause.end) for pause in route.delays),
        end=math.nan if route.end is None else route.end,
        ending=route.ending,
    )


def timetable(
    entry: dict[str, Any], stops: list[str], index: IdIndex, past: RouteRecord | None
) -> RouteRecord:
    """What an entry of `routes` states, after the fixed part of its route if it has one. Any value
    may be missing."""

    def column(key: str) -> list[Any]:
        values = entry.get(key)
        return (
            values
            if isinstance(values, list) and len(values) == len(stops)
            else [None] * len(stops)
        )

    times = (map(_time, column(key)) for key in ("arrivals", "starts", "departures"))
    points, loads = (map(_numbers, column(key)) for key in ("positions", "loads"))
    calls = list(map(Call, stops, map(index.find, stops), points, *times, loads))
    departure = _time(entry.get("departure"))
    return RouteRecord(
        vehicle=0,
        type_label="",
        type=None,
        calls=(*past.calls, *calls[entry["fixed"] :]) if past else tuple(calls),
        departure=past.departure if past else departure,
        load=past.load if past else _numbers(entry.get("load")),
        breaks=_after(past.breaks if past else (), entry.get("breaks")),
        rests=_after(past.rests if past else (), entry.get("rests")),
        delays=past.delays if past else (),
        end=past.end if past and past.ending else departure + _time(entry.get("duration")),
        ending=past.ending if past else Ending.OPEN,
    )


def _after(fixed: tuple[Span, ...], pauses: Any) -> tuple[Span, ...]:
    """The fixed pauses, and those that a route's entry lists beyond them."""
    return *fixed, *list(_spans(pauses))[len(fixed) :]


def _spans(pauses: Any) -> Iterator[Span]:
    for pause in pauses if isinstance(pauses, list) else ():
        if isinstance(pause, dict):
            start, end = _time(pause.get("start")), _time(pause.get("end"))
            yield from [(start, end)] * (start <= end)


def _time(value: object) -> float:
    time = finite(value)
    return math.nan if time is None or time < 0 else time


def _numbers(value: object) -> tuple[float, ...] | None:
    numbers = [finite(entry) for entry in (value if isinstance(value, list) else [value])]
    return None if None in numbers else tuple(number or 0.0 for number in numbers)
