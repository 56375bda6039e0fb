"""Holds a request to the limits without reading all of it, so that a refusal needs no worker."""

import codecs
from typing import NamedTuple, TypeVar

import msgspec
import numpy as np

from dant.errors import InputError
from dant.formats.vroom.decoding import decoded
from dant.service.limits import Limits
from dant.service.replies import Fault, Refusal, over_limit
from dant.solving.schedule import DEFAULT_SECONDS

_Part = TypeVar("_Part")

_NEITHER_BRACKET_NOR_QUOTE = bytes(set(range(256)) - set(b'[]{}"'))
# By byte, how it changes the depth of nesting.
_DEPTH_STEPS = np.array([(byte in b"[{") - (byte in b"]}") for byte in range(256)], np.int8)
_NULL = msgspec.Raw(b"null")


class _Options(msgspec.Struct):
    seconds: msgspec.Raw = msgspec.field(default=_NULL, name="l")
    threads: msgspec.Raw = msgspec.field(default=_NULL, name="t")


class _Problem(msgspec.Struct):
    vehicles: msgspec.Raw = _NULL
    jobs: msgspec.Raw = _NULL
    shipments: msgspec.Raw = _NULL
    options: msgspec.Raw = _NULL


class Outline(NamedTuple):
    locations: int
    vehicles: int
    # The longest that the search may take.
    seconds: float
    threads: float


def outline_of(body: bytes, limits: Limits) -> Outline:
    if (depth := nesting(body)) > limits.nesting:
        excess = f"the JSON is nested {depth:,} deep"
        raise over_limit(excess, f"{limits.nesting:,}", "--max-nesting")
    problem = _problem(body)
    options = _part(problem.options, _Options)
    jobs, shipments, vehicles = (
        len(_part(items, list[msgspec.Raw]))
        for items in (problem.jobs, problem.shipments, problem.vehicles)
    )
    seconds = _number(options.seconds, default=min(DEFAULT_SECONDS, limits.seconds))
    return Outline(jobs + 2 * shipments, vehicles, seconds, _number(options.threads, default=0))


def require_within(outline: Outline, limits: Limits) -> None:
    for value, limit, excess, option in (
        (outline.locations, limits.locations, "jobs and shipments have {} locations", "locations"),
        (outline.vehicles, limits.vehicles, "there are {} vehicles", "vehicles"),
        (outline.seconds, limits.seconds, "options.l asks for {} seconds", "seconds"),
        (outline.threads, limits.threads, "options.t asks for {} threads", "threads"),
    ):
        if value > limit:
            raise over_limit(excess.format(_figure(value)), _figure(limit), f"--max-{option}")


def nesting(text: bytes) -> int:
    """The greatest number of arrays and objects that are open at once."""
    unescaped = text.replace(b"\\\\", b"").replace(b'\\"', b"")
    marks = np.frombuffer(unescaped.translate(None, _NEITHER_BRACKET_NOR_QUOTE), np.uint8)
    in_string = np.logical_xor.accumulate(marks == ord('"'))
    return int(_DEPTH_STEPS[marks[~in_string]].cumsum(dtype=np.int32).max(initial=0))


def _problem(body: bytes) -> _Problem:
    try:
        return _part(body.removeprefix(codecs.BOM_UTF8), _Problem)
    except (msgspec.DecodeError, RecursionError, UnicodeError):
        message = "this is not valid JSON"
    try:
        decoded(body)
    except InputError as error:
        # The reader's words name the line and the column.
        message = str(error)
    raise Refusal(Fault.INPUT, message)


def _part(text: bytes | msgspec.Raw, kind: type[_Part]) -> _Part:
    """A part of the wrong type counts as empty. The worker's reader refuses or ignores it."""
    try:
        return msgspec.json.decode(text, type=kind)
    except msgspec.ValidationError:
        return kind()


def _number(text: msgspec.Raw, default: float) -> float:
    """As in the reader, "5" is as good as 5. The reader refuses any other wrong value."""
    try:
        value = msgspec.json.decode(text, type=float, strict=False)
    except msgspec.ValidationError:
        return default
    return value if value >= 0 else default


def _figure(value: float) -> str:
    return f"{value:,}".removesuffix(".0")
