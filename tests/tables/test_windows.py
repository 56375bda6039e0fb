import dant
import pytest
from samples import one_stop, read_table, save

pytestmark = pytest.mark.filterwarnings("error")


def hours(instance):
    return (instance.time_windows[1] / 60).tolist()


@pytest.mark.parametrize(
    ("headings", "cells", "expected"),
    [
        ("slot", "1:00-3:00 pm", [13, 15]),
        ("slot", "9 to 11am", [9, 11]),
        ("slot", "18:00-00:00", [18, 24]),
        ("slot", "20:00-30:00", [20, 30]),
        ("slot", "8-12", [8, 12]),
        ("Time window(s)", "8-12", [8, 12]),
        ("Date", "31.01.2030 8-10 Uhr", [8, 10]),
        ("Opening hours", "8.30-12.00", [8.5, 12]),
        ("Requested delivery time", "9am-11am", [9, 11]),
        ("Deliver after,Deliver before", "14:00,15:00", [14, 15]),
        ("from,until", "480,720", [8, 12]),
        ("from,until", "0800,0930", [8, 9.5]),
        ("from,until", "8,12:30", [8, 12.5]),
        ("from (h),until (h)", "8,12.5", [8, 12.5]),
        ("from (min),until (min)", "900,1200", [15, 20]),
        ("tw_min,tw_max", "540,610", [9, 610 / 60]),
        ("Ab,Bis", "ab 8 Uhr,bis 12 Uhr", [8, 12]),
        ("from,until", "31/01/2030 18:00,2030-01-31", [18, 24]),
        ("Due date,Bis,Von", "2030-01-31,12:00,8:00", [8, 12]),
        ("window", '"8-10, 14-16"', [[8, 10], [14, 16]]),
        ("Von 1,Bis 1,Von 2,Bis 2", "8,10,14,16", [[8, 10], [14, 16]]),
    ],
)
def test_windows_are_read_as_people_mean_them(headings, cells, expected):
    assert hours(one_stop(headings, cells)) == expected


def test_plane_files_keep_their_plain_numbers():
    text = "id,x,y,demand,from,until\ndepot,0,0,,,\na,1,1,1,{}\n"
    instance = read_table(text.format("8,1200"))
    assert (instance.time_windows[1].tolist(), instance.clock_times) == ([8, 1200], False)
    with pytest.raises(dant.InputError, match="'until': this is a number, but"):
        read_table(text.format("08:00,12"))


def test_numbers_that_read_two_ways_are_doubted_until_their_unit_is_given():
    with pytest.warns(dant.InputWarning, match=r'so 600 is 06:00; .*"window \(hh:mm\)=slot"'):
        one_stop("slot", "600-900")
    assert hours(one_stop("slot", "600-900", column={"window (hh:mm)": "slot"})) == [6, 9]
    assert hours(one_stop("slot", "600-900", column={"window (min)": "slot"})) == [10, 15]


def test_a_slot_beside_a_deadline_is_refused():
    with pytest.raises(dant.InputError, match="'Time slot' and 'Due' both give the window end"):
        one_stop("Time slot,Due", "14:00-15:00,17:00")
    assert hours(one_stop("Time slot,Due", "14:00-15:00,17:00", column="ignore=Due")) == [14, 15]


def test_offsets_make_one_instant_of_two_times():
    rows = [
        "a,52.2,5,2030-06-01T10:00+02:00,2030-06-01T10:05+02:00",
        "b,51.8,5,2030-06-01T04:00-04:00,2030-06-01T08:05Z",
    ]
    path = save("s.csv", "\n".join(["id,lat,lon,from,until", "depot,52,5", *rows]))
    instance = dant.read(path, vehicles=1)
    assert instance.time_windows[1:].tolist() == [[600, 605]] * 2
    assert len(dant.solve(instance, partial=True).unserved) == 1


def test_day_and_month_are_told_apart_by_any_date_or_else_doubted():
    assert hours(one_stop("from,until", "12/01/2030 8:00,13/01/2030 9:00")) == [8, 33]
    assert hours(one_stop("from,until", "01/12/2030 8:00,01/13/2030 9:00")) == [8, 33]
    cells = "01/02/2030 8:00,01/03/2030 9:00"
    with pytest.warns(dant.InputWarning, match=r"day first, .*--column .*\(mm/dd\)="):
        assert hours(one_stop("from,until", cells)) == [8, 28 * 24 + 9]
    assert hours(one_stop("from,until", cells, column="window start (mm/dd)=from")) == [8, 33]
    with pytest.raises(dant.InputError, match="the other dates have the day first"):
        one_stop("from,until", "13/01/2030 8:00,01/14/2030 9:00")


def test_a_guess_that_differs_from_that_for_the_windows_is_doubted():
    fleet = save("fleet.csv", "capacity,shift\n9,500-1000\n")
    with pytest.warns(dant.InputWarning, match="under 'shift' are read as minutes"):
        assert one_stop("from,until", "540,780", fleet=fleet).fleet[0].shift == (500, 1000)


def test_opening_hours_beside_a_window_are_named():
    with pytest.warns(dant.InputWarning, match="'Opening hours' is copied"):
        assert hours(one_stop("Opening hours,Delivery window", "8-18,9-11")) == [9, 11]
