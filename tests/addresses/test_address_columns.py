"""A sheet's addresses become its positions."""

import warnings
from pathlib import Path

import dant
import pytest
from address_maps import metres_off, two_towns
from dant import InputError, InputWarning
from samples import TINY, save


def read(text, **options):
    Path("day.csv").write_text(text, "utf-8")
    return dant.read("day.csv", **{"addresses": two_towns()} | options)


def doubts(text, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        instance = read(text, **options)
    return instance, [str(one.message) for one in caught if one.category is InputWarning]


@pytest.mark.parametrize(
    "text",
    [
        'Name,Address\nDepot,Mühlegasse 7\nA,"Hauptstr. 1, Neudorf"',
        "Kunde;Straße;Nr.;PLZ;Ort\nDepot;Mühlegasse;7;6460;Altdorf\nA;Hauptstr.;1;6461;Neudorf",
        "Nom,N°,Rue,Code postal\ndépôt,7,Mühlegasse,6460\nA,1,Hauptstr.,6461",
        "Cliente,Calle,Número,Ciudad\nDepot,Mühlegasse,7,\nA,Hauptstr.,1,Neudorf",
        "Cliente,Indirizzo,Civico,Comune\nDepot,Mühlegasse 7,7,\nA,Hauptstr.,1,Neudorf",
        "Cliente,Morada,Localidade,País\nDepot,Mühlegasse 7,Altdorf,CH\nA,Hauptstr. 1,Neudorf,CH",
        "id,street,house number,zip\ndepot,Mühlegasse,\uff17,\nA,Hauptstr.,1.0,6.461E+03",
        "Klant,Straat,Huisnummer,Woonplaats\nDepot,Mühlegasse,7,\nA,Hauptstr.,1,Neudorf",
        "Name,Email address,Billing City,Shipping Street,Shipping Address1,Shipping Address2,"
        "Shipping City\nDepot,,,Mühlegasse 7,Mühlegasse 7,,\n"
        "A,a@b.ch,Altdorf,Hauptstr. 1,Hauptstr. 1,Flat 9,Neudorf",
    ],
)
def test_an_address_may_stand_in_one_cell_or_in_several(text):
    instance = read(text, strict=True)
    assert list(instance.ids)[1] == "A"
    assert metres_off(instance.coordinates[0], 315, 70) < 1
    assert metres_off(instance.coordinates[1], 15, 4010) < 1
    assert dant.solve(instance, rounds=1).cost == pytest.approx(7.9, abs=0.05)


def test_addresses_go_to_the_outputs_as_they_were_typed():
    instance = read("id,Address\ndepot,mühleg. 7\na,<b>Meier</b> Riet 8")
    assert list(instance.attributes["Address"]) == ["mühleg. 7", "<b>Meier</b> Riet 8"]
    assert ("addresses", "2 rows from the extract towns.osm: 2 house") in instance.reading.notes


def test_the_outputs_have_each_kind_of_match_beside_a_column_of_the_same_name():
    text = "id,Address,lat,lon,{}\ndepot,,47,9,x\na,Riet 8,,,y\nb,Feldweg 3,,,z"
    for own, heading in ("Team", "match"), ("match", "address match"):
        attributes = doubts(text.format(own))[0].attributes
        assert list(attributes[heading]) == ["", "house", "street"]
        assert list(attributes[own]) == ["x", "y", "z"]


def test_a_suffix_in_a_column_of_its_own_belongs_to_the_house_number():
    text = "id,Straat,Huisnummer,Toevoeging,Plaats\ndepot,Riet,8,,\na,Hauptstr.,3,A,Altdorf"
    assert metres_off(read(text, strict=True).coordinates[1], 40, 30) < 1


def test_remarks_are_not_taken_for_addresses():
    with pytest.raises(InputError, match="there is no column for"):
        read("id,Remarks\ndepot,side lane 2\na,gate in Mill Lane 4")


def test_if_no_address_is_found_the_extract_is_doubted():
    with pytest.raises(InputError, match=r"does the extract towns\.osm cover these towns"):
        read("id,Address\ndepot,Oak St 1\na,Elm St 2\nb,Ash St 3")


def test_a_row_keeps_the_position_that_it_has():
    instance = read("id,Address,lat,lon\ndepot,Nowhere 1,47.001,9.002\na,Riet 8,,", strict=True)
    assert instance.coordinates[0].tolist() == [47.001, 9.002]
    assert metres_off(instance.coordinates[1], -585, 80) < 1


def test_a_sheet_with_all_positions_is_read_as_without_a_source():
    text = "Street,No,lat,lon\nOak St,depot,47,9\nOak St,17,47.01,9"
    assert list(read(text).ids) == list(read(text, addresses=None).ids) == ["depot", "17"]


@pytest.mark.parametrize(
    "text", ["id,Address\ndepot,Riet 8\na,Riet 8", "id,Address,lat,lon\ndepot,,47,9\na,Riet 8,,"]
)
def test_without_a_source_the_error_names_the_option(text):
    with pytest.raises(InputError, match="--addresses"):
        read(text, addresses=None)


def test_a_doubtful_stop_is_named_with_its_candidates():
    _, (doubt,) = doubts("id,Address\ndepot,Riet 8\na,Hauptstr. 4")
    assert "row 3 ('a'): 'Hauptstr. 4' is placed at Hauptstraße 4, Neudorf (47.0001" in doubt
    assert "it may also be Hauptstraße, Altdorf (47.0001" in doubt


def test_many_doubtful_stops_are_counted():
    rows = "".join(f"\n{number},Feldweg {number}" for number in range(1, 31))
    instance, found = doubts("id,Address\ndepot,Riet 8" + rows)
    assert len(found) == 21
    assert found[-1].startswith("10 more positions are doubtful")
    assert sum(bool(match.doubt) for match in instance.reading._addresses.values()) == 30


def test_addresses_without_a_position_are_refused_together():
    with pytest.raises(InputError) as error:
        read("id,Address\ndepot,Riet 8\na,Hauptstr. 1\nb,Riet 8\nc,Zebraweg 2")
    first, second, way = str(error.value).split("\n")
    assert first.startswith("day.csv, row 3 ('a')")
    assert "Hauptstraße 1, Altdorf" in first
    assert "Hauptstraße 1, Neudorf" in first
    assert "row 5 ('c'): 'Zebraweg 2' has no position" in second
    assert "dant locate" in way


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("id,Address\ndepot,Riet 8\na,", "row 3: the address is missing"),
        ("id,Address,lat,lon\ndepot,Riet 8,,\na,Riet 8,47,", "row 3.*longitude is missing"),
        ("id,Address,x,y\ndepot,Riet 8,0,0\na,Riet 8,,", "row 3.*x is missing"),
    ],
)
def test_a_row_needs_an_address_or_a_whole_position(text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


def test_addresses_under_another_heading_are_taken_with_a_warning():
    text = "id,Wohin\ndepot,Mühlegasse 7\na,Mühlegasse 5"
    _, (doubt,) = doubts(text)
    assert "--column address=Wohin" in doubt
    assert len(read(text, column={"address": "Wohin"}, strict=True).ids) == 2


def test_a_kept_position_stays_doubtful_until_its_match_is_cleared():
    text = "id,Address,latitude,longitude,match\ndepot,Riet 8,47,9,house\na,Feldweg 3,47.01,9,"
    instance, (doubt,) = doubts(text + "street", addresses=None)
    assert doubt.startswith("row 3 ('a'): `dant locate` was not sure")
    assert instance.reading._addresses[1].kind == "street"
    assert doubts(text, addresses=None)[1] == []


def test_only_the_chosen_day_is_looked_up():
    text = "id,Address,Date\na,Zebraweg 1,2030-01-30\nb,Riet 8,2030-01-31\ndepot,Mühlegasse 7,"
    instance = read(text, date="2030-01-31", strict=True)
    assert {node: match.address for node, match in instance.reading._addresses.items()} == {
        0: "Mühlegasse 7",
        1: "Riet 8",
    }


def test_a_source_of_addresses_is_refused_for_a_file_that_is_no_table():
    with pytest.raises(InputError, match="--addresses does not apply to this file"):
        dant.read(save("tiny.vrp", TINY), addresses=two_towns())
