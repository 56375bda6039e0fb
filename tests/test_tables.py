import datetime as dt
import json
import math
import re
import zipfile

import dant
import numpy as np
import openpyxl
import pandas as pd
import pytest
from conftest import save

CLEAN = """id,lat,lon,demand,service,window start,window end,note
depot,47.37,8.54,,,07:00,18:00,
007,47.39,8.51,4.5,10,08:00,12:00,Müller
Café,47.35,8.58,6,5,09:30,15:00,ring twice
"""
pytestmark = pytest.mark.filterwarnings("ignore:.*is not Unicode")


def read(content, name="stops.csv", **options):
    return dant.read(save(name, content), **{"capacity": 10} | options)


def facts(instance):
    arrays = instance.coordinates, instance.demands, instance.service_times, instance.time_windows
    return list(instance.ids), [a.tolist() for a in arrays], instance.attributes["note"]


EXPECTED = (
    ["depot", "007", "Café"],
    [
        [[47.37, 8.54], [47.39, 8.51], [47.35, 8.58]],
        [0, 4.5, 6],
        [0, 10, 5],
        [[420, 1080], [480, 720], [570, 900]],
    ],
    ["", "Müller", "ring twice"],
)
SAVED = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "Windows code page": CLEAN.encode("cp1252"),
    "Windows lines": CLEAN.replace("\n", "\r\n"),
    "Mac lines": CLEAN.replace("\n", "\r"),
    "semicolons and decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "quoted decimal commas": re.sub(r"(\d+)\.(\d+)", r'"\1,\2"', CLEAN),
    "a separator line": "sep=;\n" + CLEAN.replace(",", ";"),
    "a title": "Orders, Monday,,,\n\n" + CLEAN,
    "empty rows": CLEAN.replace("\n", "\n,,,,,,,\n\n"),
    "trailing spaces": CLEAN.replace(",", " , ").replace("\n", "  \n"),
    "synonyms": "Order ID,Latitude,LNG,Qty (kg),Service_Time [min],Earliest,Due Time,note"
    + CLEAN[CLEAN.index("\n") :],
    "twelve hours": CLEAN.replace("18:00", "6 PM")
    .replace("15:00", "3:00 pm")
    .replace("07:00", "7am"),
    "no last line break": CLEAN.strip(),
}


@pytest.mark.parametrize("way", SAVED)
def test_a_table_reads_alike_however_saved(way):
    assert facts(read(SAVED[way])) == EXPECTED


@pytest.mark.parametrize(
    ("names", "encoding"),
    [
        (["Москва склад", "Улица Ленина"], "cp1251"),
        (["Łódź Śródmieście", "Gdańsk Żabianka"], "cp1250"),
        (["東京都の倉庫", "大阪のお客さま"], "cp932"),
        (["Αθήνα κέντρο", "北京"], "utf-8"),
    ],
)
def test_other_scripts_survive(names, encoding):
    text = "name,x,y,demand\n{},0,0,0\n{},1,1,1\n".format(*names)
    assert list(read(text.encode(encoding)).ids) == names


def test_a_workbook_with_a_title_and_real_times_reads_alike():
    book = openpyxl.Workbook()
    book.active.append(["Nothing here"])
    sheet = book.create_sheet("Orders")
    for row in (
        ["Monday's orders"],
        [],
        CLEAN.split("\n")[0].split(","),
        ["depot", 47.37, 8.54, None, None, dt.time(7), dt.time(18)],
        ["007", 47.39, 8.51, 4.5, 10, dt.time(8), "12:00", "Müller"],
        ["Café", 47.35, 8.58, 6, dt.time(0, 5), dt.time(9, 30), dt.time(15), "ring twice"],
    ):
        sheet.append(row)
    book.save("stops.xlsx")
    assert facts(dant.read("stops.xlsx", capacity=10)) == EXPECTED


def test_a_data_frame_reads_alike():
    frame = pd.read_csv(save("stops.csv", CLEAN))
    assert facts(dant.read(frame, capacity=10)) == EXPECTED
    assert facts(dant.read(frame.set_index("id"), capacity=10)) == EXPECTED
    assert facts(dant.read(frame.to_dict(), capacity=10)) == EXPECTED


def test_a_mapping_takes_numpy_times_and_refuses_single_values():
    columns = {"x": [0, 1], "y": [0, 1], "service": np.array([0, 300 * 10**9], "m8[ns]")}
    columns["until"] = np.array(["NaT", "2030-01-31T14:30"], "M8[ns]")
    instance = dant.read(columns)
    assert (instance.service_times[1], instance.time_windows[1, 1]) == (5, 870)
    with pytest.raises(dant.InputError, match="column 'name': a list is needed"):
        dant.read(columns, fleet={"name": "Van", "capacity": "120"})
    with pytest.raises(dant.InputError, match="costs must be a path"):
        dant.read(columns, costs=np.ones((2, 2)))


def book_with(until):
    book = openpyxl.Workbook()
    for row in ["id", "x", "y", "until"], ["depot", 0, 0], ["a", 1, 1, until], ["b", 2, 2]:
        book.active.append(row)
    return book


@pytest.mark.parametrize("cell", ["#N/A", "=B3*60"])
def test_an_error_or_a_formula_without_a_result_is_not_an_empty_cell(cell):
    book_with(cell).save("stops.xlsx")
    with pytest.raises(dant.InputError, match=f"row 3, column 'until': '{re.escape(cell)}' is not"):
        dant.read("stops.xlsx")


def test_a_merged_cell_holds_for_all_its_rows():
    book = book_with(60)
    book.active.merge_cells("D3:D4")
    book.save("stops.xlsx")
    assert dant.read("stops.xlsx").time_windows[:, 1].tolist() == [math.inf, 60, 60]


def one_stop(headings, cells, **options):
    text = f"id,lat,lon,{headings}\ndepot,52,5\na,52.1,5,{cells}\n"
    return dant.read(save("stops.csv", text), **options)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("headings", "cells", "hours"),
    [
        ("slot", "1:00-3:00 pm", [13, 15]),
        ("slot", "11-1 pm", [11, 13]),
        ("slot", "9 to 11am", [9, 11]),
        ("slot", "18:00-00:00", [18, 24]),
        ("slot", "20:00-30:00", [20, 30]),
        ("Deliver after,Deliver before", "14:00,15:00", [14, 15]),
        ("Due date", "2030-01-31", [0, 24]),
        ("from,until", "480,720", [8, 12]),
        ("from (h),until (h)", "8,12", [8, 12]),
    ],
)
def test_windows_are_read_as_people_mean_them(headings, cells, hours):
    assert (one_stop(headings, cells).time_windows[1] / 60).tolist() == hours


@pytest.mark.parametrize(
    ("headings", "cells", "message"),
    [
        ("from,until", "0800,0930", "'from' are read as minutes"),
        ("slot", "8-12", "'slot' are read as minutes"),
        ("Gate opens", "14:00", "'Gate opens' is copied .* not a constraint"),
        ("from,until,slot", "08:00,09:00,08:00-09:00", "'slot' is copied"),
    ],
)
def test_times_that_may_be_meant_otherwise_draw_a_warning(headings, cells, message):
    with pytest.warns(dant.InputWarning, match=message):
        one_stop(headings, cells)


def test_a_slot_beside_a_deadline_is_refused():
    with pytest.raises(dant.InputError, match="'Time slot' and 'Due' both give the window end"):
        one_stop("Time slot,Due", "14:00-15:00,17:00")


def test_a_heading_tells_minutes_and_seconds_from_hours_and_minutes():
    assert one_stop("Service (mm:ss)", "05:30").service_times[1] == 5.5
    assert one_stop("Service (hh:mm:ss)", "05:30").service_times[1] == 330


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ("Capacity (kg),count", "capacities are in kg and demands in t"),
        ("Capacity (tonnes),cost per mile", "the cost per mile is not converted"),
    ],
)
def test_a_fleet_in_other_units_draws_a_warning(columns, message):
    with pytest.warns(dant.InputWarning, match=f"fleet.csv: {message}"):
        one_stop("Weight (t)", "3", fleet=save("fleet.csv", f"{columns}\n12,1\n"))


def test_ids_come_from_a_column_that_tells_the_rows_apart():
    rows = "Order,Customer,x,y,demand\n1,Shop,1,1,1\n2,{},2,2,1\n{},Depot,0,0,\n"
    assert read(rows.format("Shop", "0")).ids == ("0", "1", "2")
    assert read(rows.format("Inn", "")).ids == ("Depot", "Shop", "Inn")
    with pytest.raises(dant.InputError, match=r"'Shop' is repeated.* unless another is named 'id'"):
        read(rows.format("Shop", ""))


def test_the_depot_is_found_by_option_name_type_or_place():
    rows = "id,x,y,demand,type\na,0,0,{},\nb,1,1,1,\n{},2,2,0,{}\n"
    assert read(rows.format(1, "c", ""), depot="c").ids[0] == "c"
    assert read(rows.format(1, "Depot", "")).ids[0] == "Depot"
    assert read(rows.format(1, "c", "DEPOT")).ids[0] == "c"
    assert read(rows.format("", "c", "")).ids[0] == "a"
    with pytest.raises(dant.InputError, match="--depot"):
        read(rows.format(1, "c", ""))


def test_thousands_are_told_from_decimals_by_the_other_numbers():
    assert read("id;x;y;demand\nd;0,5;0;0\na;1;1;1.200\nb;1;1;1.200,5\n").demands[1:].tolist() == [
        1200,
        1200.5,
    ]
    with pytest.raises(dant.InputError, match=r"row 3, column 'demand': .* 1200 or 1.2"):
        read('id,x,y,demand\nd,0,0,0\na,1,1,"1,200"\nb,1,1,800\n')
    with pytest.raises(dant.InputError, match=r"row 3, column 'kg': .* 1200 or 1.2"):
        read("id;lat;lon;kg\nd;52.08;5.1;\na;52.11;5.1;1.200\nb;52.21;5.1;850\n")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (",4.5,", ",,", "row 3, column 'demand': the demand is missing"),
        (",4.5,", ",lots,", "row 3, column 'demand': 'lots' is not a number"),
        (",4.5,", ",-2,", "row 3, column 'demand': -2 is negative"),
        ("Café", "007", "row 4, column 'id': the id '007' is repeated; it is also in row 3"),
        ("47.39", "97.39", "row 3, column 'lat': 97.39 is past 90"),
        ("twice\n", "twice\nTotal,,,10.5,,,,\n", "row 5: 'Total' looks like a totals row"),
        (",5,09:30,15:00,ring twice\n", "", "row 4: .* truncated"),
        ("ring twice\n", '"ring', "row 4: .* truncated"),
        ("47.39", "47,39", "row 3: there are 9 cells"),
        ("12:00", "12", "row 3, column 'window end': this is a number, but"),
        ("12:00", "07:00", "row 3, column 'window end': the window ends before"),
        ("12:00", "12:75", "not a time of day"),
        ("lon", "east", "no column for longitude"),
        ("demand,service", "weight,volume", "could both be the demand"),
        ("demand", "stuff", "no column of demands"),
    ],
)
def test_a_fault_is_named_with_its_row_and_column(old, new, message):
    with pytest.raises(dant.InputError, match=f"stops.csv.*{message}"):
        read(CLEAN.replace(old, new))


def test_a_fleet_table_gives_vehicle_types():
    table = (
        "Name;Count;Capacity;Max duration;Fixed cost;Cost per km\n"
        "van;2;8;8:00;50;0,4\nlorry;;20;;;\n"
    )
    assert read(CLEAN, capacity=None, fleet=save("fleet.csv", table)).fleet == (
        dant.VehicleType(
            8, count=2, max_duration=480, fixed_cost=50, distance_cost=0.4, name="van"
        ),
        dant.VehicleType(20, name="lorry"),
    )


STOPS = "id,demand\n007,1\ndepot,0\nb,1\n"
COSTS = [[0, 1.5, 2], [3, 0, math.inf], [5, 6, 0]]


def test_matrices_are_matched_by_id_or_by_the_files_order():
    save("named.csv", "Road km\n;B;7;gone;Depot\ndepot;2;1,5;9;0\nb;0;6;9;5\n7;;0;9;3\n")
    in_file_order = np.array(COSTS)[[1, 0, 2]][:, [1, 0, 2]]
    np.save("bare.npy", in_file_order)
    np.savetxt("bare.csv", in_file_order, delimiter=",", fmt="%g")
    pd.DataFrame(COSTS, ["depot", "007", "b"], ["depot", "007", "b"]).to_excel("named.xlsx")
    for name in "named.csv", "bare.npy", "bare.csv", "named.xlsx":
        assert read(STOPS, costs=name).costs.tolist() == COSTS, name


def test_osrm_gives_kilometres_and_minutes():
    table = [[0, 3000, None], [1500, 0, 2000], [6000, 5000, 0]]
    save("osrm.json", json.dumps({"code": "Ok", "distances": table, "durations": table}))
    instance = read(STOPS, costs="osrm.json")
    assert (instance.costs.tolist(), instance.times[0, 1]) == (COSTS, 25)


@pytest.mark.filterwarnings("error")
def test_an_osrm_response_in_another_order_draws_a_warning():
    def response(*latitudes):
        sources = [{"location": [5.001, latitude]} for latitude in latitudes]
        return save("osrm.json", json.dumps({"distances": [[0, 1], [1, 0]], "sources": sources}))

    one_stop("note", "", costs=response(52, 52.1))
    with pytest.warns(dant.InputWarning, match="over 1 km from 'depot', 'a'"):
        one_stop("note", "", costs=response(52.1, 52))


def test_labels_are_not_taken_for_a_bare_matrix():
    assert read(STOPS, costs=save("m.csv", "-,1,2\n1,-,3\n2,3,-\n")).costs[0].tolist() == [0, 1, 3]
    with pytest.raises(dant.InputError, match="do not hold the stops' ids"):
        read(STOPS, costs=save("m.csv", ",101,102\n101,0,7\n102,7,0\n"))


def test_a_matrix_of_the_wrong_size_is_refused():
    np.save("small.npy", np.ones((2, 2)))
    with pytest.raises(dant.InputError, match=r"small.npy: the matrix is 2 by 2, but .* 3 by 3"):
        read(STOPS, costs="small.npy")
    with pytest.raises(dant.InputError, match=r"small.csv: the matrix has no column for 'b'"):
        read(STOPS, costs=save("small.csv", ",depot,007\ndepot,0,1\n007,1,0\n"))


def test_workbooks_that_would_exhaust_memory_are_refused():
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD1000000"] = "id", 1
    book.save("sparse.xlsx")
    with pytest.raises(dant.InputError, match="stray cell"):
        dant.read("sparse.xlsx")
    with (
        zipfile.ZipFile("bomb.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/sharedStrings.xml", "w") as member,
    ):
        for _ in range(513):
            member.write(bytes(1 << 20))
    with pytest.raises(dant.InputError, match="unpacks to 513 MiB"):
        dant.read("bomb.xlsx")


def test_an_instance_tells_how_it_was_read():
    text = "id,x,y,demand,Gate opens\na,1,1,2,14:00\ndepot,0,0,0,\n"
    with pytest.warns(dant.InputWarning) as caught:
        reading = read(text, speed=2).reading
    assert reading.warnings == tuple(str(warning.message) for warning in caught)
    assert reading.warnings == (
        "the column 'Gate opens' is copied to the outputs, but is not a constraint",
    )
    assert reading.depot_position == 1
    assert dict(reading.notes) == {
        "columns": "id = 'id', x = 'x', y = 'y', demand = 'demand'",
        "depot": "depot (row 3)",
        "units": "distances in the units of x and y, speed 2 per time unit (--speed)",
    }


def test_a_doubt_that_may_explain_an_error_is_still_shown():
    with (
        pytest.warns(dant.InputWarning, match="was read as cp1252"),
        pytest.raises(dant.InputError, match="is not a number"),
    ):
        read(CLEAN.replace("4.5", "zwölf").encode("cp1252"))
