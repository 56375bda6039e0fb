"""Sheets with the orders of several days."""

import datetime as dt

import dant
import numpy as np
import pytest
from samples import read_table, save

pytestmark = pytest.mark.filterwarnings("error")

WEEK = """id,lat,lon,demand,Lieferdatum,window
depot,52,5,,{0},7-18
a,52.1,5,1,{0},8-12
b,52,5.1,2,{1},9-12
c,52.1,5.1,3,,10-12
"""
DAYS = "13.05.2030", "14.05.2030"


def test_several_days_are_not_planned_as_one_in_silence():
    with pytest.warns(dant.InputWarning, match="has 2 days .* as in --date 2030-05-13"):
        assert read_table(WEEK.format(*DAYS)).customers == 3
    assert read_table(WEEK.format(*DAYS), column="ignore=Lieferdatum").customers == 3
    assert read_table(WEEK.format(DAYS[0], DAYS[0])).customers == 3


@pytest.mark.parametrize("days", [DAYS, ("5/13/2030", "5/14/2030"), ("Mo", "Dienstag")])
@pytest.mark.parametrize("date", ["2030-05-14", "14/05/2030", "Tuesday", dt.date(2030, 5, 14)])
def test_a_date_picks_its_stops_and_those_of_any_day(days, date):
    instance = read_table(WEEK.format(*days), date=date)
    assert (instance.ids, instance.demands.tolist()) == (("depot", "b", "c"), [0, 2, 3])
    assert (
        "without 1 stop of other days and with 1 of no day" in dict(instance.reading.notes)["times"]
    )


def test_a_date_settles_day_and_month_if_it_is_there_in_one_order_only():
    assert read_table(WEEK.format("05/06/2030", "05/07/2030"), date="2030-05-07").ids[1] == "b"
    with pytest.warns(dant.InputWarning, match="read with the day first"):
        assert read_table(WEEK.format("05/06/2030", "06/05/2030"), date="2030-05-06").ids[1] == "b"


def test_a_date_picks_among_windows_with_dates():
    text = "id,lat,lon,demand,from,until\ndepot,52,5,,2030-05-13 07:00,2030-05-13 23:00\n"
    text += "night,52.1,5,1,2030-05-13 22:00,2030-05-14 06:00\n"
    text += "day,52.1,5,1,2030-05-14 08:00,2030-05-14 12:00\n"
    text += "week,52.1,5,1,2030-05-13,2030-05-15\n"
    instance = read_table(text, date="2030-05-14")
    assert instance.ids == ("depot", "day", "week")
    assert instance.time_windows.tolist() == [[420, 1380], [480, 720], [0, 2880]]


def test_ids_and_depots_may_repeat_on_other_days():
    text = "id,x,y,demand,Day\nHome,0,0,,13 May\na,1,0,1,13 May\nHome,5,0,,14 May\na,2,0,x,14 May\n"
    instance = read_table(text, date="2030-05-13", depot="Home")
    assert instance.coordinates.tolist() == [[0, 0], [1, 0]]


def test_a_bare_matrix_may_be_that_of_the_whole_sheet():
    whole = np.arange(16.0).reshape(4, 4) * (1 - np.eye(4))
    np.save("m.npy", whole)
    np.savetxt("m.csv", whole, "%g", ",")
    day = whole[np.ix_([0, 2, 3], [0, 2, 3])]
    for costs in "m.npy", "m.csv", save("m.json", str(whole.tolist())), whole, day:
        assert (read_table(WEEK.format(*DAYS), date=DAYS[1], costs=costs).costs == day).all()


@pytest.mark.parametrize(
    ("days", "date", "message"),
    [
        (DAYS, "2030-05-15", "no stop is due on 2030-05-15; the days are 2030-05-13, 2030-05-14"),
        (DAYS, "soon", "--date: 'soon' is not a date"),
        (("13.05.2030", "20.05.2030"), "Monday", "could be 2030-05-13, 2030-05-20"),
        (("13.05.2030", "later"), "Monday", "row 4, column 'Lieferdatum': 'later' is not a date"),
    ],
)
def test_a_date_that_picks_nothing_sure_is_refused(days, date, message):
    with pytest.raises(dant.InputError, match=message):
        read_table(WEEK.format(*days), date=date)


def test_a_date_needs_a_column_of_dates():
    with pytest.raises(dant.InputError, match=r"no column for the dates .* --column date=HEADING"):
        read_table("id,x,y,demand\ndepot,0,0,\na,1,1,1\n", date="2030-05-15")


@pytest.mark.parametrize(
    ("days", "message"),
    [
        (("13/05/2030", "05/14/2030"), "has 2 days"),
        (("13.05.2030", "tomorrow"), r"row 4 \('b'\): the day .* is not a date"),
        (("13.05.2030 09:00", "13.05.2030"), "only the days count, and not times such as"),
    ],
)
def test_nothing_in_a_column_of_dates_is_dropped_in_silence(days, message):
    with pytest.warns(dant.InputWarning, match=message):
        read_table(WEEK.format(*days))


def test_one_window_with_a_date_does_not_keep_the_days_apart():
    with pytest.warns(dant.InputWarning, match="has 2 days"):
        read_table(WEEK.format(*DAYS).replace("7-18", "13.05.2030 7:00-18:00"))


def test_a_guessed_column_of_dates_is_doubted():
    with pytest.warns(dant.InputWarning, match="'Last call' is taken for the day of each stop"):
        read_table(WEEK.format("Mon", "Tue").replace("Lieferdatum", "Last call"), date="Mon")


def test_shifts_with_dates_count_from_the_chosen_day():
    fleet = save("f.csv", "capacity,shift\n9,13.05.2030 8:00-16:00\n9,14.05.2030 9:00-17:00\n")
    vans = read_table(WEEK.format(*DAYS), date=DAYS[1], fleet=fleet).fleet
    assert [van.shift for van in vans] == [(0, 0), (540, 1020)]
