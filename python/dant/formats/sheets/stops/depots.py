"""Which rows of a table of stops are depots."""

import re
from collections.abc import Iterator, Sequence

from dant.errors import InputError
from dant.phrasing import listed, option, quoted
from dant.tables import vocabulary
from dant.tables.headings.table import Table
from dant.tables.values import cells

# How surely a label names a depot, from the surest.
_DEPOT, _SYNONYM, _PART = range(3)


def find_depots(
    table: Table,
    namings: Sequence[Sequence[str]],
    given: Sequence[str],
    loads: Sequence[str],
    doubts: list[str],
) -> list[int]:
    """The depots' rows. `namings` are the columns that may be ids, and `loads` the roles of
    amounts."""
    if given:
        return list(dict.fromkeys(row for id_ in given for row in _rows_of(table, namings, id_)))
    loads = [role for role in loads if role in table]

    def is_unloaded(row: int) -> bool:
        texts = (cells.text(table.cells(role)[row]) for role in loads)
        return all(re.fullmatch(r"-|[0.,]*|[0.,]+ ?[^\W\d_]\w*", text) for text in texts)

    def name(row: int) -> str:
        return next(names[row] for names in namings if names[row])

    found: dict[int, set[int]] = {_DEPOT: set(), _SYNONYM: set(), _PART: set()}
    for row, label in _mentions([*namings, table.texts("type")]):
        # A shop may be called Depot Road too, but then it has a load.
        if label == "depot" or is_unloaded(row):
            found[_sureness(label, has_loads=bool(loads))].add(row)
    sure = found[_DEPOT] or found[_SYNONYM]
    depots = sorted(sure or (found[_PART] if loads else ()) or [0] * is_unloaded(0))
    if not depots:
        raise InputError(
            "which row is the depot? Give its id with --depot, name it 'depot', or put it first and"
            " leave its demand empty"
            + ". Name the ids with --column id=HEADING"
            * (len(namings) < 2)
        )
    passed = sorted(
        (found[_SYNONYM] | found[_PART] if loads else found[_SYNONYM]).difference(depots)
    )
    if not found[_DEPOT] and loads and is_unloaded(0) and 0 not in depots + passed:
        passed.insert(0, 0)
    # Researchers number their depot 0.
    numbered = depots == [0] and len(namings) > 1 and namings[0][0] == "0"
    if passed or not (sure or numbered):
        taken = listed([f"{table.place(row)} ({quoted(name(row))})" for row in depots])
        others = f", and not {listed([quoted(name(row)) for row in passed])}" * bool(passed)
        way = " ".join(option("--depot", name(row)) for row in depots[:3])
        doubts.append(f"{taken}: this is taken for the depot{others}; name the depot, as in {way}")
    return depots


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
