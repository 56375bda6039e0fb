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
    save("named.csv", "Road km\n;b;7;gone;depot\ndepot;2;1,5;9;0\nb;0;6;9;5\n7;;0;9;3\n")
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
