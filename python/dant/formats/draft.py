"""An instance as a file states it, before options change it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from dant.errors import InputError, NodeError
from dant.model.fleet import VehicleType
from dant.model.instance import Instance
from dant.model.reading import Reading


def depot_first(nodes: int, depot: int) -> list[int] | slice:
    """Indexes a file's nodes so that the depot comes first."""
    return [depot, *range(depot), *range(depot + 1, nodes)] if depot else slice(None)


@dataclass
class Draft:
    # Those of `Instance`.
    arguments: dict[str, Any]
    # Where in the file a field of a node stands, if that is known.
    locate: Callable[[str, int], str | None]
    fleet: list[VehicleType] = field(default_factory=lambda: [VehicleType()])
    states_capacity: bool = True
    depot_position: int = 0
    notes: list[tuple[str, str]] = field(default_factory=list)
    # Of the demands, if their heading names one.
    load_unit: str | None = None

    def build(self, warnings: Sequence[str]) -> Instance:
        reading = Reading(
            notes=tuple(self.notes), warnings=tuple(warnings), depot_position=self.depot_position
        )
        try:
            return Instance(fleet=self.fleet, reading=reading, **self.arguments)
        except NodeError as error:
            place = self.locate(error.field, error.node)
            raise InputError(f"{place}: {error.cause}" if place else str(error)) from None
