"""Holds a request to the limits without reading all of it, so that a refusal needs no worker."""

import codecs
from typing import NamedTuple

import msgspec
import numpy as np

from dant.errors import InputError
from dant.formats.vroom import schema
from dant.service.limits import Limits
from dant.service.replies import Fault, Refusal, over_limit
from dant.solving.schedule import DEFAULT_SECONDS

_NEITHER_BRACKET_NOR_QUOTE = bytes(set(range(256)) - set(b'[]{}"'))
# By byte, how it changes the depth of nesting.
_DEPTH_STEPS = np.array([(byte in b"[{") - (byte in b"]}") for byte in range(256)], np.int8)


class _Options(msgspec.Struct):
    seconds: float | None = msgspec.field(default=None, name="l")
    threads: int | None = msgspec.field(default=None, name="t")


class _Problem(msgspec.Struct):
    vehicles: list[msgspec.Raw]
    jobs: list[msgspec.Raw] = []
    shipments: list[msgspec.Raw] = []
    options: _Options = msgspec.field(default_factory=_Options)


class Outline(NamedTuple):
    locations: int
    vehicles: int
    # The longest that the search may take.
    seconds: float
    threads: int | None


def outline_of(body: bytes, limits: Limits) -> Outline:
    if (depth := nesting(body)) > limits.nesting:
        excess = f"the JSON is nested {depth:,} deep"
        raise over_limit(excess, f"{limits.nesting:,}", "--max-nesting")
    problem = _decoded(body)
    seconds = problem.options.seconds
    return Outline(
        len(problem.jobs) + 2 * len(problem.shipments),
        len(problem.vehicles),
        min(DEFAULT_SECONDS, limits.seconds) if seconds is None else max(seconds, 0),
        problem.options.threads,
    )


def require_within(outline: Outline, limits: Limits) -> None:
    for value, limit, excess, option in (
        (outline.locations, limits.locations, "jobs and shipments have {} locations", "locations"),
        (outline.vehicles, limits.vehicles, "there are {} vehicles", "vehicles"),
        (outline.seconds, limits.seconds, "options.l asks for {} seconds", "seconds"),
        (outline.threads or 0, limits.threads, "options.t asks for {} threads", "threads"),
    ):
        if value > limit:
            raise over_limit(excess.format(_figure(value)), _figure(limit), f"--max-{option}")


def nesting(text: bytes) -> int:
    """The greatest number of arrays and objects that are open at once."""
    unescaped = text.replace(b"\\\\", b"").replace(b'\\"', b"")
    marks = np.frombuffer(unescaped.translate(None, _NEITHER_BRACKET_NOR_QUOTE), np.uint8)
    in_string = np.logical_xor.accumulate(marks == ord('"'))
    return int(_DEPTH_STEPS[marks[~in_string]].cumsum(dtype=np.int32).max(initial=0))


def _decoded(body: bytes) -> _Problem | schema.Problem:
    try:
        return msgspec.json.decode(body.removeprefix(codecs.BOM_UTF8), type=_Problem)
    except (msgspec.DecodeError, RecursionError, UnicodeError):
        # The reader has the last word on an unusual body, and the best words for a wrong one.
        try:
            return schema.parse(body, [])
        except InputError as error:
            raise Refusal(Fault.INPUT, str(error)) from None


def _figure(value: float) -> str:
    return f"{value:,}".removesuffix(".0")
