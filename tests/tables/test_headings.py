import pytest
from dant.tables import vocabulary
from dant.tables.headings.matching import COMPOSED, NAMED, PREFERRED, Headings, rule
from dant.tables.values import units

KNOWN = Headings(
    [rule("stops", role, "time", numbered=True) for role in ("window start", "window end")], bool
)
LANGUAGES = vocabulary.languages()


@pytest.mark.parametrize(
    ("heading", "role", "quality"),
    [
        ("Time_From [min]", "window start", PREFERRED),
        ("until2", "window end 2", PREFERRED),
        ("Frühestens", "window start", NAMED),
        ("SPAETESTENS", "window end", NAMED),
        ("Lieferzeitfenster von", "window start", COMPOSED),
        ("Anlieferungsende", "window end", COMPOSED),
        ("Heure de début 2", "window start 2", COMPOSED),
        ("Venstertijd tot", "window end", COMPOSED),
        ("requestedArrivalFrom", "window start", COMPOSED),
    ],
)
def test_a_heading_is_known_by_its_name_or_its_parts(heading, role, quality):
    assert {matched: rank[0] for matched, rank in KNOWN.match(heading).items()} == {role: quality}


@pytest.mark.parametrize(
    "heading", ["Invoice from", "Visita", "Hora de entrega", "Total", "12:00", "time " * 500]
)
def test_other_words_spoil_a_match(heading):
    assert KNOWN.match(heading) == {}


@pytest.mark.parametrize(
    ("heading", "unit"),
    [("Gewicht in Tonnen", "t"), ("Volume (m³)", "m3"), ("weightKg", "kg"), ("l'adresse", None)],
)
def test_a_heading_may_name_a_unit(heading, unit):
    assert units.in_heading(heading, units.LOADS) == units.UNITS.get(unit)


@pytest.mark.parametrize("name", list(LANGUAGES)[1:])
def test_every_language_names_every_role(name):
    english, language = LANGUAGES["english"], LANGUAGES[name]
    assert len(LANGUAGES) == 7
    for section, keys in english.items():
        extra = {key for key in language.get(section, ()) if not vocabulary.preferred(section, key)}
        assert extra <= keys.keys()
    for section in "stops", "fleet":
        assert english[section].keys() <= language[section].keys()
    assert language["words"]["depot"]
    assert (len(language["words"]["months"]), len(language["words"]["weekdays"])) == (12, 7)
