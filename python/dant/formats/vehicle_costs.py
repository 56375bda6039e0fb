"""The options `hourly_cost` and `fixed_cost`, which replace those of every vehicle."""

from dataclasses import replace
from typing import Any

from dant.formats.draft import Draft
from dant.model import limits


def apply_costs(draft: Draft, hourly_cost: float | None, fixed_cost: float | None) -> None:
    changes: dict[str, Any] = {}
    for option, field, cost, divisor in (
        ("--hourly-cost", "duration_cost", hourly_cost, 60 * draft.minute),
        ("--fixed-cost", "fixed_cost", fixed_cost, 1),
    ):
        if cost is None:
            continue
        limits.require_number(option, cost)
        changes[field] = cost / divisor
        if any(getattr(vehicle, field) not in (0, changes[field]) for vehicle in draft.fleet):
            draft.notes.append(("costs", f"{option} replaces that of every vehicle"))
    if changes:
        draft.fleet = [replace(vehicle, **changes) for vehicle in draft.fleet]
