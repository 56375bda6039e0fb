"""The vehicles that a status may name: those of the plan, and the rest of the fleet."""

import math
import re
from collections import defaultdict
from itertools import islice

from dant.model.fleet import Numbering, labels
from dant.model.instance import Instance
from dant.model.record import Ending, Record
from dant.phrasing import listed, quoted
from dant.tables import vocabulary
from dant.tables.values import cells

_NUMBERED = re.compile(r"(\D*?)[ #.]*(\d{1,9})(?:[.,]0+)?")


class Vehicles:
    def __init__(self, instance: Instance, record: Record) -> None:
        self._fleet, self._numbering = instance.fleet, Numbering(instance.fleet, instance.customers)
        # The type of each vehicle that has a route.
        self.with_route = {route.vehicle: route.type for route in record.routes}
        self.out_of_service = {
            *(route.vehicle for route in record.routes if route.ending == Ending.OUT_OF_SERVICE),
            *(number for number, hold in record.holds.items() if hold.until == math.inf),
        }
        # The label and the type of each vehicle that the record has.
        self._recorded = {number: hold[:2] for number, hold in record.holds.items()}
        self._recorded |= {route.vehicle: (route.type_label, route.type) for route in record.routes}
        self._of_type: dict[int | None, list[int]] = defaultdict(list)
        self._of_label: dict[str, list[int]] = defaultdict(list)
        for number, (label, index) in self._recorded.items():
            self._of_type[index].append(number)
            self._of_label[vocabulary.joined(label)].append(number)
        # The type of each vehicle that got a number past those of the fleet.
        self._renumbered: dict[int, int] = {}
        self._types_named: dict[str, set[int]] = defaultdict(set)
        for names in labels(instance.fleet), instance.reading._drivers:
            for index, name in enumerate(names[: len(instance.fleet)]):
                self._types_named[vocabulary.joined(name)].add(index)

    def meant_by(self, text: str) -> list[int]:
        """The vehicles that a cell may mean. Of those without a route, two of a type at most."""
        number, named = self._numbered(text), self._named(text)
        is_bare = not re.search(r"[^\W\d_]", text)
        if number is not None and (not named or (is_bare and number in self._recorded)):
            return [number]
        if not named:
            known = [f"{n} ({label})" for n, (label, _) in sorted(self._recorded.items())]
            raise cells.CellError(
                f"there is no vehicle {quoted(text)}; the plan has {listed(known) or 'none'}"
            )
        return named

    def type_if_new(self, vehicle: int) -> int | None:
        """The type of a vehicle that the record does not have."""
        if vehicle in self._recorded:
            return None
        return self._renumbered.get(vehicle, self._numbering.type_of(vehicle))

    def may_mean(self, text: str, vehicle: int) -> bool:
        return vehicle == self._numbered(text) or vehicle in self._named(text)

    def namesake(self, text: str, vehicle: int) -> int | None:
        """Another vehicle, whose name is the number that was taken for `vehicle`."""
        named = self._named(text)
        return named[0] if named and vehicle not in named else None

    def _numbered(self, text: str) -> int | None:
        """The vehicle of a cell such as "3" or "van 3"."""
        found = _NUMBERED.fullmatch(text)
        words = "", *vocabulary.names("stops", "vehicle"), *vocabulary.names("status", "vehicle")
        if not found or "-" in text[:1] or vocabulary.joined(found[1]) not in words:
            return None
        number = int(found[2])
        if number in self._recorded:
            return number
        index = self._numbering.type_of(number) if 1 <= number <= self._numbering.total else None
        return number if index is not None and self._idle(index) else None

    def _named(self, text: str) -> list[int]:
        if not (name := vocabulary.joined(text)):
            return []
        found = set(self._of_label.get(name, ()))
        for index in self._types_named.get(name, ()):
            found.update(self._of_type[index], self._idle(index))
        return sorted(found)

    def _idle(self, index: int) -> list[int]:
        """The first numbers, two at most, of a type's vehicles that the record does not have. If
        the record uses the type's own numbers for other types, they get new ones."""
        count, (first,) = self._fleet[index].count, self._numbering.numbers([index])
        spare = 2 if count is None else max(min(count - len(self._of_type[index]), 2), 0)
        numbers = range(first, self._numbering.total + 1)
        free = islice((n for n in numbers if n not in self._recorded), spare)
        found = [number for number in free if self._numbering.type_of(number) == index]
        found += [number for number, type_ in self._renumbered.items() if type_ == index]
        while len(found) < spare:
            found.append(1 + max(self._numbering.total, *self._recorded, *self._renumbered, 0))
            self._renumbered[found[-1]] = index
        return found
