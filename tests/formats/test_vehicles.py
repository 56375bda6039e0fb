import dant
import pytest
from samples import CLEAN, one_stop, read_table, save

pytestmark = pytest.mark.filterwarnings("error::dant.InputWarning")


def fleet_of(text, headings="demand", cells="1", **options):
    return one_stop(headings, cells, fleet=save("fleet.csv", text + "\n"), **options).fleet


def test_a_fleet_table_gives_vehicle_types():
    table = (
        "Name;Count;Capacity;Max duration;Fixed cost;Cost per km\n"
        "van;2;8;8:00;50;0,4\nlorry;;20;;;\n"
    )
    assert read_table(CLEAN, capacity=None, fleet=save("fleet.csv", table)).fleet == (
        dant.VehicleType(
            8, count=2, max_duration=480, fixed_cost=50, distance_cost=0.4, name="van"
        ),
        dant.VehicleType(20, name="lorry"),
    )


@pytest.mark.parametrize(
    ("heading", "cell", "fleet", "capacity"),
    [
        ("Weight (t)", "0.8", "Capacity (kg)\n1200", 1.2),
        ("Gewicht", "800 kg", "Nutzlast\n1.2 t", 1200),
        ("weight_lbs", "800", "payload [kg]\n453.59237", 1000),
        ("Volume (l)", "800", "Capacité (m³)\n9", 9000),
        ("Weight (g)", "0.8 kg", "Max weight (kg)\n2", 2000),
    ],
)
def test_capacities_are_converted_to_the_unit_of_the_stops(heading, cell, fleet, capacity):
    assert fleet_of(fleet, heading, cell)[0].capacity == capacity


def test_a_capacity_without_a_unit_is_doubted_where_no_van_holds_it():
    with pytest.warns(dant.InputWarning, match="read as 1000 t; .* --capacity 1000kg"):
        one_stop("Weight (t)", "0.8", capacity=1000)
    assert one_stop("Weight (t)", "0.8", capacity={"kg": 1000}).fleet[0].capacity == 1
    with pytest.warns(dant.InputWarning, match="in m3 and the demands in kg, which cannot"):
        fleet_of("Capacity (m3)\n9", "Load (kg)", "4")


def test_miles_are_converted_where_distances_are_in_km():
    text = "capacity,cost per mile,Max miles\n9,$1.609344,100"
    (van,) = fleet_of(text)
    assert (van.distance_cost, van.max_distance) == pytest.approx((1, 160.9344))
    with pytest.warns(dant.InputWarning, match="in mi is not converted"):
        assert fleet_of(text, costs=[[0, 1], [1, 0]])[0].max_distance == 100


def test_each_load_that_the_fleet_limits_is_a_kind_and_the_others_are_named():
    fleet = "Fahrzeug;Nutzlast (kg);Stellplätze\nLKW;900;6"
    with pytest.warns(dant.InputWarning, match="'Volume' is copied"):
        day = one_stop("Pallets,Volume,Total weight", "2,3,400", fleet=save("f.csv", fleet))
    assert (day.load_names, day.demands[1].tolist()) == (("weight", "pallets"), [400, 2])
    with pytest.warns(dant.InputWarning, match="limit the pallets, but no column has it"):
        assert one_stop("Weight", "400", fleet="f.csv").demands[1].tolist() == [400, 0]


@pytest.mark.parametrize(
    ("text", "vehicles"),
    [
        ("Number,Driver,Capacity\n7,Ann,9\n3,Bo,9", [("7", 1), ("3", 1)]),
        ("Number,Capacity\n301,9\n417,9", [("301", 1), ("417", 1)]),
        ("Type,Number,Capacity\nvan,1,9\nvan,2,9", [("1", 1), ("2", 1)]),
        ("Type,Number,Capacity\nvan,1,9\nlorry,2,9", [("van", 1), ("lorry", 2)]),
    ],
)
def test_a_number_that_may_name_or_count_vehicles_is_doubted(text, vehicles):
    with pytest.warns(dant.InputWarning, match='--column "fleet name=Number" or'):
        assert [(vehicle.name, vehicle.count) for vehicle in fleet_of(text)] == vehicles
    assert [vehicle.count for vehicle in fleet_of(text, column={"fleet name": "Number"})] == [1, 1]
    assert fleet_of(text, column="count=Number")[1].count > 1


@pytest.mark.parametrize(
    "text",
    [
        "Capacity,Shift,Break,Break window\n9,8-16,30 min,12-12.30",
        "Kapazität;Schichtbeginn;Ende;Pausendauer;Pause von;Pause bis\n9;8.00;16;30;12;12:30",
        "Capacité;Horaires;Pause (min);Créneau de pause\n9;de 8h à 16h;30;12h-12h30",
        "capacity,start,end,lunch,lunch from,lunch until\n9,0800,1600,0:30,1200,1230",
    ],
)
def test_shifts_and_breaks_are_read_as_people_type_them(text):
    (van,) = fleet_of(text)
    assert (van.shift, van.breaks) == ((480, 960), ((30, (720, 750)),))


def test_a_break_without_a_length_fills_its_window():
    assert fleet_of("capacity,break\n9,12:00-12:45")[0].breaks == ((45, (720, 720)),)


def test_a_longest_duration_of_a_few_minutes_is_doubted():
    with pytest.warns(dant.InputWarning, match="is read as 8 minutes"):
        fleet_of("capacity,max duration\n9,8")
    given = {"longest duration (h)": "max duration"}
    assert fleet_of("capacity,max duration\n9,8", column=given)[0].max_duration == 480


def test_a_stop_is_tied_to_its_driver():
    fleet = save("fleet.csv", "Vehicle,Driver,Capacity\nv1,Ann,9\nv2,Bo,9\n")
    assert one_stop("Fahrer", "bo", fleet=fleet).allowed_types[1] == {1}


def test_a_column_that_is_not_understood_is_named_until_it_is_settled():
    text = "capacity,Height,Notes\n9,30,new tyres"
    with pytest.warns(dant.InputWarning, match=r"fleet\.csv: .* ignored: 'Height'; .*--column"):
        fleet_of(text)
    assert fleet_of(text, column={"ignore": "Height"})


def test_all_bad_rows_of_a_fleet_are_named():
    with pytest.raises(dant.InputError, match=r"(?s)row 2, column 'count'.*row 4, column 'cap"):
        fleet_of("count,capacity\n1.5,9\n1,9\n1,big")


@pytest.mark.parametrize(
    ("heading", "cell", "capacity"),
    [
        ("Pallets", "8", "Payload"),
        ("Weight", "8", "Capacity (pallets)"),
        ("Load", "8 cartons", "Capacity (kg)"),
        ("Volume (gal)", "8", "Capacity (l)"),
    ],
)
def test_loads_that_cannot_be_converted_are_doubted(heading, cell, capacity):
    with pytest.warns(dant.InputWarning, match="which cannot be converted"):
        fleet_of(f"{capacity}\n900", heading, cell)


def test_a_replaced_capacity_is_in_the_unit_of_the_stops():
    assert fleet_of("capacity (t)\n2", "weight (kg)", "9", capacity=500)[0].capacity == 500


@pytest.mark.parametrize("header", ["Payload,Volume (m3)", "Weight (kg),Volume (m3)"])
def test_a_payload_and_a_volume_are_both_limits(header):
    assert fleet_of(f"{header}\n900,8", "Volume,Weight", "1,2")[0].capacity == (900, 8)


def test_a_vehicles_own_weight_is_no_capacity():
    with pytest.raises(dant.InputError, match="no column for capacity"):
        fleet_of("Vehicle,Gross weight (kg)\nV1,3500")


@pytest.mark.parametrize(
    ("heading", "cell", "message"),
    [
        ("Break (min)", "30", "no break is planned"),
        ("Base", "Utrecht", "names none of the depots"),
        ("Max (stops)", "40", "not understood"),
        ("Max km/h", "80", "not understood"),
        ("Remarks", "only until 12:00", "not understood"),
    ],
)
def test_a_column_that_cannot_be_used_is_passed_over_with_a_warning(heading, cell, message):
    with pytest.warns(dant.InputWarning, match=message):
        assert fleet_of(f"capacity,{heading}\n9,{cell}") == (dant.VehicleType(9, count=1),)


def test_times_of_a_fleet_that_may_be_meant_otherwise_are_doubted():
    with pytest.warns(dant.InputWarning, match="read as the shifts' lengths"):
        fleet_of("capacity,shift\n9,06:00\n9,14:00")
    with pytest.warns(dant.InputWarning, match="lies before the shift"):
        fleet_of("capacity,shift start,break,break after\n9,8:00,45,4:30")


def test_a_stop_calls_its_vehicle_by_any_of_its_names():
    fleet = save("fleet.csv", "Vehicle,Type,Capacity,Skills\n101,Van,9,Tail lift\n102,Van,9,\n")
    day = one_stop("Vehicle,Skills", "102,tail-lift", fleet=fleet)
    assert (day.allowed_types[1], day.skills[1]) == ({1}, {"tail lift"})
    free = one_stop("Vehicle,Skills", "any,none", fleet=fleet)
    assert (free.allowed_types, free.skills) == (None, None)
