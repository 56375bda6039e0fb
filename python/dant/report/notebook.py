"""A plan as data frames, and as the summary that a notebook shows."""

import math
from collections.abc import Iterable, Sequence
from html import escape
from importlib import import_module
from numbers import Real
from typing import Any, get_args

from dant.errors import InputError
from dant.model.findings import OMISSIONS
from dant.model.plan import Library, Plan
from dant.phrasing import counted, number, time_text
from dant.report import cost_split, route_rows
from dant.report.drawing import served
from dant.report.progress import progress_facts
from dant.report.stop_rows import UNSERVED, stop_rows
from dant.report.time_facts import time_facts, waiting_facts
from dant.tables.values.cells import text

_MOST_SHOWN = 12


def stops_frame(plan: Plan, library: Library) -> Any:
    header, rows = stop_rows(plan)
    return _frame(header, ([None, *r[1:]] if r[0] == UNSERVED else r for _, r in rows), library)


def routes_frame(plan: Plan, library: Library) -> Any:
    return _frame(*route_rows.route_rows(plan), library)


def _frame(header: list[str], rows: Iterable[list[Any]], library: Library) -> Any:
    if library not in get_args(Library):
        raise InputError(f"library is {library!r}, not one of {', '.join(get_args(Library))}")
    try:
        module = import_module(library)
    except ImportError:
        raise ImportError(f"{library} is not installed, and dant does not bring it") from None
    columns = list(zip(*rows, strict=True)) or [()] * len(header)
    data = {name: _of_one_type(column) for name, column in zip(header, columns, strict=True)}
    if library == "pandas":
        # With gaps, pandas would turn these integer columns into floats.
        data |= {name: module.array(data[name], "Int64") for name in {"vehicle", "stop"} & {*data}}
    return module.DataFrame(data)


def _of_one_type(column: Sequence[Any]) -> list[Any]:
    """The values converted to one type. A sheet's column may mix numbers and text, but a frame's
    cannot."""
    values = [None if isinstance(value, str) and not value else value for value in column]
    types = {type(value) for value in values if value is not None}
    # Beside a gap or a fraction, a long id would become a float and lose its last digits.
    longest = max((abs(value) for value in values if type(value) is int), default=0)
    long = longest >= 2 ** (53 if None in values or len(types) > 1 else 63)
    if len(types) < 2 and not long:
        return values
    convert = float if all(issubclass(type_, Real) for type_ in types) and not long else text
    return [None if value is None else convert(value) for value in values]


def summary(plan: Plan) -> str:
    instance = plan.instance
    stops = f"{served(plan):,} of {counted(instance.customers, 'stop')}"
    facts = f"cost {number(plan.cost)}, {counted(len(plan.routes), 'route')}, {stops}"
    verdict = "feasible" if plan.feasible else '<b style="color:#d11a2a">not feasible</b>'
    findings = zip(plan.violations, plan._report.findings, strict=True)
    lists = {
        "Broken rules": [words for words, finding in findings if finding.rule not in OMISSIONS],
        "Left out": [f"{instance.ids[node]}: {why}" for node, why in plan.reasons.items()],
        "Warnings": list(instance.reading.warnings),
    }
    parts = [f"<p><b>{escape(instance.name or 'Plan')}</b>: {verdict}; {facts}</p>"]
    split = cost_split.in_words(cost_split.shown_parts(plan))
    remedy = "a vehicle type's duration_cost"
    topics = ("cost", split), *time_facts(plan), *waiting_facts(plan, remedy), *progress_facts(plan)
    for topic, words in topics:
        if words:
            parts.append(f"<p><b>{topic.capitalize()}</b>: {escape(words)}</p>")
    for title, lines in lists.items():
        if lines:
            parts.append(f"<p><b>{title}</b></p><ul>{_tagged('li', _first(lines))}</ul>")
    return "\n".join([*parts, _table(plan)])


def _table(plan: Plan) -> str:
    header, rows = route_rows.route_rows(plan)
    shown = header[: header.index("cost") + 1]

    def cell(heading: str, value: Any) -> str:
        if not isinstance(value, float):
            return str(value)
        timed = heading in route_rows.TIMES and plan.instance.clock_times
        if timed and heading in route_rows.MOMENTS:
            return plan.instance._days.moment(value)
        return time_text(value, as_clock=timed) if math.isfinite(value) else ""

    body = "".join(f"<tr>{_tagged('td', map(cell, shown, row))}</tr>" for row in rows[:_MOST_SHOWN])
    more = f"<p>and {len(rows) - _MOST_SHOWN:,} more routes</p>" * (len(rows) > _MOST_SHOWN)
    return (
        f"<table><thead><tr>{_tagged('th', shown)}</tr></thead><tbody>{body}</tbody></table>{more}"
    )


def _first(lines: list[str]) -> list[str]:
    rest = len(lines) - _MOST_SHOWN
    return [*lines[:_MOST_SHOWN], f"and {rest:,} more"] if rest > 0 else lines


def _tagged(tag: str, texts: Iterable[str]) -> str:
    return "".join(f"<{tag}>{escape(content)}</{tag}>" for content in texts)
