"""Sheets that can be read, but hardly mean what they say."""

import datetime as dt
from pathlib import Path

import dant
import numpy as np
import pytest
from samples import TINY, one_stop, read_table, save

pytestmark = pytest.mark.filterwarnings("error")

TOWN = "id,lat,lon,demand\ndepot,48.2,16.4,\na,48.25,16.3,1\nb,48.15,16.45,1\nc,48.22,16.5,1\n"


@pytest.mark.parametrize(
    ("position", "message"),
    [
        ("0,0", "0, 0, in the Atlantic"),
        ("16.35,48.21", "latitude and longitude seem swapped"),
        ("48.21,-16.35", "2,4.. km from the others"),
        ("49.21,16.35", "1.. km from the others"),
    ],
)
def test_a_stop_that_is_astray_is_named(position, message):
    with pytest.warns(dant.InputWarning, match=rf"^row 6 \('odd'\): .*{message}"):
        read_table(f"{TOWN}odd,{position},1\n")


def test_a_depot_that_is_astray_is_named():
    with pytest.warns(dant.InputWarning, match=r"^row 2 \('depot'\): .*swapped"):
        read_table(TOWN.replace("48.2,16.4", "16.4,48.2"))


def test_a_second_town_a_distant_depot_and_a_wide_country_are_in_order():
    random = np.random.default_rng(1)
    towns = [random.normal(centre, 0.02, (20, 2)) for centre in ((48.2, 16.4), (47.1, 15.4))]
    country = random.uniform((30, -120), (48, -75), (300, 2))
    pacific = [(-17, 179.9), (-17.1, -179.9), (-16.9, 179.8), (-17, -179.8)]
    for points in np.vstack(towns), np.vstack([(47.5, 16), towns[0]]), country, np.array(pacific):
        assert dant.read({"lat": points[:, 0], "lon": points[:, 1]}, depot=0).reading.warnings == ()


def test_a_stop_at_the_origin_of_a_map_grid_is_named():
    text = "id,x,y,demand\ndepot,155000,463000,\na,156000,464000,1\nb,154000,463500,1\nc,0,0,1\n"
    with pytest.warns(dant.InputWarning, match=r"^row 5 \('c'\): the position is"):
        read_table(text)


def test_degrees_under_x_and_y_are_doubted_until_settled():
    text = TOWN.replace("lat,lon", "y,x")
    with pytest.warns(dant.InputWarning, match="add --column latitude=y --column longitude=x"):
        assert read_table(text).metric == "euclidean"
    assert read_table(text, column=["latitude=y", "longitude=x"]).metric == "great_circle"
    assert read_table(text, column="x=x").metric == "euclidean"
    assert read_table("id,x,y,demand\n0,0.51,0.52,0\n1,0.13,0.94,1\n").metric == "euclidean"


def test_a_depot_is_known_by_its_word_wherever_it_stands():
    text = "name,lat,lon\nInn,48.2,16.4\n{},48.25,16.3\n"
    for word in "Warehouse", "Hauptlager", "DC 2", "Depósito":
        assert dant.read(save("s.csv", text.format(word))).ids[0] == word
    with pytest.warns(dant.InputWarning, match=r"\('Inn'\): this is taken for the depot"):
        dant.read(save("s.csv", text.format("Shoe Warehouse")))


def test_a_depots_word_on_a_row_with_a_load_names_a_customer():
    assert read_table(TOWN.replace("\na,", "\nWarehouse,")).depots == 1
    with pytest.warns(dant.InputWarning, match="taken for the depot, and not 'Lager Süd'"):
        read_table(TOWN + "Lager Süd,48.2,16.3,0\n")


@pytest.mark.parametrize(
    ("heading", "cell", "unit", "minutes"),
    [("service", "10:00", "mm:ss", 10), ("service", "300", "s", 5), ("Stop (min)", "1:30", "", 90)],
)
def test_a_service_of_hours_is_doubted_until_its_unit_is_given(heading, cell, unit, minutes):
    with pytest.warns(dant.InputWarning, match=r"row 3 \('a'\): the service .* hours"):
        one_stop(heading, cell, column={"service": heading})
    column = {f"service ({unit or 'h:mm'})": heading}
    assert one_stop(heading, cell, column=column).service_times[1] == minutes


def test_a_long_service_with_its_unit_is_in_order():
    assert one_stop("service", "3 h").service_times[1] == 180
    assert one_stop("service (min)", "150").service_times[1] == 150


@pytest.mark.parametrize("window", ["2:00-4:00", "3-7", "before 5:00"])
def test_a_window_in_the_night_is_doubted_until_the_day_begins_then(window):
    with pytest.warns(dant.InputWarning) as caught:
        one_stop("window", window)
    assert "row 3 ('a'): the window" in str(caught[0].message)
    assert one_stop("window", window, start="1:00").time_windows[0, 0] == 60


def test_a_day_that_nothing_begins_is_doubted():
    with pytest.warns(dant.InputWarning, match="from midnight on.*--start 08:00"):
        one_stop("until", "12:00")
    assert one_stop("until", "12:00", fleet=[dant.VehicleType(shift=(400, 900))]).customers == 1


@pytest.mark.parametrize("start", ["8:00", "8", "8am", "0800", "480", 480, dt.time(8)])
def test_no_vehicle_leaves_before_the_start(start):
    for fleet in [dant.VehicleType()], [dant.VehicleType(start=None)]:
        (trip,) = dant.solve(one_stop("until", "12:00", start=start, fleet=fleet)).trips
        assert trip.departure == 480


def test_a_start_keeps_the_depots_own_hours():
    text = "id,x,y,demand,window\ndepot,0,0,,9:00-17:00\na,1,1,1,\n"
    assert read_table(text, start="8:00").time_windows[0].tolist() == [540, 1020]
    assert dant.read(save("a.vrp", TINY), start="8").time_windows[0, 0] == 8
    for start, message in ("18:00", "is after a depot closes"), ("soon", "is not a number"):
        with pytest.raises(dant.InputError, match=f"--start: .*{message}"):
            read_table(text, start=start)


def test_times_among_latitudes_are_shown_as_hours_and_minutes():
    dant.write("plan.csv", dant.solve(one_stop("note", "")))
    assert ",a,00:17,00:17,00:17," in Path("plan.csv").read_text("utf-8-sig")


def test_travel_times_in_seconds_are_doubted():
    with pytest.warns(dant.InputWarning, match="read as minutes, which makes 0.741 km/h"):
        one_stop("note", "", times=[[0, 900], [900, 0]])


def test_a_service_of_seconds_is_doubted():
    with pytest.warns(dant.InputWarning, match=r'under a minute; .*"service \(h\)=service"'):
        one_stop("service", "0.25")


def test_several_stops_that_are_astray_do_not_hide_each_other():
    with pytest.warns(dant.InputWarning, match=r"'x'.*'y'.*'z'.*swapped"):
        read_table(TOWN + "x,16.3,48.2,1\ny,16.4,48.1,1\nz,16.5,48.3,1\n")
    rows = "".join(f"near{at},48.2{at},16.4,1\nlost{at},47.5,13.3,1\n" for at in range(6))
    with pytest.warns(dant.InputWarning, match=r"'lost4'\) and 1 more: the position is 2.. km"):
        read_table(TOWN + rows)


def test_loads_that_are_all_zero_are_doubted():
    with pytest.warns(dant.InputWarning, match="every amount in the column 'demand' is 0"):
        read_table(TOWN.replace(",1\n", ",0\n"))
