"""Which kind of vehicle a profile or a name stands for: a car, a van, a cargo bike and so on."""

import re

from dant.phrasing import listed, quoted
from dant.roads.profiles import BICYCLE, CAR, CARGO_BIKE, KINDS, LORRY, MODE_OF, MODES, VAN, Profile
from dant.tables import vocabulary
from dant.tables.headings.table import Table
from dant.tables.values import cells

# By mode of travel, the kinds that have fewer roads, the most restricted first.
_RESTRICTED = {CAR: (LORRY, VAN), BICYCLE: (CARGO_BIKE,)}
# The "van" of "Jan van Dijk" is no van, and a pick-up truck is no lorry.
_NO_KIND = re.compile(
    r"\bvan (?=(de[nr]? )?[A-Z][a-z]{2})|\bVan [Dd]e[nr]? (?=[A-Z])|(?i:\bpick[ -]?up truck\b)"
)


def kind_in(text: object) -> str | None:
    """The kind of vehicle that a text names. Its first word for a mode of travel gives that mode,
    as in "cargo bike" or "motor bike"."""
    modes = _modes_in(text)
    return kind_within(modes[0], text) if modes else None


def kind_within(mode: str, *texts: object) -> str:
    """The kind of this mode of travel that any of the texts names, as "Van2" and "driving-hgv"
    do; or else the mode itself."""
    named = " ".join(_NO_KIND.sub(" ", cells.text(text)) for text in texts if text)
    spaced = re.sub(r"\d", " ", named)
    words = {*vocabulary.words_of(spaced), *vocabulary.heading_words(spaced)}
    return next((k for k in _RESTRICTED.get(mode, ()) if words & vocabulary.words(k)), mode)


def _modes_in(text: object) -> list[str]:
    words = vocabulary.words_of(re.sub(r"(?i)\d\W*foot", "", cells.text(text)))
    modes = [mode for word in words for mode in MODES if word in vocabulary.words(mode)]
    return modes or [CAR] * (kind_within(CAR, text) != CAR)


def unknown(text: object) -> str:
    return f"{quoted(text)} is not one of the roads' profiles {listed(KINDS)}"


def name_of(profile: Profile) -> str:
    """The profile's name in an instance. Such names sort by their mode of travel."""
    return profile.mode if profile.kind == profile.mode else f"{profile.mode}: {profile.kind}"


def read_profiles(table: Table, doubts: list[str]) -> list[Profile]:
    """The profile of each row of a fleet table, still without its size."""

    def parse(cell: object) -> str:
        if (kind := kind_in(cell)) is None:
            raise cells.CellError(unknown(cell))
        return kind

    with table.gathering():
        stated = table.parse("profile", parse, "")
    names = table.texts("name")
    # Beside a name there may be a column such as "type".
    aliases = zip(names, *map(table.column_texts, table.candidates("name")), strict=True)
    found = [
        given or kind_within(MODE_OF[kind_in(texts[0]) or CAR], *texts)
        for given, texts in zip(stated, aliases, strict=True)
    ]
    guesses = [
        f"{quoted(name)} has the profile {kind}"
        for given, name, kind in zip(stated, names, found, strict=True)
        if not given and set(_modes_in(name)) - {CAR}
    ]
    if guesses:
        doubts.append(f"by its name, {listed(guesses)}; settle it with a column 'profile'")
    return [Profile(kind, by_name=kind not in stated) for kind in found]


def doubt_without_roads(table: Table, doubts: list[str]) -> None:
    if any(text and _modes_in(text)[:1] != [CAR] for text in table.texts("profile")):
        doubts.append(
            f"the column {quoted(table.heading('profile'))} is ignored without --roads; give that,"
            f" or {table.option('ignore', table.columns['profile'])}"
        )
