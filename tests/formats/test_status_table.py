"""The table in which a dispatcher reports the day."""

import datetime as dt
import math
import warnings
from dataclasses import replace
from pathlib import Path

import dant
import openpyxl
import pytest
from dant.formats.status import roles
from dant.formats.status.table import read_status
from dant.model.reading import Reading
from dant.model.record import Call, Ending, Hold, Record, RouteRecord, State
from dant.model.status import DayStatus, StopStatus, VehicleStatus
from dant.tables import vocabulary

pytestmark = pytest.mark.filterwarnings("error::dant.InputWarning")

NOW = 600
IDS = ["depot", "A", "B", "007", "pickup", "delivery", "new"]
FLEET = [
    dant.VehicleType(name=name, count=count)
    for name, count in (("Red", 1), ("Van", 3), ("Spare", 1))
]


def day(**changes):
    arguments = {
        "coordinates": [(52 + node / 100, 5) for node in range(len(IDS))],
        "metric": "great_circle",
        "ids": IDS,
        "fleet": FLEET,
        "clock_times": True,
        "shipments": [(4, 5, 1)],
        "reading": Reading(_drivers=("Ann", "", "Bo")),
    }
    return dant.Instance(**arguments | changes)


def route(vehicle, index, *ids, first=540):
    calls = tuple(
        Call(id_, IDS.index(id_) if id_ in IDS else None, None, time, time, time + 10)
        for at, id_ in enumerate(ids)
        for time in [first + 20 * at]
    )
    return RouteRecord(vehicle=vehicle, type_label=FLEET[index].name, type=index, calls=calls)


RECORD = Record(routes=(route(1, 0, "A", "B", "gone"), route(2, 1, "007", "pickup", "delivery")))


def status(text, instance=None, record=RECORD, now=NOW):
    Path("status.csv").write_text(text.replace(" / ", "\n") + "\n", "utf-8")
    return read_status("status.csv", instance or day(), record, now)


def test_each_kind_of_news_is_read():
    found = status(
        "id,vehicle,status,time,start,delay,latitude,longitude / A,1,done,9:15,9:05,,, /"
        " gone,,failed,,,,, / 7,Van,open,,,,, / ,Ann,late,,,20,, / ,2,at,10:30,,,52.03,5.01 /"
        " ,Spare,out of service,9:00,,,,"
    )
    assert found.stops == {
        "A": StopStatus("done", 545, 555),
        "gone": StopStatus("failed"),
        "007": StopStatus("open"),
    }
    assert found.vehicles == {
        1: VehicleStatus(delay=20),
        2: VehicleStatus(time=630, point=(52.03, 5.01)),
        5: VehicleStatus(out_of_service=True, time=540, type=2),
    }


@pytest.mark.parametrize("language", vocabulary.languages().values(), ids=vocabulary.languages())
def test_every_word_of_every_language_means_one_thing(language):
    for key, names in language["states"].items():
        assert {roles.state(name, ticks=False) for name in names} == {key}
    stops, words = language["stops"], language["status"]
    others = {"id": "id", "vehicle": stops["vehicle"][0]}
    others |= {role: words[role][0] for role in ("status", "time", "start", "delay")}
    done, late = (language["states"][key][0] for key in ("done", "late"))
    for role in "vehicle", "status", "time", "start", "delay":
        for heading in words[role]:
            header = ";".join((others | {role: heading}).values())
            found = status(f"{header} / A;1;{done};9:15;9:05; / ;2;{late};;;20")
            assert found == DayStatus({"A": ("done", 545, 555)}, {2: VehicleStatus(delay=20)})


@pytest.mark.parametrize(
    "text",
    [
        "id,time / A,09:15",
        "Order no,Delivered at / a,9:15 am",
        "id,status,time / A,Completed,2030-01-31 09:15 / A,done,",
        "id,time / A,915",
        "id,time / A,9.15",
        "id,time / A,555",
        "id,delivered,time / A,x,9h15 / new,no,",
        "Stand 10 Uhr / Kunde;Status;Uhrzeit / A;zugestellt;31.01.2030 9:15",
        "id,vehicle,time,lat,lon / A,van 1,9:15,52.01,5",
    ],
)
def test_a_done_stop_is_written_in_many_ways(text):
    assert status(text) == DayStatus({"A": StopStatus("done", None, 555)})


@pytest.mark.parametrize("delay", ["20", "20 min", "0:20", "+20", "+ 0:20", "+20min", "1200 s"])
def test_a_delay_alone_makes_a_vehicle_late(delay):
    assert status(f"vehicle,delay / Red,{delay}").vehicles == {1: VehicleStatus(delay=20)}


def test_the_rows_of_a_vehicle_combine():
    found = status("vehicle,delay,location,id / 1,20,, / 1,20,, / 1,,B, / 2,,52.1 5.1,")
    assert found.vehicles == {
        1: VehicleStatus(delay=20, at="B"),
        2: VehicleStatus(point=(52.1, 5.1)),
    }


@pytest.mark.parametrize("source", [[], {}, {"id": [], "status": []}])
def test_no_rows_are_no_news(source):
    assert read_status(source, day(), RECORD, NOW) == status("id,status") == DayStatus()


def test_workbooks_rows_and_columns_say_the_same():
    rows = [{"id": "A", "time": dt.datetime(2030, 1, 31, 9, 15)}, {"vehicle": 2, "delay": 20}]
    columns = {"id": ["A", None], "time": [555, math.nan], "vehicle": [None, 2.0]}
    book = openpyxl.Workbook()
    book.active.append(["id", "time", "vehicle", "delay"])
    book.active.append(["A", dt.time(9, 15)])
    book.active.append([None, None, 2, dt.time(0, 20)])
    book.save("status.xlsx")
    for source in rows, columns | {"delay": [None, dt.timedelta(minutes=20)]}, "status.xlsx":
        found = read_status(source, day(), RECORD, NOW)
        assert found == DayStatus({"A": ("done", None, 555)}, {2: VehicleStatus(delay=20)})


def test_times_have_the_unit_of_the_instance():
    text = "id,vehicle,time,delay / A,,9:15, / B,,830, / ,1,,20 / ,2,,20 min"
    found = status(text, day(clock_times=False, reading=Reading(in_seconds=True)), now=36_000)
    assert [stop.end for stop in found.stops.values()] == [33_300, 830]
    assert [vehicle.delay for vehicle in found.vehicles.values()] == [20, 1200]
    assert status(text, day(clock_times=False), now=900).stops["B"].end == 830
    unix = day(clock_times=False, reading=Reading(in_seconds=True))
    found = status("id,time / A,2030-01-01T01:00+01:00", unix, now=2e9)
    assert found.stops["A"].end == 1_893_456_000


@pytest.mark.parametrize(
    "times", [("23:50", "00:20"), ("23:50", "24:20"), ("1/31/2030 23:50", "2/1/2030 0:20")]
)
def test_a_night_goes_on_past_midnight(times):
    night = Record(routes=(route(1, 0, "A", "B", first=1420),))
    found = status("id,time / A,{} / B,{}".format(*times), record=night, now=1470)
    assert [stop.end for stop in found.stops.values()] == [1430, 1460]
    found = status(f"vehicle,status,time / 1,late,{times[1]}", record=night, now=1430)
    assert found.vehicles[1].time == 1460


def test_a_vehicle_without_a_route_gets_a_number_that_the_plan_does_not_use():
    instance = day(fleet=[replace(FLEET[1], count=2)])
    record = Record(routes=(replace(route(1, 0, "A"), type=None),))
    found = status("vehicle,status,time / 2,late,11:00 / Red,breakdown,", instance, record)
    assert found.vehicles == {2: VehicleStatus(time=660, type=0), 1: VehicleStatus(True)}
    record = Record(routes=(replace(route(2, 0, "A"), type=0),))
    found = status("vehicle,status / Spare,sick", day(fleet=FLEET[::2]), record)
    assert found.vehicles == {3: VehicleStatus(out_of_service=True, type=1)}


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("Z,,done", "row 2, column 'id': neither the plan nor the orders have a stop 'Z'"),
        (",9,late,,,5", "no vehicle '9'; the plan has 1 .Red., 2 .Van."),
        (",Van,late,,,5", "several vehicles are called 'Van'"),
        ("A,,eaten", "'eaten' is not a status such as done"),
        ("new,,done", "'new' is on no route of the plan"),
        ("depot,,failed", "'depot' is a depot"),
        (",1,done", "needs the id of a stop"),
        ("A,2,done", "the plan has 'A' on vehicle 1, not on '2'"),
        ("A,,done,10:01", "10:01 is after now, which is 10:00"),
        ("A,,done,2030-01-31", "has no time of day"),
        ("A,,done,2030-01-30 9:00 / B,,done,2030-01-31 9:00", "before the day of the plan"),
        ("A,,done,9:00,9:10", "began at 09:10, but the vehicle was finished at 09:00"),
        ("A,,done / A,,failed", "row 3: row 2 gives 'A' another status"),
        (",1,late,,,5 / ,Red,late,,,6", "row 3: row 2 gives vehicle 1 another delay"),
        ("pickup,,done,9:30 / delivery,,done,9:20", "row 3: 'delivery' is done before its pickup"),
        ("pickup,,open / delivery,,done", "row 2 has its pickup 'pickup' as open"),
        ("A,,done,9:30 / ,1,broken down,9:00", "row 3 has vehicle 1 out of service since 09:00"),
        (",1,out of service,11:00", "11:00 is after now"),
        (",1,late,,,-5 min", "is negative; for a vehicle that is early"),
        (",1,late", "needs a delay"),
        (",1,late,9:00", "09:00 is before now"),
        (",1,,9:00", "the status is missing"),
        (",,late,,,5", "the vehicle is missing"),
        (",1,at", "needs a position"),
        (",1,at,,,,1,2", "the instance's positions are latitude and longitude"),
        ("A,Bo,at", "vehicle 5 has no route in the plan"),
        (",3,late,,,5", "give the time when it can leave"),
    ],
)
def test_what_cannot_be_true_is_refused_with_its_row(rows, message):
    with pytest.raises(dant.InputError, match=f"^status.csv, (?=row).*{message}"):
        status(f"id,vehicle,status,time,start,delay,x,y / {rows}")


def test_a_position_needs_an_instance_with_coordinates():
    instance = day(coordinates=None, metric="euclidean", costs=[[1] * len(IDS)] * len(IDS))
    with pytest.raises(dant.InputError, match="the instance has no coordinates"):
        status("vehicle,x,y / 1,2,3", instance)
    assert status("vehicle,status,id / 1,at,depot", instance).vehicles[1].at == "depot"


def test_what_an_earlier_status_settled_still_holds():
    first, second = RECORD.routes
    calls = tuple(call._replace(state=State.FAILED) for call in second.calls[:2])
    record = Record(
        routes=(
            replace(first, ending=Ending.OUT_OF_SERVICE),
            replace(second, calls=calls + second.calls[2:]),
        ),
        holds={5: Hold("Spare", 2, math.inf)},
    )
    assert status("vehicle,status / 1,broken / Bo,broken", record=record).vehicles.keys() == {1, 5}
    for vehicle, way in ("Red", "its position"), ("Spare", "when it can leave"):
        with pytest.raises(
            dant.InputError, match=f"cannot be 'late'; if it is repaired, give {way}"
        ):
            status(f"vehicle,status,delay / {vehicle},late,20", record=record)
    repaired = status("vehicle,status,time / Spare,late,11:00", record=record)
    assert repaired.vehicles == {5: VehicleStatus(time=660)}
    with pytest.raises(dant.InputError, match="its pickup 'pickup' has failed"):
        status("id,status / delivery,done", record=record)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("id,status,note / A,done,at the door", "these columns are ignored: 'note'"),
        ("id,status,time / A,open,9:00", "'time' is ignored in row 2: 'open' takes no time"),
        ("id,status,delay / A,done,5", "'done' takes no delay"),
        ("id,status,lat,lon / A,done,52.1,5", "a vehicle's position needs a row with 'at'"),
        ("id,status / A,done / B,", "1 row without a status, and so without news: row 3"),
        ("id,status,delay / A,late,5", "'late' is said of a vehicle"),
        ("vehicle,status,id,time / 1,at,A,9:00", "09:00 is before now"),
        ("vehicle,driver,delay / 1,Cy,5", "the fleet has no such driver"),
        ("vehicle,lat,lon / 1,5,52", "far from all stops"),
        ("id,time / A,2030-01-31T08:15Z", "the plan's times are taken to be in UTC"),
        ("vehicle,status,time / 1,broken, / 1,late,11:00", "as vehicle 1 is out of service"),
    ],
)
def test_what_is_not_used_draws_a_warning(text, message):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        status(text)
    (warning,) = caught
    assert str(warning.message).startswith("status.csv")
    assert message in str(warning.message)
