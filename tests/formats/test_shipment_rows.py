"""A shipment on one row, with a place for each end."""

import math

import dant
import pytest
from address_maps import metres_off, two_towns
from commands import run
from dant import InputError, InputWarning
from samples import quick, read_table, save

pytestmark = pytest.mark.filterwarnings("error::dant.InputWarning")

ENDS = "pickup_lat,pickup_lng,dropoff_lat,dropoff_lng"
TRIP = "47.1,9.1,47.2,9.2"


def read(text, **options):
    return read_table(text + "\n", **{"depot_at": "47, 9", "start": "06:00"} | options)


def trip(headings, cells, **options):
    return read(f"id,{ENDS},demand,{headings}\nA,{TRIP},4,{cells}", **options)


@pytest.mark.parametrize(
    "columns",
    [
        "pickup_lat;pickup_lng;delivery_lat;delivery_lng",
        "PickupLatitude;PickupLongitude;Drop-off latitude;Drop-off longitude",
        "from_lat;from_lon;to_lat;to_lon",
        "origin lat;origin lon;destination lat;destination lon",
        "src_lat;src_lng;dst_lat;dst_lng",
        "lat_start;lon_start;lat_end;lon_end",
        "Abholung Breitengrad;Abholung Längengrad;Zielbreitengrad;Ziellängengrad",
        "Latitude d'enlèvement;Longitude d'enlèvement;Latitude de livraison;Longitude de livraison",
        "Latitud de recogida;Longitud de recogida;Latitud de entrega;Longitud de entrega",
        "Latitudine ritiro;Longitudine ritiro;Latitudine consegna;Longitudine consegna",
        "Latitude de origem;Longitude de origem;Latitude de destino;Longitude de destino",
        "Ophaal breedtegraad;Ophaal lengtegraad;Aflever breedtegraad;Aflever lengtegraad",
        "pickup location;delivery location",
        "from;to",
        "Origin;Destination",
    ],
)
def test_a_row_with_two_ends_is_a_pickup_and_a_delivery(columns):
    cells = "47.1;9.1;47.2;9.2" if columns.count(";") > 1 else "47.1, 9.1;47.2, 9.2"
    instance = read(f"id;{columns};demand\nA;{cells};4")
    assert instance.ids == ("depot", "A pickup", "A delivery")
    assert instance.coordinates.tolist() == [[47, 9], [47.1, 9.1], [47.2, 9.2]]
    assert instance.shipments == ((1, 2, 4),)
    assert quick(instance).routes == [[1, 2]]


@pytest.mark.parametrize(
    ("headings", "cells", "windows"),
    [
        (
            "pickup from,pickup to,delivery from,delivery to",
            "8:00,9:00,10:00,11:00",
            [8, 9, 10, 11],
        ),
        ("pickup window,delivery deadline", "8:00-9:00,11:00", [8, 9, 0, 11]),
        ("Abholzeit von,Abholzeit bis,Lieferzeitfenster", "8:00,9:00,10-11 Uhr", [8, 9, 10, 11]),
        ("pickup_tw_start,pickup_tw_end", "8:00,9:00", [8, 9, 0, math.inf]),
        ("pickup window,time window", "8:00-9:00,10:00-11:00", [8, 9, 10, 11]),
        ("time from,time to", "8:00,11:00", [8, 11, 8, 11]),
    ],
)
def test_each_end_has_its_window(headings, cells, windows):
    assert (trip(headings, cells).time_windows[1:] / 60).ravel().tolist() == windows


@pytest.mark.parametrize(
    ("headings", "cells", "service"),
    [
        ("pickup service (s),dropoff service (s)", "300,600", [5, 10]),
        ("loading time,unloading time", "5,10", [5, 10]),
        ("pickup duration", "5", [5, 0]),
        ("service", "5", [5, 5]),
    ],
)
def test_each_end_has_its_service(headings, cells, service):
    assert trip(headings, cells).service_times[1:].tolist() == service


def test_a_row_with_one_end_is_a_delivery_or_a_collection():
    instance = read(f"shipment id,{ENDS},kg\nA,,,47.2,9.2,3\nB,47.1,9.1,,,2\nC,{TRIP},4")
    assert instance.ids == ("depot", "A", "B", "C pickup", "C delivery")
    assert instance.coordinates[1:3].tolist() == [[47.2, 9.2], [47.1, 9.1]]
    assert (instance.demands[1], instance.collections[2], instance.shipments) == (
        3,
        2,
        ((3, 4, 4),),
    )


@pytest.mark.parametrize("place", ["47,9,,", ",,47,9", "47,9,47,9"])
def test_the_depot_s_row_has_one_place(place):
    instance = read(f"id,{ENDS},demand\nA,{TRIP},4\ndepot,{place},", depot_at=None)
    assert (instance.ids, instance.coordinates[0].tolist()) == (
        ("depot", "A pickup", "A delivery"),
        [47, 9],
    )


def test_a_shipment_is_never_guessed_to_be_the_depot():
    with pytest.raises(InputError, match="which row is the depot"):
        read(f"name,{ENDS}\nWarehouse,{TRIP}", depot_at=None, capacity=None)


def test_a_shipment_has_one_load_and_one_prize():
    instance = trip("prize,max ride time", "50,30")
    assert (instance.prizes.sum(), instance.max_ride_times.tolist()) == (50, [30])
    both = f"id,{ENDS},pickup weight,delivery weight\nA,{TRIP},4,4"
    assert read(both).shipments == ((1, 2, 4),)
    with pytest.raises(InputError, match="row 2: its amount is not that of its pickup"):
        read(both[:-1] + "5")


def test_a_day_is_chosen_among_shipments():
    rows = f"A,{TRIP},4,2030-01-30\nB,{TRIP},4,2030-01-31\nC,47.3,9,,,4,2030-01-31"
    instance = read(f"id,{ENDS},demand,date\n{rows}", date="2030-01-31")
    assert instance.ids == ("depot", "B pickup", "B delivery", "C")
    assert instance.collections.tolist() == [0, 0, 0, 4]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (f"{ENDS}\n{TRIP}\n95,9,47,9", "row 3, column 'pickup_lat': 95 is past 90"),
        (f"{ENDS}\n{TRIP}\n47,,47,9", "row 3, column 'pickup_lng': the longitude is missing"),
        (f"{ENDS}\n{TRIP}\n47,9,47,", "row 3, column 'dropoff_lng': the longitude is missing"),
        (
            f"{ENDS},pickup window,delivery window\n{TRIP},8:00-9:00,\n{TRIP},9:00-x,",
            "row 3, column 'pickup window': .*ignore=pickup window",
        ),
        (f"{ENDS},pickup window\n{TRIP},\n,,47,9,8:00-9:00", "row 3: the pickup has a time in"),
        (f"{ENDS},pickup service (s),delivery service\n{TRIP},1,1", "differ in unit"),
        ('pickup,dropoff_lat,dropoff_lng\n"47.1, 9.1",47,9', "positions of both in one way"),
        ("pickup_lat,pickup_lng,dropoff_lat\n47.1,9,47", "delivery longitude=HEADING"),
    ],
)
def test_a_fault_names_the_row_and_the_column_that_were_typed(text, cause):
    with pytest.raises(InputError, match=cause):
        read(text, capacity=None)


@pytest.mark.parametrize(
    ("columns", "options"),
    [
        ("pickup_lat,pickup_lng,lat,lon", {}),
        ("lat,lon,dropoff_lat,dropoff_lng", {}),
        (ENDS, {"column": {"latitude": "dropoff_lat", "longitude": "dropoff_lng"}}),
        (ENDS, {"column": {"latitude": "pickup_lat", "longitude": "pickup_lng"}}),
    ],
)
def test_an_end_that_is_left_out_draws_a_warning(columns, options):
    with pytest.warns(InputWarning, match="each row is read as one stop"):
        assert read(f"id,{columns},demand\nA,{TRIP},4", **options).customers == 1


def test_the_columns_of_the_ends_may_be_named():
    chosen = {"pickup latitude": "p", "pickup longitude": "q", "pickup service (s)": "r"}
    instance = read(f"id,p,q,lat,lon,r,demand\nA,{TRIP},120,4", column=chosen)
    assert (instance.shipments, instance.service_times.tolist()) == (((1, 2, 4),), [0, 2, 0])


def test_a_plain_stop_s_window_may_be_called_the_delivery_window():
    instance = read("id,lat,lon,demand,w\nA,47,9.1,4,8:00-9:00", column={"delivery window": "w"})
    assert instance.time_windows[1].tolist() == [480, 540]


@pytest.mark.parametrize(
    "text",
    [
        "id,pickup address,delivery address,demand\nA,Mühlegasse 7,Riet 8,4",
        "id,from,to,demand\nA,Mühlegasse 7,Riet 8,4",
        "id,Abholstraße,Abholort,Lieferstraße,Lieferort,Menge\nA,Mühlegasse 7,Altdorf,Riet 8,,4",
        f"id,pickup address,delivery address,{ENDS},demand\nA,Mühlegasse 7,Riet 8,,,,,4",
    ],
)
def test_each_end_may_be_an_address(text):
    instance = read(text, addresses=two_towns())
    assert metres_off(instance.coordinates[1], 315, 70) < 1
    assert metres_off(instance.coordinates[2], -585, 80) < 1
    assert ["", "Mühlegasse 7", "Riet 8"] in map(list, instance.attributes.values())


@pytest.mark.parametrize(
    ("columns", "cells"),
    [("source,recipient", "web shop,Anna Meier"), ("delivery", '"08:00-09:00, 10:00-11:00"')],
)
def test_words_for_ends_leave_plain_stops_as_they_are(columns, cells):
    assert read(f"id,lat,lon,demand,{columns}\nA,47,9.1,4,{cells}").ids == ("depot", "A")


def test_inspect_shows_each_end_s_own_cells():
    stops = save("stops.csv", f"id,{ENDS}\nA,{TRIP}\n")
    lines = run("inspect", stops, "--depot-at", "47,9").stdout.splitlines()
    assert "1 row below the header" in lines[0]
    assert lines[3].split() == ["pickup_lat", "pickup", "latitude", "47.1"]
    assert lines[5].split() == ["dropoff_lat", "delivery", "latitude", "47.2"]


def test_a_frame_may_have_shipments():
    columns = dict(zip(ENDS.split(","), ([47.1, None], [9.1, None], [47, 47], [9, 9]), strict=True))
    assert dant.read(columns, depot_at=(47, 9)).ids == ("depot", "0 pickup", "0 delivery", "1")


def test_a_date_goes_by_the_windows_of_both_ends():
    text = (
        f"id,{ENDS},demand,pickup window,delivery window\n"
        f"A,{TRIP},4,2030-01-21 08:00-2030-01-21 10:00,2030-01-22 08:00-2030-01-22 10:00\n"
        f"B,{TRIP},4,2030-01-23 08:00-2030-01-23 10:00,"
    )
    with pytest.warns(InputWarning, match="'A'.*the pickup and the delivery lie on different days"):
        assert read(text, date="2030-01-21").ids == ("depot", "A pickup", "A delivery")
    assert read(text, date="2030-01-23").ids == ("depot", "B pickup", "B delivery")
