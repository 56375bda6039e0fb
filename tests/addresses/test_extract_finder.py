"""Addresses are found in an extract as clerks type them, and no doubt is kept quiet."""

import os
from pathlib import Path

import pytest
from address_maps import AddressMap, metres_off, two_towns
from dant import InputError
from dant.addresses.lookup import Lookup
from hypothesis import given, settings
from hypothesis import strategies as st


def find(address, extract=None):
    return Lookup(extract or two_towns(), None).find([address])[0]


def labels(match):
    return [candidate.label for candidate in match.candidates]


@pytest.mark.parametrize(
    "address",
    [
        "Mühlegasse 7",
        "MUEHLEGASSE 7, ALTDORF",
        "muhlegass 07 altdorf",
        "Mühleg. 7",
        "Mühle-Gasse Nr.7, CH-6460 Altdorf",
        "7, Mühle Gasse",
        "Altdorf, Mühlegasse 7",
        "6460 Altdrof Mühlegasse 7",
        "Bäckerei Neudorf Mühlegasse 7",
        "Garage 2000 GmbH, Mühlegasse 7",
        "Café Im Riet, Mühlegasse 7, Altdorf",
        "Studio 54 Mühlegasse 7",
        "Rossi S.p.A. Mühlegasse 7",
        "Frick Est. Mühlegasse 7",
        "Mühlegasse 7/3",
        "Mühlegasse 7 Whg. 5, 2. Stock links",
        "Flat 5, 7 Mühlegasse",
        "Mühlegasse 7 (Kovač), Postfach 6461, Tel. 0791234567",
        "Meier\nMühlegasse 7\n6460 Altdorf",
    ],
)
def test_a_house_is_certain_however_it_is_typed(address):
    match = find(address)
    assert (match.kind, match.doubt, labels(match)) == ("house", "", ["Mühlegasse 7, Altdorf"])
    assert metres_off(match.position, 315, 70) < 1


@pytest.mark.parametrize(
    ("street", "typed"),
    [
        ("Saint John Street", "Acme Ltd, Apt 2, 4 St. John St"),
        ("West 5th Avenue", "4 W 5th Ave"),
        ("Fifth Street", "4 5th St"),
        ("Via XX Settembre", "V. 20 Settembre n. 4"),
        ("Tweede Jan Steenstraat", "2e Jan Steenstr. 4"),
        ("Rua Augusta", "Rua Augusta, n.º 4 - r/c Dto"),
        ("Schlossstraße", "Schloßstr.4"),
        ("An der Großen Linde", "A. d. Grossen Linde 4"),
        ("Boulevard du Maréchal Leclerc", "4 bd Mal Leclerc, 3ème étage"),
        ("Quai Antoine 1er", "4, quai Antoine Ier"),
        ("Avenue du 3 Septembre", "av. du 3 septembre 4"),
        ("Calle de Alcalá", "C/ Alcala, 4, 3º izq."),
        ("Avenida de la Constitución", "Avda. Constitucion nº 4"),
        ("Piazza Giuseppe Garibaldi", "P.zza G. Garibaldi 4 int. 2"),
        ("Rua de São João", "R. S. Joao, 4, 2º Esq."),
        ("Burgemeester van Dijkstraat", "Burg. v. Dijkstr. 4-2"),
    ],
)
def test_abbreviations_are_known_in_seven_languages(street, typed):
    land = AddressMap()
    land.street(street, 0, 0, [2, 3, 4, 5])
    match = find(typed, land.write("one.osm"))
    assert (match.kind, match.doubt, labels(match)) == ("house", "", [f"{street} 4"])


@pytest.mark.parametrize(
    ("address", "label"),
    [
        ("Hauptstr. 1, Neudorf", "Hauptstraße 1, Neudorf"),
        ("Hauptstr. 1, FL-6460", "Hauptstraße 1, Altdorf"),
        ("Hauptstr. 3 A, Altdorf", "Hauptstraße 3a, Altdorf"),
        ("3 a Hauptstr., Altdorf", "Hauptstraße 3a, Altdorf"),
        ("Mühlegasse 13", "Mühlegasse 11-15, Altdorf"),
        ("Untre Mühlegasse 5", "Untere Mühlegasse 5, Altdorf"),
        ("J.-Murr-Weg 2", "Josef-Murr-Weg 2, Altdorf"),
        ("St. Anna Pl. 1", "Sankt-Anna-Platz 1, Altdorf"),
        ("Anna Weiler, 8 Riet", "Im Riet 8, Altdorf"),
        ("Riet 8", "Im Riet 8, Altdorf"),
        ("Weiler 3, Weiler", "Weiler 3, Altdorf"),
    ],
)
def test_the_right_one_of_similar_houses_is_found(address, label):
    match = find(address)
    assert (match.kind, match.doubt, labels(match)) == ("house", "", [label])


@pytest.mark.parametrize(
    ("address", "kind", "doubt", "at"),
    [
        ("Mülegasse 7", "house", "spells the street differently", (315, 70)),
        ("Murr-Weg 2", "house", "spells the street differently", (915, 20)),
        ("Hauptstraße 4", "house", "have this name too (Altdorf)", (15, 4040)),
        ("Mühlegasse 7, Weiler", "house", "no such street in Weiler", (315, 70)),
        ("Mühlegasse 7, 6461 Altdorf", "house", "another postcode", (315, 70)),
        ("Mühlegasse 7, 6460 Berlin", "house", "'Berlin' may be another town", (315, 70)),
        ("Mühlegasse 7, Wien 3", "house", "'Wien' may be another town", (315, 70)),
        ("Zürich, Mühlegasse 7", "house", "'Zürich' may be another town", (315, 70)),
        ("Hauptstraße 5, Altdorf", "interpolated", "between 3 and 9", (15, 50)),
        ("Mühlegasse 7b", "interpolated", "no number 7b", (315, 70)),
        # Neudorf has this number, and Altdorf does not.
        ("Hauptstraße 4, Altdorf", "street", "no number 4", (15, 30)),
        ("Feldweg 3", "street", "no number 3", (-900, 100)),
        ("Feldweg, Altdorf", "street", "no house number", (-900, 100)),
        ("6461 Neudorf", "place", "only its town", (0, 4000)),
    ],
)
def test_an_uncertain_position_has_its_kind_and_its_doubt(address, kind, doubt, at):
    match = find(address)
    assert (match.kind, doubt in match.doubt) == (kind, True), match
    assert metres_off(match.position, *at) < 1


def test_an_ambiguous_address_has_candidates_and_no_position():
    match = find("Hauptstraße 1")
    assert (match.kind, match.position) == ("none", None)
    assert sorted(labels(match)) == ["Hauptstraße 1, Altdorf", "Hauptstraße 1, Neudorf"]


@pytest.mark.parametrize(
    "address",
    [
        "Zebrastraße 7, Altdorf",
        "Zebraweg, Altdorf",
        "Mühleweg 7",
        "Obere Mühlegasse 7",
        "Hans-Murr-Weg 2",
        "Waldweg 3",
        "Felsweg 3",
        "Zebrastraße 3 Weiler",
        "Im Zebra 3, 6460 Weiler",
        "Café Im Riet, Zebrastraße 8",
        "7 Mühlegasse Nord, Altdorf",
        "Mühlegasse 7, Neudorf",
        "Mühlegasse 7, 6461",
        "Mühlegasse 7, Berlin",
        "Mühlegasse 7, 10115 Berlin",
        "8 Riet Weg, 6460",
        "7 Mühlegasse Nord, 6460",
        "Rietg. 8",
        "Gasse St. Anna Platz 1",
        "Mühlegasse 7, 5000 Aarau AG",
        "Mühlegasse 7, 96465 Neustadt bei Coburg",
        "Mühlegasse 7, West Altdorf",
        "Mühlegasse 7, Zebraheim, Uri",
        "CH-9470 Buchs, Mühlegasse 7",
        "1200 Zebra, Altdorf",
        "7",
        "-",
        "Mühlegasse 7 " * 100,
    ],
)
def test_a_street_that_the_town_lacks_is_not_matched(address):
    match = find(address)
    assert (match.kind, match.position, bool(match.doubt)) == ("none", None, True), match


@pytest.mark.parametrize(
    ("street", "typed"),
    [
        ("Avenue Albert II", "4 Avenue Albert III"),
        ("Via XX Settembre", "Via XXI Settembre 4"),
        ("Calle Mayor", "Travesía de la Calle Mayor 4"),
        ("Elm Court", "4 Elm Ct NE"),
        ("Pennsylvania Avenue Northwest", "4 Pennsylvania Avenue Northeast"),
        ("Avenue de Grande-Bretagne", "4 Avenue de Bretagne"),
        ("Avenue Raymond Poincaré", "4 Avenue H. Poincaré"),
        ("Auweg", "Amweg 4"),
    ],
)
def test_a_small_difference_can_make_another_street(street, typed):
    land = AddressMap()
    land.street(street, 0, 0, [4])
    assert find(typed, land.write("one.osm")).kind == "none"


def test_a_letter_or_a_second_number_names_a_house_of_its_own():
    land = AddressMap()
    for at, number in enumerate(["12", "12/A", "12-H", "12-2"]):
        land.house("Kerkstraat", number, 0, 200 * at)
    extract = land.write("letters.osm")
    for typed, number in ("12", "12"), ("12a", "12/A"), ("12/H", "12-H"), ("12 II", "12-2"):
        match = find(f"Kerkstraat {typed}", extract)
        assert (match.kind, labels(match)) == ("house", [f"Kerkstraat {number}"])


def test_a_british_postcode_tells_two_streets_apart():
    land = AddressMap()
    for town, east, postcode in ("Reading", 0, "RG1 2AB"), ("Newbury", 9000, "RG14 5AA"):
        land.town(town, 0, east)
        land.street("High Street", 0, east, [10], postcode=postcode)
    extract = land.write("britain.osm")
    assert labels(find("10 High St, rg145aa", extract)) == ["High Street 10, Newbury"]
    assert find("10 High St, LS1 4AB", extract).kind == "none"


def test_a_similar_street_is_suggested():
    assert labels(find("Mohlegosse 7")) == ["Mühlegasse, Altdorf"]


def test_a_flat_in_front_is_not_taken_for_the_house():
    land = AddressMap()
    land.street("Oak Street", 0, 0, [3, 19, 20])
    extract = land.write("oak.osm")
    assert labels(find("2/19 Oak St", extract)) == ["Oak Street 19"]
    assert find("3/19 Oak St", extract).kind == "street"


def test_without_boundaries_a_house_is_in_the_nearest_town():
    land = AddressMap()
    for name, east in ("Easton", 9000), ("Weston", 0):
        land.town(name, 0, east)
        land.street("High Street", 200, east, [1])
    match = find("1 High St Easton", land.write("open.osm"))
    assert (match.kind, match.doubt, labels(match)) == ("house", "", ["High Street 1, Easton"])


def test_a_map_without_towns_cannot_contradict_an_address():
    land = AddressMap()
    land.street("Oak Street", 0, 0, [1])
    match = find("1 Oak St Springfield", land.write("bare.osm"))
    assert (match.kind, match.doubt) == ("house", "'Springfield' may be another town")


def test_houses_are_read_in_every_way_that_they_are_mapped():
    land = AddressMap()
    land.street("Rue Haute - Hoogstraat", 0, 0, [1])
    land.node(20, 15, {"addr:street": "Rue Haute - Hoogstraat", "addr:housenumber": "1"})
    land.node(500, 0, {"addr:place": "Malbun", "addr:housenumber": "2"})
    tags = {"type": "multipolygon", "addr:street": "Kade", "addr:housenumber": "3;5"}
    land.relation([land.square(1000, 0, 20)], "outer", tags)
    land.relation(
        [land.house("", 4, 1500, 0)], "house", {"type": "associatedStreet", "name": "Dam"}
    )
    addresses = {
        "Hoogstraat 1": (15, 10),
        "Malbun 2": (500, 0),
        "Kade 5": (1000, 0),
        "Dam 4": (1500, 0),
    }
    for match in Lookup(land.write("ways.osm"), None).find(list(addresses)):
        assert match.kind == "house", match
        assert metres_off(match.position, *addresses[match.address]) < 10


def test_any_text_gets_a_match():
    lookup = Lookup(two_towns(), None)
    parts = [
        "Hauptstr.",
        "Weiler",
        "Altdorf",
        "1",
        "3",
        "a",
        "6460",
        "Nr",
        "rue",
        "de",
        "Whg",
        "Riet",
    ]
    pieces = st.sampled_from([*parts, " ", " ", ", ", "/", "-", ".", "("]) | st.text(max_size=3)

    @given(st.lists(pieces, max_size=12).map("".join))
    @settings(max_examples=2000)
    def check(address):
        (match,) = lookup.find([address])
        assert match.doubt or match.kind == "house"
        assert match.candidates or match.kind == "none"

    check()


def test_the_index_is_made_once_and_again_if_it_is_damaged_or_the_map_changes(capsys):
    def prepares():
        assert find("Mühlegasse 7", "towns.osm").kind == "house"
        return "preparing" in capsys.readouterr().err

    two_towns()
    assert (prepares(), prepares()) == (True, False)
    for file in list(Path(os.environ["DANT_CACHE"]).glob("*/addresses/*")):
        file.write_bytes(file.read_bytes()[:-9])
        assert prepares()
    Path("towns.osm").write_text(Path("towns.osm").read_text("utf-8") + "\n", "utf-8")
    assert prepares()


@pytest.mark.parametrize(
    ("content", "cause"),
    [("<osm version='0.6'><node", "not a whole"), ("<osm version='0.6'/>", "no named streets")],
)
def test_a_useless_extract_is_refused(content, cause):
    Path("bad.osm").write_text(content)
    with pytest.raises(InputError, match=f"bad.osm: .*{cause}"):
        find("Hauptstraße 1", "bad.osm")
