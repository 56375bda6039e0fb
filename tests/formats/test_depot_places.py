"""Depots that have no row among the stops, and rows that are marked as depots."""

import dant
import numpy as np
import pandas as pd
import pytest
from address_maps import metres_off, two_towns
from commands import run, run_json
from dant import InputError, InputWarning
from samples import TINY, read_table, save

pytestmark = pytest.mark.filterwarnings("error::dant.InputWarning")

ORDERS = "id,lat,lon,demand\na,47.01,9.01,4\nb,47.02,9.0,5\nc,47.0,9.03,3\n"
WITH_A_DEPOT = ORDERS + "depot,47.0,9.0,\n"
PLANE = "id,x,y,demand\na,10,0,4\nb,0,10,5\n"
VISITS = "id,lat,lon\n0,47.01,9.01\n1,47.02,9.0\n"


def with_fleet(fleet, stops=ORDERS, **options):
    return read_table(stops, capacity=None, fleet=save("fleet.csv", fleet + "\n"), **options)


def depots(instance):
    return {
        instance.ids[node]: tuple(instance.coordinates[node].tolist())
        for node in range(instance.depots)
    }


def ends(instance):
    return [(v.start, v.start if v.end == "start" else v.end) for v in instance.fleet]


@pytest.mark.parametrize(
    "place",
    ["47.5, -9.25", "47.5,-9.25", "47,5; -9,25", "47°30'N 9°15'W", (47.5, -9.25), [[47.5, -9.25]]],
)
def test_a_depot_may_be_given_by_its_position(place):
    instance = read_table(ORDERS.replace(",9.", ",-9."), depot_at=place)
    assert depots(instance) == {"depot": (47.5, -9.25)}
    assert instance.demands.tolist() == [0, 4, 5, 3]


def test_a_depot_among_x_and_y_has_x_and_y():
    assert depots(read_table(PLANE, depot_at="-120,5")) == {"depot": (-120, 5)}


def test_several_depots_are_named_by_their_places_and_equal_ones_are_one():
    instance = read_table(ORDERS, depot_at=["47, 9", np.array([47.1, 9.1]), (47.0, 9.0)])
    assert depots(instance) == {"depot 47 9": (47, 9), "depot 47.1 9.1": (47.1, 9.1)}
    assert ends(instance) == [(0, 0), (1, 1)]


def test_a_given_depot_joins_the_rows_that_are_depots():
    assert list(depots(read_table(WITH_A_DEPOT, depot_at="47.1, 9"))) == ["depot", "depot 47.1 9"]
    assert list(depots(read_table(WITH_A_DEPOT, depot_at="47, 9"))) == ["depot"]
    assert list(depots(read_table(VISITS, capacity=None, depot="1", depot_at="47, 9"))) == [
        "1",
        "depot 47 9",
    ]


def test_a_depot_s_id_is_no_stop_s():
    stops = "id,lat,lon,demand\ndepot 47 9,47.1,9,2\nDepot,47.2,9,\nhome,47.3,9,\n"
    instance = read_table(stops.replace("47.2,9,", "47.2,9,1"), depot="home", depot_at="47, 9")
    assert list(depots(instance)) == ["home", "depot 47 9 (2)"]


def test_no_first_row_is_lost_to_a_guess():
    assert read_table(VISITS, capacity=None, depot_at="47, 9").customers == 2
    assert with_fleet("start lat,start lon\n47,9", VISITS).customers == 2
    with pytest.warns(InputWarning, match=r"row 2 .* is taken for the depot.*--depot-at"):
        read_table(VISITS.replace("\n0,", "\nfirst,"), capacity=None)
    with pytest.warns(InputWarning, match=r"row 2 .* planned as a stop, though it has no load"):
        assert read_table(ORDERS.replace(",4\n", ",0\n"), depot_at="47, 9").customers == 3


def test_a_first_row_stays_the_depot_where_the_fleet_starts_there():
    stops = "id,x,y,demand\n0,5,5,0\n1,10,0,4\n"
    assert depots(with_fleet("capacity,start x,start y\n9,5,5", stops)) == {"0": (5, 5)}


@pytest.mark.parametrize(
    ("stops", "place", "cause"),
    [
        (ORDERS, None, "which row is the depot.*--depot-at"),
        (ORDERS, "47.1", "^--depot-at 47.1: .* not a position"),
        (ORDERS, "95, 9", "^--depot-at .* past 90 degrees"),
        (ORDERS, (float("nan"), 9), "two finite numbers"),
        (ORDERS, (1, 2, 3), "is no position such as"),
        (ORDERS, " ", "is no position such as"),
        (ORDERS, "Riet 8", "^--depot-at .Riet 8.: an address needs a source; add --addresses"),
        (PLANE, "Riet 8", "the stops have x and y"),
    ],
)
def test_a_place_that_cannot_be_a_depot_is_refused(stops, place, cause):
    with pytest.raises(InputError, match=cause):
        read_table(stops, depot_at=place)


def test_only_a_table_with_positions_takes_a_depot_s_place():
    with pytest.raises(InputError, match=r"--depot-at does not apply to this file"):
        dant.read(save("tiny.vrp", TINY), depot_at="1, 2")
    with pytest.raises(InputError, match="the stops have no positions"):
        read_table("id,demand\na,1\n", costs=np.ones((2, 2)), depot_at="1, 2")
    with pytest.warns(InputWarning, match="not understood, and are ignored: 'start x'"):
        dant.read("tiny.vrp", fleet=save("fleet.csv", "capacity,start x,start y\n10,1,2\n"))


def test_a_swapped_depot_is_named_by_where_it_was_stated():
    with pytest.warns(InputWarning, match=r'^--depot-at "9, 47" .* seem swapped; correct it$'):
        read_table(ORDERS, depot_at="9, 47")
    with pytest.warns(InputWarning, match=r"^fleet.csv, row 2 .* seem swapped; correct it$"):
        with_fleet("capacity,start lat,start lon\n10,9,47")


def test_added_depots_are_the_first_rows_of_a_matrix():
    matrix = np.arange(25.0).reshape(5, 5)
    instance = read_table(WITH_A_DEPOT, depot_at="47.1, 9", costs=matrix)
    assert instance.costs[1].tolist() == [4, 0, 1, 2, 3]
    with pytest.raises(InputError, match=r"'depot', which must come first, and the rows .* 4 by 4"):
        read_table(ORDERS, depot_at="47, 9", costs=matrix[:3, :3])


def test_a_depot_without_a_row_serves_every_day():
    stops = "id,lat,lon,demand,date\na,47.01,9,4,2030-01-30\nb,47.02,9,5,2030-01-31\n"
    matrix = np.arange(9.0).reshape(3, 3)
    instance = read_table(stops, depot_at="47, 9", date="2030-01-31", costs=matrix)
    assert (instance.ids, instance.costs.tolist()) == (("depot", "b"), [[0, 2], [6, 0]])


@pytest.mark.parametrize(
    "columns",
    [
        "start_lat;start_lon\n47.1;9.2",
        "StartLatitude;StartLongitude\n47,1;9,2",
        "depot lat;depot lng\n47.1;9.2",
        "home_lat;home_long\n47.1;9.2",
        "start_location_lat;start_location_lon\n47.1;9.2",
        "lat;lon\n47.1;9.2",
        "Lat (start);Lon (start)\n47.1;9.2",
        "start position\n47.1, 9.2",
        "start (lon, lat)\n9.2, 47.1",
        "start\n47.1, 9.2",
        "start depot\n47.1, 9.2",
        "Startbreitengrad;Startlängengrad\n47,1;9,2",
        "Latitude de départ;Longitude de départ\n47,1;9,2",
        "Latitud de salida;Longitud de salida\n47,1;9,2",
        "Coordinate di partenza\n47.1, 9.2",
        "Latitude do armazém;Longitude do armazém\n47,1;9,2",
        "Breedtegraad vertrek;Lengtegraad vertrek\n47,1;9,2",
    ],
)
def test_the_fleet_table_says_where_vehicles_start(columns):
    instance = with_fleet("capacity;" + columns.replace("\n", "\n10;"))
    assert (depots(instance), ends(instance)) == ({"depot": (47.1, 9.2)}, [(0, 0)])


def test_vehicles_start_and_end_at_their_own_places():
    fleet = pd.DataFrame(
        {
            "capacity": [10, 10, 10],
            "start lat": [47.1, 47.2, None],
            "start lon": [9.0, 9.0, None],
            "end depot lat": [47.2, None, 47.0],
            "end depot lon": [9.0, None, 9.0],
        }
    )
    instance = read_table(WITH_A_DEPOT, capacity=None, fleet=fleet)
    assert list(depots(instance)) == ["depot", "depot 47.1 9", "depot 47.2 9"]
    assert ends(instance) == [(1, 2), (2, 2), (0, 0)]


def test_no_vehicle_starts_at_a_place_that_is_only_an_end():
    instance = with_fleet("capacity,end lat,end lon\n10,47.1,9", depot_at="47, 9")
    assert ends(instance) == [(0, 1)]


def test_a_depot_s_name_beside_its_place_is_its_id():
    instance = with_fleet(
        "capacity,depot,depot lat,depot lon,end depot\n"
        "10,North,47.1,9,South\n10,South,46.9,9,\n10,North,,,none"
    )
    assert list(depots(instance)) == ["North", "South"]
    assert ends(instance) == [(0, 1), (1, 1), (0, None)]


@pytest.mark.parametrize(
    ("fleet", "cause"),
    [
        ("start lat,start lon\n47,9\n47,", "^fleet.csv, row 3, column 'start lon': .* missing"),
        ("start lat,start lon\n47,9\n47,9\nnorth,9", "^fleet.csv, row 4, column 'start lat'"),
        ("start lat,start lon\n47,9\n,", "^.*fleet.csv, row 3 does not say where the vehicle st"),
        ("start lat\n47", "no column for longitude.*fleet start longitude=HEADING"),
        ("start x,start y\n47,9", "row 2, column 'start x': the stops have latitudes"),
        ("start address\nRiet 8", "row 2, column 'start address': .*--addresses"),
        ("start depot\nRiet 8", "'Riet 8' is no row's id, and an address needs a source"),
        ("depot,depot lat,depot lon\nN,47,9\nN,47.1,9", "row 3.*'N' has another place"),
        ("end lat,end lon\n47,9", "which row is the depot"),
    ],
)
def test_a_fault_in_a_vehicle_s_place_names_its_cell(fleet, cause):
    with pytest.raises(InputError, match=cause):
        with_fleet("capacity," + fleet.replace("\n", "\n10,"))


def test_places_that_cannot_be_used_leave_the_vehicles_at_the_depot_s_row():
    with pytest.warns(InputWarning, match="'start address' are not used, as .* --addresses"):
        instance = with_fleet("capacity,start address\n10,Riet 8", WITH_A_DEPOT)
    assert instance.depots == 1
    with pytest.warns(InputWarning, match="'base' is ignored, as it names none of the depots"):
        with_fleet("capacity,base\n10,Neudorf", WITH_A_DEPOT, addresses=two_towns())
    with pytest.warns(InputWarning, match="this position is not used, as the depot 'depot' has"):
        with_fleet("capacity,depot,depot lat,depot lon\n10,depot,47.5,9", WITH_A_DEPOT)


@pytest.mark.parametrize("stops", [WITH_A_DEPOT, VISITS])
@pytest.mark.parametrize(
    "columns", ["home address\n10,Riet 8", "depot town\n10,Neudorf", "depot address\n10,Riet 8"]
)
def test_a_driver_s_home_and_a_depot_s_address_are_remarks_beside_a_depot_s_row(columns, stops):
    instance = with_fleet("capacity," + columns, stops, addresses=two_towns())
    assert instance.depots == 1 and instance.ids[0] in ("depot", "0")


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        ("start x\n10,3", "no column for y"),
        ("start lat,start lon\n10,later,later", "'later' is not a number"),
        ("start address\n10,Nirgendweg 8", "row 2, column 'start address'"),
    ],
)
def test_faulty_places_are_left_out_beside_a_depot_s_row(columns, cause):
    with pytest.warns(InputWarning, match=f"are not used: .*{cause}.*fleet ignore=start"):
        instance = with_fleet("capacity," + columns, WITH_A_DEPOT, addresses=two_towns())
    assert depots(instance) == {"depot": (47, 9)}


def test_beside_a_depot_s_row_and_a_matrix_the_fleet_adds_a_depot_only_when_told():
    fleet, matrix = "capacity,start lat,start lon\n10,47.1,9", 1 - np.eye(5)
    with pytest.warns(InputWarning, match='a matrix .* --column "fleet start latitude=start lat"'):
        assert with_fleet(fleet, WITH_A_DEPOT, costs=matrix[1:, 1:]).depots == 1
    told = "fleet start latitude=start lat"
    assert with_fleet(fleet, WITH_A_DEPOT, costs=matrix, column=told).depots == 2
    assert with_fleet(fleet.replace("47.1", "47"), WITH_A_DEPOT, costs=matrix[1:, 1:]).depots == 1


def test_a_given_depot_that_no_vehicle_has_draws_a_warning():
    with pytest.warns(InputWarning, match=r"--depot-at .* no vehicle of the fleet starts"):
        with_fleet("capacity,start lat,start lon\n10,47,9", depot_at="47.1, 9")


@pytest.mark.parametrize(
    "columns",
    [
        "start address\nMühlegasse 7",
        "Startadresse\nMühlegasse 7",
        "adresse du dépôt\nMühlegasse 7",
        "depot street;depot house number;depot town\nMühlegasse;7;Altdorf",
        "start depot\nMühlegasse 7",
        "start point\nMühlegasse 7",
    ],
)
def test_a_vehicle_may_start_at_an_address(columns):
    instance = with_fleet("capacity;" + columns.replace("\n", "\n10;"), addresses=two_towns())
    assert metres_off(instance.coordinates[0], 315, 70) < 1
    assert instance.reading._addresses[0].kind == "house"


def test_a_depot_s_address_is_looked_up_like_a_stop_s():
    stops, source = "id,address,demand\na,Riet 8,4\n", {"addresses": two_towns()}
    instance = read_table(stops, depot_at=["Mühlegasse 7", "Hauptstr. 1, Neudorf"], **source)
    assert instance.ids == ("Mühlegasse 7", "Hauptstr. 1 Neudorf", "a")
    with pytest.warns(InputWarning, match=r'^--depot-at "Hauptstr. 4": .* it may also be'):
        read_table(stops, depot_at="Hauptstr. 4", **source)
    with pytest.raises(InputError, match=r'^--depot-at "Nirgendweg 1": .* has no position'):
        read_table(stops, depot_at="Nirgendweg 1", **source)
    with pytest.raises(InputError, match=r"^fleet.csv, row 2, column 'depot': .* has no position"):
        with_fleet("capacity,depot\n10,Nirgendweg 1", stops, **source)


def test_a_start_address_that_is_not_found_asks_once_to_be_corrected():
    with pytest.raises(InputError, match=r"give a position\. Or if .*fleet ignore=") as caught:
        with_fleet("capacity,start address\n10,Nirgendweg 1", addresses=two_towns())
    assert str(caught.value).count("Correct") == 1


@pytest.mark.parametrize("heading", ["address", "Straße"])
def test_a_depot_s_address_beside_a_matrix_and_addresses_asks_for_a_source(heading):
    stops = f"id,{heading},demand\na,Riet 8,4\n"
    options = {"costs": 1 - np.eye(2), "depot_at": "Mühlegasse 7"}
    with pytest.raises(InputError, match=r"^--depot-at .*; add --addresses"):
        read_table(stops, **options)
    assert read_table(stops, addresses=two_towns(), **options).ids == ("depot", "a")
    with pytest.raises(InputError, match=r"a depot needs a row among them$"):
        read_table("id,demand\na,4\n", **options)


@pytest.mark.parametrize("plan", ["plan.sol", "plan.json", "plan.csv", "plan.xlsx"])
def test_a_plan_with_added_depots_is_read_back(plan):
    fleet = save("fleet.csv", 'capacity,start,end\n7,"47, 9",\n7,"47.1, 9","47, 9"\n')
    problem = save("stops.csv", ORDERS), "--fleet", fleet, "--depot-at", "47,9"
    cost = run_json("solve", *problem, "--rounds", 2, "-o", plan)["cost"]
    checked = run_json("check", problem[0], plan, *problem[1:])
    assert checked["cost"] == pytest.approx(cost)


def test_a_plan_for_one_depot_is_matched_to_two_with_a_warning():
    problem = save("stops.csv", ORDERS), "--capacity", 20, "--depot-at", "47,9"
    run_json("solve", *problem, "--rounds", 2, "-o", "plan.json")
    instance = read_table(ORDERS, capacity=20, depot_at=["47.1, 9", "47, 9"])
    with pytest.warns(InputWarning, match="vehicle 1 for 'vehicle at depot 47.1 9'"):
        dant.read_plan("plan.json", instance, lenient=True)


def test_a_tick_marks_a_depot():
    assert read_table("id,x,y,is_depot\na,0,0,\nb,1,1,\u2713\n", capacity=None).ids[0] == "b"


def test_the_option_takes_negative_numbers():
    stops = save("stops.csv", "id,lat,lon\na,-33.9,-70.6\n")
    assert "-33.8,-70.5" in run("inspect", stops, "--depot-at", "-33.8,-70.5", "--strict").stdout


@pytest.mark.parametrize(
    ("heading", "yes", "no"),
    [
        ("is_depot", "1", "0"),
        ("is_depot", "1.0", "0.0"),
        ("isWarehouse", "TRUE", "FALSE"),
        ("Depot?", "yes", ""),
        ("depot", "x", ""),
        ("depot flag", "Y", "N"),
        ("ist Lager", "ja", "nein"),
        ("est dépôt", "oui", "non"),
        ("es almacén", "sí", "no"),
        ("è deposito", "sì", "no"),
        ("é armazém", "sim", "não"),
        ("is magazijn", "ja", "nee"),
    ],
)
def test_a_column_of_yes_and_no_marks_the_depots(heading, yes, no):
    stops = f"id,lat,lon,{heading}\na,47,9,{no}\nb,47.1,9,{yes}\nc,47.2,9,{no}\n"
    assert list(depots(read_table(stops, capacity=None))) == ["b"]


def test_a_column_that_assigns_stops_to_depots_marks_none():
    stops = "id,lat,lon,demand,depot\ndepot,47,9,,\na,47.1,9,2,1\nb,47.2,9,2,0\n"
    with pytest.warns(InputWarning, match=r"'depot' is copied to the outputs"):
        assert list(depots(read_table(stops))) == ["depot"]


def test_a_mark_that_is_neither_yes_nor_no_is_refused():
    with pytest.raises(InputError, match=r"row 4, column 'is depot': 'maybe' is not yes or no"):
        read_table("id,x,y,is depot\na,0,0,no\nb,1,0,yes\nc,2,0,maybe\n", capacity=None)
