"""Which vehicles go by car, by bicycle and on foot."""

import re

from dant.phrasing import listed, quoted
from dant.roads import CAR, PROFILES
from dant.tables import vocabulary
from dant.tables.headings.table import Table
from dant.tables.values import cells


def profile_in(text: object) -> str | None:
    """The profile of the first word that stands for one, as in "cargo bike" or "motor bike"."""
    return next(iter(_profiles_in(text)), None)


def _profiles_in(text: object) -> list[str]:
    words = vocabulary.words_of(re.sub(r"(?i)\d\W*foot", "", cells.text(text)))
    return [profile for word in words for profile in PROFILES if word in vocabulary.words(profile)]


def unknown(text: object) -> str:
    return f"{quoted(text)} is not one of the roads' profiles {listed(PROFILES)}"


def read_profiles(table: Table, doubts: list[str]) -> list[str]:
    """The profile of each row of a fleet table."""

    def parse(cell: object) -> str:
        if (profile := profile_in(cell)) is None:
            raise cells.CellError(unknown(cell))
        return profile

    with table.gathering():
        stated = table.parse("profile", parse, "")
    names = table.texts("name")
    found = [given or profile_in(name) or CAR for given, name in zip(stated, names, strict=True)]
    guesses = [
        f"{quoted(name)} has the profile {profile}"
        for given, name, profile in zip(stated, names, found, strict=True)
        if not given and set(_profiles_in(name)) - {CAR}
    ]
    if guesses:
        doubts.append(f"by its name, {listed(guesses)}; settle it with a column 'profile'")
    return found


def doubt_without_roads(table: Table, doubts: list[str]) -> None:
    if any(text and profile_in(text) != CAR for text in table.texts("profile")):
        doubts.append(
            f"the column {quoted(table.heading('profile'))} is ignored without --roads; give that,"
            f" or {table.option('ignore', table.columns['profile'])}"
        )
