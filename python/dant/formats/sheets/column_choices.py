"""What --column says: which heading has which role, in the stops' table or in the fleet's."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from dant.errors import InputError
from dant.formats.sheets import load_kinds
from dant.formats.sheets.stops import roles
from dant.formats.sheets.vehicles import roles as vehicle_roles
from dant.formats.sheets.vehicles.capacities import FOR
from dant.phrasing import quoted
from dant.tables import vocabulary
from dant.tables.headings.matching import Headings
from dant.tables.headings.table import Chosen, Table
from dant.tables.values import units

_IGNORE, _FLEET = "ignore", "fleet "


class _Choice(NamedTuple):
    role: str
    # A unit or a form, such as "(mm:ss)".
    unit: str
    heading: str


class ColumnChoices:
    def __init__(self, given: Any) -> None:
        """Takes a mapping from roles to one heading or several, or texts such as "id=Order"."""
        if isinstance(given, Mapping):
            lists = (
                (role, headings if isinstance(headings, list | tuple | set) else [headings])
                for role, headings in given.items()
            )
            pairs = [(str(role), str(heading)) for role, headings in lists for heading in headings]
        else:
            texts = given if isinstance(given, list | tuple) else [] if given is None else [given]
            pairs = [str(text).partition("=")[::2] for text in texts]
        self._pending = []
        self._ignored_in_the_fleet: list[str] = []
        for role, heading in pairs:
            if not heading.strip():
                raise InputError(f"--column: {quoted(role)} is not such as demand=Cartons")
            name = " ".join(vocabulary.words_of(units.BRACKETS.sub(" ", role)))
            self._pending.append(_Choice(name, units.bracketed(role), heading.strip()))
        self._ignored = [choice.heading for choice in self._pending if choice.role == _IGNORE]
        self._pending = [choice for choice in self._pending if choice.role != _IGNORE]

    def __bool__(self) -> bool:
        return bool(self._pending or self._ignored)

    def of_the_fleet(self) -> Chosen:
        """Takes out the choices for the fleet's table. A role that stops have too must start with
        "fleet". Call this before `of_the_stops`."""
        chosen = Chosen(ignored=list(self._ignored), prefix=_FLEET)
        for choice in list(self._pending):
            name = choice.role.removeprefix(_FLEET)
            if name == _IGNORE:
                chosen.ignored.append(choice.heading)
                self._ignored_in_the_fleet.append(choice.heading)
            elif name != choice.role or not (
                _role(name, roles.headings()) or load_kinds.named_in(name)
            ):
                kind = name.removeprefix(FOR) if name.startswith(FOR) else load_kinds.named_in(name)
                role = FOR + kind if kind else _role(name, vehicle_roles.headings())
                if role is None:
                    continue
                _add(chosen, role, choice)
            else:
                continue
            self._pending.remove(choice)
        return chosen

    def of_the_stops(self, kinds: Sequence[str]) -> Chosen:
        """The choices for the table of stops. `kinds` are the loads that the vehicles limit."""
        chosen = Chosen(ignored=list(self._ignored))
        for choice in self._pending:
            role = _load(choice.role, kinds) or _role(choice.role, roles.headings())
            if role is None:
                known = [name for name in roles.headings().roles if not name[-1].isdecimal()]
                known = [name for name in known if name not in roles.OF_ENDS]
                names = ", ".join(known).replace(roles.COLLECTION, "collection")
                raise InputError(
                    f"--column: {quoted(choice.role)} is not a role. Those of stops are {names} and"
                    f" {_IGNORE}; with --fleet, also such as 'fleet count'"
                )
            if role.startswith("demand") and len(kinds) > 1:
                raise InputError(
                    f"--column: name the kind of load, which is one of {', '.join(kinds)}"
                )
            _add(chosen, role, choice)
        return chosen

    def require_spent(self) -> None:
        """Refuses choices that the fleet has not used, for an instance that is not a table."""
        if self._pending:
            raise InputError(
                f"--column: {quoted(self._pending[0].role)} is not a role of the fleet"
            )

    def require_found(self, stops: Table, fleet: Table | None) -> None:
        """Refuses a heading to ignore that neither table has."""
        for heading in self._ignored + self._ignored_in_the_fleet:
            if not any(table is not None and table.named(heading) for table in (stops, fleet)):
                raise stops.missing(f"--column {_IGNORE}={heading}")


def _role(name: str, known: Headings) -> str | None:
    """The role that `name` stands for: the role's name, or any heading that would get it."""
    by_name = {vocabulary.joined(role): role for role in known.roles}
    found = known.match(name)
    return by_name.get(vocabulary.joined(name)) or min(found, key=found.__getitem__, default=None)


def _load(name: str, kinds: Sequence[str]) -> str | None:
    suffix = " to collect" * name.endswith(" to collect")
    name = name.removesuffix(suffix)
    for kind in kinds:
        english = load_kinds.named_in(kind)
        if vocabulary.joined(kind) == vocabulary.joined(name) or (
            english
            and english == load_kinds.named_in(name)
            and not roles.headings().match(name).get(roles.COLLECTION)
        ):
            return (kind if len(kinds) > 1 else "demand") + suffix
    return None


def _add(chosen: Chosen, role: str, choice: _Choice) -> None:
    if chosen.headings.setdefault(role, choice.heading) != choice.heading:
        raise InputError(f"--column: the {role} is given twice")
    if choice.unit:
        if not _is_known(choice.unit):
            raise InputError(f"--column: {choice.unit} is not a unit or a form that dant knows")
        chosen.units[role] = choice.unit


def _is_known(unit: str) -> bool:
    forms = "hmm", "hhmm", "mmss", "ddmm", "mmdd", "latlon", "lonlat"
    is_unit = units.named(unit) or vocabulary.joined(unit) in vocabulary.meanings("heights")
    return bool(is_unit) or vocabulary.joined(unit).rstrip("y") in (*forms, "x")
