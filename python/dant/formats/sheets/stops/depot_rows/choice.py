"""Which rows of a table of stops are depots."""

import re
from collections.abc import Collection, Iterator, Sequence

from dant.errors import InputError
from dant.formats.sheets.stops.depot_rows.marks import marked_rows
from dant.phrasing import listed, option, quoted
from dant.tables import vocabulary
from dant.tables.headings.table import Table
from dant.tables.values import cells

# How surely a label names a depot, from the surest.
_DEPOT, _SYNONYM, _PART = range(3)


class DepotRows:
    """The rows that are surely depots, and those that may be. `namings` are the columns that may
    be ids, `given` the ids of --depot, and `loads` the roles of amounts. The `barred` rows are
    never taken for depots by their names."""

    def __init__(
        self,
        table: Table,
        namings: Sequence[Sequence[str]],
        given: Sequence[str],
        loads: Sequence[str],
        barred: Collection[int],
    ) -> None:
        self._table, self.namings = table, namings
        self._loads = [role for role in loads if role in table]
        self._found: dict[int, set[int]] = {_DEPOT: set(), _SYNONYM: set(), _PART: set()}
        self._stated = [*dict.fromkeys(row for i in given for row in _rows_of(table, namings, i))]
        for row, label in _mentions([] if given else [*namings, table.texts("type")]):
            # A shop may be called Depot Road too, but then it has a load.
            if row not in barred and (label == "depot" or self.is_unloaded(row)):
                self._found[_sureness(label, has_loads=bool(self._loads))].add(row)
        named = self._found[_DEPOT] or self._found[_SYNONYM]
        self._stated = self._stated or marked_rows(table, named, self.is_unloaded)
        self.sure = self._stated or sorted(named)
        first = [0] * (self.is_unloaded(0) and 0 not in barred)
        parts = sorted(self._found[_PART]) if self._loads else []
        self.guessed = [] if self.sure else parts or first

    def is_unloaded(self, row: int) -> bool:
        texts = (cells.text(self._table.cells(role)[row]) for role in self._loads)
        return all(re.fullmatch(r"-|[0.,]*|[0.,]+ ?[^\W\d_]\w*", text) for text in texts)

    def lacks_a_load(self, row: int) -> bool:
        """Whether the table has loads, and the row's cells for them are empty."""
        return {self._table.cells(role)[row] for role in self._loads} == {""}

    @property
    def has_a_likely_one(self) -> bool:
        """Whether a row is surely a depot, or is guessed for more than being the first."""
        return bool(self.sure or self._is_numbered(self.guessed)) or any(
            map(self.lacks_a_load, self.guessed)
        )

    def _is_numbered(self, depots: list[int]) -> bool:
        """Researchers number their depot 0."""
        return depots == [0] and len(self.namings) > 1 and self.namings[0][0] == "0"

    def alone(self, doubts: list[str]) -> list[int]:
        """The depots' rows, where nothing else gives a depot."""
        if not (depots := self.sure or self.guessed):
            raise InputError(
                "which row is the depot? Give its id with --depot, name it 'depot', or put it first"
                " and leave its demand empty. If it has no row, give its position or its address"
                ' with --depot-at, as in --depot-at "52.08, 5.10"'
                + ". Name the ids with --column id=HEADING"
                * (len(self.namings) < 2)
            )
        doubts.extend(self._doubt(depots))
        return depots

    def beside_others(self, likely: list[int], doubts: list[str]) -> list[int]:
        """The depots' rows, where there are depots without a row. Of those that are not sure, only
        the `likely` ones count."""
        if depots := self.sure or likely:
            doubts.extend(self._doubt(depots))
            return depots
        if self._loads and self.guessed:
            way = " ".join(option("--depot", self._name(row)) for row in self.guessed[:3])
            doubts.append(
                f"{self._listed(self.guessed)}: this is planned as a stop, though it has no load;"
                f" if it is a depot, add {way}"
            )
        return []

    def _doubt(self, depots: list[int]) -> Iterator[str]:
        found, loads = self._found, self._loads
        if self._stated:
            return
        passed = sorted(
            (found[_SYNONYM] | found[_PART] if loads else found[_SYNONYM]).difference(depots)
        )
        if not found[_DEPOT] and loads and self.is_unloaded(0) and 0 not in depots + passed:
            passed.insert(0, 0)
        if passed or not (self.sure or self._is_numbered(depots)):
            others = f", and not {listed([quoted(self._name(row)) for row in passed])}"
            way = " ".join(option("--depot", self._name(row)) for row in depots[:3])
            yield (
                f"{self._listed(depots)}: this is taken for the depot{others * bool(passed)}; name"
                f" the depot, as in {way}" + ", or give its place with --depot-at" * (not self.sure)
            )

    def _name(self, row: int) -> str:
        return next(names[row] for names in self.namings if names[row])

    def _listed(self, rows: Sequence[int]) -> str:
        return listed([f"{self._table.place(row)} ({quoted(self._name(row))})" for row in rows])


def _rows_of(table: Table, namings: Sequence[Sequence[str]], depot: str) -> list[int]:
    """The rows with a depot's id: several, if the depot has a row for each day."""
    days = table.cells("date")
    # The rows' numbers are the ids only where no heading is surely that of ids.
    has_ids = "id" in table or any(table.is_preferred(at, "id") for at in table.candidates("id"))
    for names in namings[:-1] if has_ids else namings:
        rows = [row for row, name in enumerate(names) if name == depot.strip()]
        if rows and len({days[row] for row in rows}) == len(rows):
            return rows
    raise InputError(f"--depot: no row, or more than one, has the id {quoted(depot)}")


def _mentions(columns: Sequence[Sequence[str]]) -> Iterator[tuple[int, str]]:
    """The rows and the plain labels that have a word for a depot."""
    words = {vocabulary.plain(word) for word in vocabulary.spellings("words", "depot")}
    for column in columns:
        text = vocabulary.plain("\0".join(column))
        if not (present := [word for word in words if word in text]):
            continue
        # A long word may end another, as in "Außenlager".
        forms = (re.escape(word) if len(word) > 4 else rf"\b{re.escape(word)}" for word in present)
        row = counted_to = 0
        for mention in re.finditer(rf"(?:{'|'.join(forms)})(?![a-z])[^\0]*", text):
            row += text.count("\0", counted_to, mention.start())
            counted_to = mention.start()
            yield row, text[text.rfind("\0", 0, counted_to) + 1 : mention.end()]


def _sureness(label: str, *, has_loads: bool) -> int:
    further = r"[ _-]?\d+|[ _-]\w" + "+" * has_loads
    if re.fullmatch(rf"depot({further})?", label):
        return _DEPOT
    return _SYNONYM if re.fullmatch(rf"{vocabulary.pattern('depot')}( ?\d+| \w)?", label) else _PART
