"""What a geocoder's answers are taken for."""

import pytest
from dant.addresses.online.extras import without_extras
from dant.addresses.online.geocoder import Geocoder
from geocoders import Entry, MockGeocoder

HOUSE, STREET = Entry("Landstraße", "12"), Entry("Landstraße")
ELSEWHERE = {"town": "Bergheim", "postcode": "4490", "latitude": 47.2}
TOWN = Entry(name="Aubach")


@pytest.fixture(scope="module", params=["nominatim", "photon"])
def server(request):
    with MockGeocoder(request.param) as mock:
        yield mock


def match(server, address, *entries):
    server.answers = {address: entries}
    return Geocoder(server.url + server.path).find([address])[0]


@pytest.mark.parametrize(
    ("address", "street", "number"),
    [
        ("Landstraße 12, 4410 Aubach", "Landstraße", "12"),
        ("LANDSTR. 12 AUBACH", "Landstraße", "12"),
        ("Land Strasse Nr. 12", "Landstraße", "12"),
        ("Landstrasse 12, Ruritania", "Landstraße", "12"),
        ("Landstrasse 12 A-4410 Aubach", "Landstraße", "12"),
        ("Landstrasse 12 B, Aubach", "Landstraße", "12b"),
        ("Landstrasse 12/3, Aubach", "Landstraße", "12"),
        ("Landstrasse 14", "Landstraße", "12-14"),
        ("Huber GmbH Landstrasse 12 Top 3, 2. Stock", "Landstraße", "12"),
        ("Bäckerei Huber, Landstrasse 12, Aubach", "Landstraße", "12"),
        ("4410 Aubach, Muehlweg 3", "Mühlweg", "3"),
        ("12 bis av. du Gal Leclerc, Aubach", "Avenue du Général Leclerc", "12 bis"),
        ("7, bd Moulins", "Boulevard des Moulins", "7"),
        ("Flat 3, 12 High St, Aubach", "High Street", "12"),
        ("1600 5th Ave Aubach", "5th Avenue", "1600"),
        ("C/ Mayor, 5, 4410 Aubach", "Calle Mayor", "5"),
        ("P.zza Garibaldi 2", "Piazza Garibaldi", "2"),
        ("Wetstraat 16, Aubach", "Rue de la Loi - Wetstraat", "16"),
        ("Kerkstr 8 bus 2, Aubach", "Kerkstraat", "8"),
    ],
)
def test_a_house_is_certain_however_it_is_typed(server, address, street, number):
    found = match(server, address, Entry("Feldweg", "12", latitude=47.3), Entry(street, number))
    assert (found.kind, found.position, found.doubt) == ("house", (47.1, 9.5), "")


@pytest.mark.parametrize(
    ("address", "entries", "kind", "doubt"),
    [
        ("Landstrasse 12", [HOUSE._replace(is_interpolated=True)], "interpolated", "estimated"),
        ("Landstrasse 14", [HOUSE], "street", "no number 14"),
        ("Landstrasse 12a", [STREET, HOUSE], "interpolated", "no number 12a"),
        ("Landstrasse 1 Top 12", [HOUSE], "street", "no number 1 "),
        ("Landstrasse, 4410 Aubach", [STREET, HOUSE], "street", "no house number"),
        ("Landstarsse 12", [HOUSE], "house", "spells the street differently"),
        ("Landstrasse 12, 4411 Aubach", [HOUSE], "house", "another postcode"),
        ("Bergheim, Landstrasse 12", [HOUSE], "house", "may be another town"),
        ("4410 Aubach", [TOWN, HOUSE], "place", "only its town"),
        ("Rathaus, Aubach", [TOWN, HOUSE._replace(name="Rathaus")], "place", "names a place"),
        ("Rathaus, Bergheim", [HOUSE._replace(name="Rathaus")], "none", "fits"),
        ("Landstrasse 12, 5000 Aarau AG", [HOUSE], "none", "this postcode"),
        ("Erfundenweg 12, Aubach", [TOWN, HOUSE], "none", "fits"),
        ("Erfundenweg, Aubach", [TOWN], "none", "fits"),
        ("Alte Landstrasse 12", [HOUSE], "none", "fits"),
        ("Landstrasse 12", [Entry("Alte Landstraße", "12")], "none", "fits"),
        ("5 Rue Victor Hugo, Aubach", [Entry("Rue Victor", "5")], "none", "no such"),
        ("12 6th Avenue", [Entry("5th Avenue", "12")], "none", "fits"),
        ("Auweg 12", [Entry("Amweg", "12")], "none", "fits"),
        ("Landstrasse 12, Bergheim", [HOUSE], "none", "no such street in Bergheim"),
        ("Landstrasse 12, 4490", [HOUSE], "none", "this postcode"),
        ("Landstrasse 12, Bad Tal", [HOUSE._replace(town="Bad Berg")], "none", "in Bad Tal"),
        ("Landstrasse 9", [STREET, STREET._replace(**ELSEWHERE)], "none", "several"),
        ("Aubach", [TOWN, TOWN._replace(latitude=49)], "none", "several"),
    ],
)
def test_a_doubtful_answer_says_why_and_has_candidates(server, address, entries, kind, doubt):
    found = match(server, address, *entries)
    assert found.kind == kind and doubt in found.doubt and found.candidates


def test_one_address_in_two_towns_is_placed_only_if_it_names_its_town(server):
    both = HOUSE, HOUSE._replace(**ELSEWHERE)
    found = match(server, "Landstrasse 12", *both)
    assert (found.kind, found.position) == ("none", None)
    labels = [candidate.label for candidate in found.candidates]
    assert labels == ["Landstraße 12, 4410 Aubach", "Landstraße 12, 4490 Bergheim"]
    assert match(server, "Landstrasse 12, Bergheim", *both).position == (47.2, 9.5)


@pytest.mark.parametrize("town", ["Aubach (Ost)", "Aubach/Aurive", "Aubach an der Au"])
def test_a_town_is_known_by_its_short_name_too(server, town):
    for typed in town, "Aubach":
        assert match(server, f"Landstrasse 12, {typed}", HOUSE._replace(town=town)).kind == "house"


def test_a_shop_and_its_building_are_one_house(server):
    shop = HOUSE._replace(name="Huber", latitude=47.1002)
    assert match(server, "Landstrasse 12", HOUSE, shop).kind == "house"


def test_the_street_as_typed_goes_before_a_house_in_a_street_like_it(server):
    found = match(server, "Burgstrasse 5", Entry("Bergstrasse", "5"), Entry("Burgstrasse"))
    assert (found.kind, found.candidates[0].label) == ("street", "Burgstrasse, 4410 Aubach")


@pytest.mark.parametrize("position", [(91, 9), (47, 200), (0, 0), ("nan", 9), (None, None)])
def test_a_position_that_is_nonsense_places_nothing(server, position):
    nonsense = HOUSE._replace(latitude=position[0], longitude=position[1])
    found = match(server, "Landstrasse 12", nonsense)
    assert (found.kind, found.candidates) == ("none", ()) and "no valid position" in found.doubt
    assert match(server, "Landstrasse 12", nonsense, HOUSE).position == (47.1, 9.5)


@pytest.mark.parametrize(
    ("address", "shorter"),
    [
        ("Bäckerei Huber, Landstr. 12, Aubach", "Landstr. 12, Aubach"),
        ("Huber 24 GmbH Landstr. 12 Top 3, 4410 Aubach", "Landstr. 12, 4410 Aubach"),
        ("Flat 3b, 12 High St (ring twice), 2nd floor, Aubach", "12 High St, Aubach"),
        ("Huber AG, Im Feld, 12, Hinterhaus, Aubach", "Im Feld, 12, Aubach"),
        ("Im Feld 12 links, Aubach", "Im Feld 12, Aubach"),
        ("Landstr. 12,Aubach", ""),
        ("Museum, Aubach", ""),
    ],
)
def test_what_clerks_add_can_be_left_out(address, shorter):
    assert without_extras(address) == shorter


def test_an_empty_answer_gets_one_more_try_without_the_extras(server):
    server.answers, server.requests = {"Landstrasse 12, Aubach": [HOUSE]}, []
    typed = ["Huber AG, Landstrasse 12 Top 3, Aubach", "Huber AG, Feldweg 1", "Feldweg 2"]
    found = Geocoder(server.url + server.path).find(typed)
    assert [(one.address, one.kind) for one in found] == list(
        zip(typed, ["house", "none", "none"], strict=True)
    )
    assert server.queries() == [typed[0], "Landstrasse 12, Aubach", typed[1], "Feldweg 1", typed[2]]
