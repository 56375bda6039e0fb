"""The suite `addresses` knows each house's true address, and judges the lookup strictly."""

from random import Random

import pytest
from address_verdicts import Judge, Verdict, invented_verdict
from dant.model.address_match import AddressMatch, Candidate
from invented_streets import invent
from mapped_houses import House, Region, metres, read_region
from retyped_addresses import count_verdicts, half
from retyping import TUNING, Typed, retype
from shifted_copies import write_copies

HERE = House("Mühlstrasse", "4", (47.0, 9.0), "Au", "9001")
NAMESAKE = House("Mühlstr.", "4", (47.1, 9.0), "Berg", "9002")
ALIKE = House("Mahlerstrasse", "4", (47.0, 9.1), "Au", "9001")
TOWN = """\
n1 x9.0 y47.0
n2 x9.1 y47.0
n3 x9.1 y47.1
n4 x9.0 y47.1
n5 x9.05 y47.05 Taddr:street=Seeweg,addr:housenumber=1,addr:city=Auu,addr:postcode=9001
n6 x9.05 y47.0501 Taddr:street=Seeweg,addr:housenumber=1
n7 x9.2 y47.05 Taddr:street=Feldweg,addr:housenumber=2;4
n11 x9.020 y47.020
n12 x9.022 y47.020
n13 x9.022 y47.022
n14 x9.020 y47.022
w1 Nn1,n2,n3,n4,n1
w2 Tbuilding=yes,addr:street=Seeweg,addr:housenumber=3a Nn11,n12,n13,n14,n11
r1 Ttype=boundary,boundary=administrative,admin_level=8,name=Au Mw1@outer
"""


def match(kind, north=47.0):
    return AddressMatch("", kind, (Candidate("", north, 9.0),))


@pytest.fixture
def town(tmp_path):
    (tmp_path / "town.opl").write_text(TOWN)
    return tmp_path / "town.opl"


@pytest.mark.parametrize(
    ("street", "names_town", "found", "verdict"),
    [
        ("Mühlstrasse", True, match("house", 47.0008), Verdict.FOUND),
        ("Mühlstrasse", True, match("house", 47.001), Verdict.OFF),
        ("Mühlstrasse", False, match("house", 47.1), Verdict.OFF),
        ("Mühlstrasse", True, match("interpolated"), Verdict.MISSED),
        ("Mühlstrasse", True, match("none"), Verdict.MISSED),
        ("Mühlstrasse", False, match("none"), Verdict.AMBIGUOUS),
        ("Mühlestrasse", True, match("none"), Verdict.MISSED),
        ("Mahlestrasse", True, match("none"), Verdict.AMBIGUOUS),
    ],
)
def test_only_a_house_within_100_m_counts_as_found(street, names_town, found, verdict):
    typed = Typed("", HERE, street, names_town)
    assert Judge([HERE, NAMESAKE, ALIKE]).verdict(typed, found) is verdict


def test_an_invented_street_may_be_matched_to_its_town_at_most():
    kinds = "house", "interpolated", "street", "place", "none"
    verdicts = [invented_verdict(match(kind)) for kind in kinds]
    assert verdicts == [Verdict.MATCHED] * 3 + [Verdict.REJECTED] * 2


def test_no_invented_street_is_on_the_map():
    region = Region([HERE], {"Mühlstrasse", "Mühlweg", "Mühlgass", "Lindenweg"})
    streets = {house.street for house in invent(region, [HERE], "de", 2000, Random(1))}
    assert {"Mühlplatz", "Lindenstrasse"} <= streets
    assert not streets & {*region.names, "Mühlgasse"}


def test_a_house_gets_its_town_from_the_boundary_and_counts_once(town):
    houses = {(house.street, house.number): house for house in read_region(town).houses}
    assert {key: house[3:5] for key, house in houses.items()} == {
        ("Seeweg", "1"): ("Au", "9001"),
        ("Seeweg", "3a"): ("Au", "9001"),
        ("Feldweg", "2"): ("", ""),
        ("Feldweg", "4"): ("", ""),
    }
    assert metres(houses["Seeweg", "3a"].position, (47.021, 9.021)) < 1


def test_a_town_is_typed_only_where_it_is_known():
    random, lonely = Random(1), House("Feldweg", "2", (47.0, 9.0))
    assert not any(retype(lonely, "de", TUNING, random).names_town for _ in range(50))


def test_the_two_sets_of_ways_share_no_street():
    houses = [HERE, NAMESAKE, ALIKE]
    assert (half(houses, "tuning"), half(houses, "held-out")) == ([HERE, NAMESAKE], [ALIKE])


def test_each_copy_of_an_extract_has_its_houses_in_a_town_of_its_own(town, tmp_path):
    write_copies(town, 3, tmp_path / "three.osm.pbf")
    houses = read_region(tmp_path / "three.osm.pbf").houses
    assert (len(houses), len({house.town for house in houses if house.town})) == (12, 3)


def test_retyped_addresses_of_real_extracts_are_found_and_invented_streets_are_not(instances):
    (verdicts,) = count_verdicts("tuning", [7], show=True).values()
    assert verdicts[Verdict.FOUND] >= 475
    assert verdicts[Verdict.OFF] == verdicts[Verdict.MATCHED] == 0 < verdicts[Verdict.REJECTED]
