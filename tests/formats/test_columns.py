"""Every column of a table of stops is used or carried along, and the user has the last word."""

import re
import shlex

import dant
import pytest
from samples import TINY, one_stop, read_table, save

pytestmark = pytest.mark.filterwarnings("error")

LANGUAGES = {
    "Empfänger;Breite;Länge;Gewicht;Entladezeit;Anlieferung von;Anlieferung bis": "Zentrallager",
    "Nom du client;Latitude;Longitude;Poids;Temps d'arrêt;Heure de début;Heure de fin": "Entrepôt",
    "Cliente;Latitud;Longitud;Bultos;Tiempo de descarga;Desde;Hasta": "Almacén",
    "Codice cliente;Latitudine;Longitudine;N. colli;Sosta;Dalle;Alle": "Magazzino",
    "Nº pedido;Latitude;Longitude;Qtd;Tempo de serviço;Hora inicial;Hora final": "Armazém",
    "Klantnr.;Breedtegraad;Lengtegraad;Aantal dozen;Lostijd;Van;Tot": "Magazijn",
}


@pytest.mark.parametrize("header", LANGUAGES)
def test_a_sheet_is_read_in_full_in_each_language(header):
    rows = ["K7;47,1;9,5;3;10;8h;9h30", f"{LANGUAGES[header]};47,2;9,5;;;7h;18h"]
    day = read_table("\n".join([header, *rows]))
    assert (day.ids, day.attributes) == ((LANGUAGES[header], "K7"), {})
    assert (day.coordinates[1].tolist(), day.demands[1]) == ([47.1, 9.5], 3)
    assert (day.service_times[1], day.time_windows[1].tolist()) == (10, [480, 570])


def test_the_larger_model_is_read_in_other_languages():
    stops = save(
        "s.csv",
        "Auftrag;Art;x;y;Paletten;Sendung;Priorität;Anforderungen;Fahrzeug;Pflicht;Rüstzeit\n"
        "L;Lager;0;0;;;;;;;\na;Abholung;1;0;2;S1;hoch;Kühlung;LKW 1;ja;5\nb;;2;0;;S1;;;;nein;\n",
    )
    day = dant.read(stops, fleet=save("f.csv", "Fahrzeug;Stellplätze;Ausstattung\nLKW 1;6;Kühlung"))
    assert (day.shipments, day.priorities[1], day.setup_times[1]) == (((1, 2, 2),), 2, 5)
    assert (day.skills[1], day.allowed_types[1], day.optional[2]) == ({"kühlung"}, {0}, True)


@pytest.mark.parametrize(
    ("heading", "cells", "sign"),
    [
        ("Ventetid", "8-12|13-15", "times"),
        ("Godziny", "8.00-12.00|ab 14 Uhr", "times"),
        ("Gate", "8am|2pm", "times"),
        ("Klokken", "800|1330", "times"),
        ("Delivery time", "14:30|9:00", "times"),
        ("Postój", "10 min|5 min", "lengths of time"),
        ("Dato", "21/12/2030|22/12/2030", "different dates"),
        ("Tour", "Mon|Tue", "different dates"),
        ("Waga", "12 kg|3 kg", "quantities"),
        ("Drums", "3|12", "quantities"),
        ("What", "drop|pickup", "pickups"),
        ("Notes", "ring twice|closed after 12:30", "remarks with times"),
        ("Zeitfenster", "früh|spät", "do not fit a window"),
        ("Service", "express|standard", "do not fit a service"),
        ("Tail lift", "yes|", "its heading"),
        ("Net (kg)", "heavy|light", "its heading"),
        ("Rota", "Mon/Wed|Tue/Thu", "days of the week"),
        ("Ship date", "47514|47515", "different dates"),
        ("Sat", "x|", "its heading"),
        ("Kühlware", "ja|nein", "its heading"),
        ("Status", "open|cancelled", "cancellations"),
        ("Leg", "D|P", "pickups"),
        ("Einheit", "Palette|kg", "units"),
        ("Tiempo de entrega", "10|15", "lengths of time"),
        ("Notes", "mornings only|", "remarks with times"),
        ("Half", "AM|PM", "remarks with times"),
        ("Transport", "8-12|13-15", "times"),
        ("", "8:00|9:00", "times"),
    ],
)
def test_a_carried_column_that_looks_like_a_constraint_draws_a_warning(heading, cells, sign):
    a, b = cells.split("|")
    text = f"id,lat,lon,demand,{heading}\ndepot,52,5,,\na,52.1,5,1,{a}\nb,52,5.1,1,{b}\n"
    with pytest.warns(dant.InputWarning, match=f"is not a constraint, .*{sign}") as caught:
        instance = read_table(text)
    assert list(instance.attributes.values()) == [["", a, b]]
    (way,) = re.findall(r'--column "?ignore=.*', str(caught[0].message))
    assert read_table(text, column=shlex.split(way)[1]).attributes == instance.attributes


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("Address", "Main Street 12h|5 Am Markt"),
        ("House no", "12-14|3"),
        ("Postcode", "1000|3511"),
        ("PLZ", "01067|80331"),
        ("Contact", "0301234567|+49 30 7654321"),
        ("Phone", "555-1200|555-1300"),
        ("Invoice", "1200|1300"),
        ("Price", "14.50|3.20"),
        ("Total", "€ 14.50|€ 3.20"),
        ("Ticket number", "12|77"),
        ("Printed", "2030-01-31|2030-01-31"),
        ("Notes", "ring twice|2nd door"),
        ("Customer", "Shop 24h|Café 7"),
        ("Hausnr", "12-14|8-10"),
        ("Empty", "|"),
    ],
)
def test_an_ordinary_column_draws_none(heading, cells):
    a, b = cells.split("|")
    text = f"id,lat,lon,demand,{heading}\ndepot,52,5,,\na,52.1,5,1,{a}\nb,52,5.1,1,{b}\n"
    assert dict(read_table(text).reading.notes)["carried"] == repr(heading)


def test_of_several_loads_one_capacity_limits_the_first_and_the_others_are_named():
    with pytest.warns(dant.InputWarning, match="--capacity Qty=LIMIT --capacity .Gross weight"):
        assert one_stop("Gross weight (kg),Qty", "400,2", capacity=9).demands[1] == 2
    both = one_stop("Gross weight (kg),Qty", "400,2", capacity={"Qty": 9, "Gross weight (kg)": 500})
    assert both.demands[1].tolist() == [2, 400]


@pytest.mark.parametrize("money", ["Amount (EUR),14", "Amount,€14", "Amount $,14", "Amount,14.50"])
def test_money_is_no_load(money, recwarn):
    heading, cell = money.split(",")
    assert one_stop(f"{heading},Crates", f"{cell},2", capacity=9).demands[1] == 2
    assert len(recwarn) == (money == "Amount,14.50")


def test_a_column_of_deliveries_is_known_beside_one_of_pickups():
    instance = one_stop("Delivery,Pick-up", "3,4", capacity=9)
    assert (instance.demands[1], instance.collections[1]) == (3, 4)
    converted = one_stop("Weight (t),Returns (kg)", "3,400", capacity=9)
    assert converted.collections[1] == 0.4


def test_units_in_cells_are_converted():
    text = "id,lat,lon,weight,service\ndepot,52,5,0 kg,\na,52.1,5,12 kg,1h\nb,52,5.1,{},90 s\n"
    instance = read_table(text.format("0.5t"))
    assert instance.demands.tolist() == [0, 12, 500]
    assert instance.service_times.tolist() == [0, 60, 1.5]
    with pytest.raises(dant.InputError, match="'2 m3' cannot be converted to kg"):
        read_table(text.format("2 m3"))


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("GPS", "52.08, 5.1|52.5, 5.25"),
        ("lng/lat", "5.1 52.08|5.25 52.5"),
        ("Location", "52°04'48''N 5°06'E|52°30'N 5°15'E"),
    ],
)
def test_a_position_may_be_one_column(heading, cells):
    instance = dant.read({"id": ["depot", "a"], heading: cells.split("|")})
    assert instance.coordinates.tolist() == [[52.08, 5.1], [52.5, 5.25]]
    assert instance.metric == "great_circle"


def test_a_heading_of_another_language_is_no_reason_to_refuse_a_sheet():
    with pytest.warns(dant.InputWarning) as caught:
        instance = one_stop("Von,Tot,Anzahl,Länge", "Mr Smith,12.5,3,120")
    assert (len(caught), len(instance.attributes), instance.time_windows) == (4, 4, None)


def test_the_user_overrules_every_guess():
    text = "Tunnus,P,I,Qty,Paino,Aika,From\nvarasto,60,25,,,,\nA,60.1,25,1,400,8-12,Smith 2\n"
    column = {"id": "tunnus", "lat": "P", "longitude": "I", "weight (kg)": "Paino"}
    column |= {"time_window": "Aika", "ignore": ["Qty", "From"]}
    instance = read_table(text, column=column, depot="varasto", capacity={"t": 1})
    assert (instance.ids, instance.demands[1]) == (("varasto", "A"), 400)
    assert (instance.time_windows[1].tolist(), instance.fleet[0].capacity) == ([480, 720], 1000)
    assert list(instance.attributes) == ["Qty", "From"]


@pytest.mark.parametrize(
    ("column", "message"),
    [
        ("demand=Nope", "'Nope' is not among the columns, which are 'id', 'lat'"),
        ("ignore=Nope", "no column for --column ignore=Nope"),
        ("flavour=Note", "'flavour' is not a role. Those of stops are id, type"),
        ("fleet count=Note", "is not a role"),
        ("Note", "'Note' is not such as"),
        ("service (weeks)=Note", "not a unit or a form"),
        (["service=Note", "service=lat"], "given twice"),
        (["service=Note", "demand=Note"], "two roles"),
        (["service=Note", "ignore=Note"], "two roles"),
        ("priority=Note", "row 3, column 'Note': 'soon' is not"),
        ("skills=Note", "cannot be the skills, as no vehicle has any"),
    ],
)
def test_a_choice_that_cannot_hold_is_refused(column, message):
    with pytest.raises(dant.InputError, match=message):
        one_stop("Note", "soon", column=column)


def test_options_for_tables_are_refused_elsewhere():
    for option in {"sheet": "A"}, {"date": "2030-01-31"}, {"column": "id=A"}:
        with pytest.raises(dant.InputError, match=f"--{min(option)} does not apply"):
            dant.read(save("a.vrp", TINY), **option)


def test_strict_turns_every_doubt_into_one_error():
    assert one_stop("Note", "soon", strict=True).customers == 1
    with pytest.raises(dant.InputError, match=r"(?s)--strict allows no.*'Gate'.*'Drums'"):
        one_stop("Gate,Drums", "14:00,3", strict=True)


def test_all_bad_rows_are_reported_at_once_up_to_a_screenful():
    header = "id,lat,lon,demand,until,service\ndepot,52,5,,,\n"
    rows = ["a,,,1,9:00,", "b,52,5,1,9:00,", "c,99,5,-1,9:00,", "b,52,5,1,25:99,x5"]
    with pytest.raises(dant.InputError) as caught:
        read_table(header + "\n".join(rows) + "\n")
    lines = str(caught.value).split("\n")
    assert [re.search(r"row (\d)", line)[1] for line in lines] == ["3", "5", "6"]
    assert [line.count("column '") for line in lines] == [2, 2, 3]
    assert lines[0].endswith("(id 'a')")
    with pytest.raises(dant.InputError, match="and 480 more rows") as caught:
        read_table(header + "".join(f"{k},52,5,x{k},,\n" for k in range(500)))
    assert len(str(caught.value).split("\n")) == 22


def test_a_column_of_units_belongs_to_the_amounts_before_it():
    text = "id;lat;lon;Gewicht;Einheit\ndepot;52;5;;\na;52,1;5;800;KG\nb;52;5,1;1,2;TO\n"
    assert read_table(text).demands.tolist() == [0, 800, 1200]


def test_one_cell_with_a_unit_among_many_without_is_doubted():
    weights = [0, *range(1, 400), "2.4 t"]
    with pytest.warns(dant.InputWarning, match="1 has no unit, unlike other cells"):
        dant.read({"x": range(401), "y": range(401), "weight": weights}, depot=0, capacity=50)


def test_the_weight_of_one_piece_is_not_the_load():
    with pytest.warns(dant.InputWarning, match="'Unit weight' is copied"):
        day = one_stop("Unit weight,Total weight", "20,600", capacity={"weight": 900})
    assert day.demands[1] == 600


def test_an_unknown_type_beside_deliveries_is_named():
    text = "id,x,y,demand,Art\ndepot,0,0,,\na,1,0,1,Zustellung\nb,2,0,1,Tausch\n"
    with pytest.warns(dant.InputWarning, match="rows with 'Tausch' are planned as deliveries"):
        read_table(text)


def test_a_repeated_heading_is_offered_as_a_second_window():
    text = "id,lat,lon,demand,Von,Bis,Von,Bis\ndepot,52,5,,,,,\na,52.1,5,1,8,10,14,16\n"
    with pytest.warns(dant.InputWarning) as caught:
        read_table(text)
    ways = [re.search('--column "(.*?)"', str(warning.message))[1] for warning in caught]
    assert read_table(text, column=ways).time_windows[1].tolist() == [[480, 600], [840, 960]]


def test_a_position_in_square_brackets_is_doubted_until_its_order_is_given():
    columns = {"id": ["depot", "a"], "coordinates": ["[5.1, 52.1]", "[5.2, 52.2]"]}
    with pytest.warns(dant.InputWarning, match="read with the latitude first"):
        dant.read(columns)
    settled = dant.read(columns, column="position (lon, lat)=coordinates")
    assert settled.coordinates[0].tolist() == [52.1, 5.1]
