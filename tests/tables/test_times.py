"""Single cells with times, windows and dates, and plain numbers among them."""

import datetime as dt

import pytest
from dant.tables.values import bare_times, dates, ranges, times
from dant.tables.values.cells import CellError


@pytest.mark.parametrize(
    "cell",
    [
        *("8:30", "08:30:00", "8h30", "8 h 30", "8u30", "8.30 Uhr", "8 Uhr 30", "0830 hrs"),
        *("8.30am", "8:30 A.M.", "830am", "ore 8.30", dt.time(8, 30), dt.timedelta(hours=8.5)),
    ],
)
def test_a_time_of_day_has_many_forms(cell):
    assert times.clock_minutes(cell) == 510


@pytest.mark.parametrize(
    ("cell", "hours"),
    [("8h", 8), ("12 am", 0), ("12pm", 12), ("noon", 12), (dt.datetime(1900, 1, 1, 6), 30)],
)
def test_whole_hours(cell, hours):
    assert times.clock_minutes(cell) == 60 * hours


@pytest.mark.parametrize("cell", ["8", "8.30", "830", 8.5, "soon"])
def test_a_plain_number_is_no_time_of_day_by_itself(cell):
    assert times.clock_minutes(cell) is None


@pytest.mark.parametrize(
    "cell", ["90 min", "1h30", "1,5 Std.", "1 h 30 min", "1:30", "5400s", "90'", "PT1H30M", "1.50h"]
)
def test_a_length_of_time_has_many_forms(cell):
    assert times.duration(cell, ".") == 90


@pytest.mark.parametrize(
    ("cell", "hours"),
    [
        *((text, [(8, 12)]) for text in ("8-12 Uhr", "8h à 12h", "von 8 bis 12 Uhr", "8am – noon")),  # noqa: RUF001
        *((text, [(8, 12)]) for text in ("between 8 and 12pm", "dalle 8 alle 12:00", "0800-1200h")),
        ("1-3 pm", [(13, 15)]),
        ("11-1 pm", [(11, 13)]),
        ("9am-5", [(9, 17)]),
        ("12-2pm", [(12, 14)]),
        ("10:00+", [(10, None)]),
        ("before 10:00", [(None, 10)]),
        ("à partir de 14h", [(14, None)]),
        ("8:00-10:00 / 14:00-16:00", [(8, 10), (14, 16)]),
        ("8h-10h et 14h-16h", [(8, 10), (14, 16)]),
        ("bis 9 Uhr oder ab 15 Uhr", [(None, 9), (15, None)]),
        ("ganztägig", []),
        ("2030-01-31T08:00/2030-01-31T12:00", [(8, 12)]),
        ("31.01.2030 08:00 - 12:00", [(8, 12)]),
        ("2030-01-31 08:00-12:00", [(8, 12)]),
    ],
)
def test_a_cell_may_hold_windows(cell, hours):
    found = ranges.windows(cell, ".")
    assert [tuple(moment and moment.value / 60 for moment in pair) for pair in found] == hours


@pytest.mark.parametrize("cell", ["14:00", "mornings", "9-12am", "8:00-12:75", "2-3 days", "8/12"])
def test_what_is_no_window_is_refused(cell):
    with pytest.raises(CellError, match="is not a window"):
        ranges.windows(cell, ".")


@pytest.mark.parametrize(
    "cell",
    [
        *("2030-01-31", "31/01/2030", "1/31/2030", "31.1.30", "31-Jan-30", "Jan 31, 2030"),
        *("Do., 31. Januar 2030", "31 de enero de 2030", "20300131", "31/01/2030 08:00", 47514.0),
    ],
)
def test_a_date_has_many_forms(cell):
    assert max(dates.day(cell)) == dt.date(2030, 1, 31).toordinal()


def test_day_and_month_are_in_doubt_only_between_slashes_or_dashes():
    assert dates.possible_orders([dates.day("03/04/2030")]) == [False, True]
    assert dates.possible_orders(map(dates.day, ["03/04/2030", "03/14/2030"])) == [True]
    assert dates.possible_orders([dates.day("03.04.2030")]) == [False]
    with pytest.raises(CellError, match="not a day of the calendar"):
        dates.day("31/02/2030")


@pytest.mark.parametrize(
    ("cell", "offset"),
    [
        *(("2030-01-31T08:00Z", 0), ("2030-01-31T08:00:00-05:00", -300), ("08:00 UTC-5", -300)),
        *(("31.01.2030 08:00 +01:00", 60), ("08:00+0530", 330), ("2030-01-31 08:00", None)),
    ],
)
def test_a_time_may_have_an_offset(cell, offset):
    moment = times.moment(cell, ".")
    assert (moment.value, moment.offset) == (480, offset)


@pytest.mark.parametrize(
    ("cells", "first", "doubted"),
    [
        ("8 12", 480, False),
        ("8.30 12.00", 510, False),
        ("8.5 12", 510, False),
        ("8.75 12", 525, False),
        ("8.50 12.00", 510, True),
        ("080000 120000", 480, False),
        ("0.375 0.5", 540, False),
        ("800 1159", 480, False),
        ("0600 0900", 360, False),
        ("900 1500", 540, False),
        ("600 900", 360, True),
        ("480 720", 480, False),
        ("540 720", 540, False),
        ("487 613", 487, False),
        ("100 200", 100, True),
        ("800 1200 1270", 800, True),
        ("28800 43200", 28800, True),
    ],
)
def test_plain_numbers_are_judged_together(cells, first, doubted):
    numbers = [times.moment(cell, ".") for cell in cells.split()]
    style = bare_times.style_of(numbers, among_clocks=False)
    assert (style.minutes(numbers[0]), bool(style.rival)) == (first, doubted)
