"""People read a moment of a later day with that day, and programs from the first midnight."""

import csv
import datetime as dt
import json
import re
from pathlib import Path

import dant
import openpyxl
import pytest
from commands import run, run_json
from dant.phrasing import Days
from samples import save

DATED = """\
id,x,y,demand,from,until
depot,0,0,,,
mill,3,0,1,2030-01-07 08:00,2030-01-07 09:00
farm,0,3,1,2030-01-11 08:00,2030-01-11 08:00
"""
UNDATED = "id,x,y,demand,from,until\ndepot,0,0,,,\nmill,3,0,1,8:00,9:00\nfarm,0,3,1,104:00,104:00\n"
MONDAY = dt.date(2030, 1, 7).toordinal()
# An hour of the clock that is past 24.
RUN_ON = re.compile(r"(?<![\d:.])(2[5-9]|[3-9]\d|\d{3}):[0-5]\d")
sheets = pytest.mark.parametrize(
    ("text", "first", "fifth"), [(DATED, "Mon 7 Jan", "Fri 11 Jan"), (UNDATED, "day 1", "day 5")]
)


def week(text, routes=((1,), (2,))):
    return dant.check(dant.read(save("week.csv", text), capacity=2), routes)


@pytest.mark.parametrize(
    ("days", "minutes", "shown"),
    [
        (Days(), 477, "07:57"),
        (Days(), 1440, "24:00"),
        (Days(), 1460, "day 2 00:20"),
        (Days(MONDAY), 477, "07:57"),
        (Days(MONDAY, True), 477, "Mon 7 Jan 07:57"),
        (Days(MONDAY, True), 2879.7, "Wed 9 Jan 00:00"),
        (Days(MONDAY, True), 1440e7, "day 10000001 00:00"),
    ],
)
def test_a_moment_has_its_day_unless_it_is_on_the_only_one(days, minutes, shown):
    assert days.moment(minutes) == shown


def test_a_window_names_each_of_its_days_once():
    days = Days(several=True)
    assert days.window(1920, 2880) == "day 2 08:00 to 24:00"
    assert days.window(1320, 1800) == "day 1 22:00 to day 2 06:00"
    assert Days().window(1320, 1800) == "22:00 to day 2 06:00"


@sheets
def test_the_page_and_the_drivers_sheets_show_the_day(text, first, fifth):
    plan = week(text)
    for name in "plan.html", "{vehicle}.html", "plan.xlsx":
        dant.write(name, plan)
    drivers = openpyxl.load_workbook("plan.xlsx")["Drivers"]
    printed = " ".join(str(cell) for row in drivers.values for cell in row)
    page, own = Path("plan.html").read_text(), Path("2.html").read_text()
    page = re.sub("<script.*?</script>", "", page, flags=re.DOTALL)
    for shown in page, own, printed, plan._repr_html_():
        assert f"{fifth} 07:57" in shown and not RUN_ON.search(shown)
    assert f"{first} 08:00 to 09:00" in page
    assert re.search(f'%">{fifth.removeprefix("Fri ")}</span>', page)


def test_an_axis_of_hours_has_a_row_of_days():
    dant.write("plan.html", week(UNDATED.replace("104:00", "30:00")))
    heading = re.search('<th class="day".*?</th>', Path("plan.html").read_text(), re.DOTALL)[0]
    labels = re.findall(">([^<]+)</span>", heading)
    assert labels == ["day 1", "day 2", "06:00", "12:00", "18:00", "00:00", "06:00"]


@sheets
def test_a_message_shows_the_day_and_a_length_of_time_does_not(text, first, fifth):
    late = week(text, [[2, 1]])
    assert f"at {fifth} 08:04:15, after its window ends at {first} 09:00" in late.violations[0]
    assert "<td>95:06</td>" in week(text, [[1, 2]])._repr_html_()


@sheets
def test_stored_plans_count_from_the_first_midnight(text, first, fifth):
    plan = week(text)
    for name in "plan.csv", "plan.json", "plan.xlsx":
        dant.write(name, plan)
    assert json.loads(Path("plan.json").read_text())["routes"][1]["starts"] == [6240]
    assert [*csv.DictReader(Path("plan.csv").read_text().splitlines())][1]["start"] == "104:00"
    book = openpyxl.load_workbook("plan.xlsx")
    stop, route = ({h.value: c for h, _, c in book[name].columns} for name in ("Stops", "Routes"))
    assert stop["start"].value == dt.timedelta(hours=104)
    assert all(f'"{fifth} "' in cell.number_format for cell in (stop["start"], route["end"]))
    assert stop["slack"].number_format == route["duration"].number_format == "[hh]:mm"


@sheets
@pytest.mark.parametrize("stored", ["plan.json", "plan.csv", "plan.xlsx", "as shown.csv"])
def test_a_week_is_planned_anew_from_a_moment_as_it_is_shown(text, first, fifth, stored):
    plan = week(text)
    dant.write(stored, plan)
    if stored == "as shown.csv":
        shown = Path(stored).read_text().replace(",08:00", f",{first} 08:00")
        save(stored, shown.replace("104:00", f"{fifth} 08:00"))
    options = "--capacity", 2, "--rounds", 1, "--keep", stored, "--now", f"{fifth} 07:58"
    anew = run_json("solve", "week.csv", *options, "--strict")
    assert anew["now"] == 6238
    assert [(r["departure"], r["starts"]) for r in anew["routes"]] == [(477, [480]), (6237, [6240])]


@pytest.mark.parametrize("hours", [103, 1203])
def test_a_table_with_times_past_a_hundred_hours_reads_back(hours):
    plan = week(UNDATED.replace("104:00,104:00", f"{hours}:57,{hours + 5}:00"))
    dant.write("plan.csv", plan)
    save("plan.csv", Path("plan.csv").read_text().replace(f"{hours}:57", f"{hours + 1}:10"))
    kept = dant.read_plan("plan.csv", plan.instance)
    anew = dant.solve(plan.instance, keep=kept, now=60 * (hours + 2), rounds=1)
    assert anew.trips[1].visits[0].start == 60 * hours + 70


@pytest.mark.parametrize("start", ["2030-01-08 07:00", "08/01/2030 07:00", "8 Jan 7:00", "31:00"])
def test_the_start_may_be_on_a_later_day(start):
    instance = dant.read(save("week.csv", DATED), capacity=2, start=start)
    assert "begins at Tue 8 Jan 07:00" in dict(instance.reading.notes)["times"]


@pytest.mark.parametrize(
    ("text", "start", "message"),
    [
        (DATED, "2030-01-06 07:00", "before the first day, Mon 7 Jan"),
        (DATED, "6 Jan 07:00", "before the first day"),
        (DATED, "Fri 8 Jan 07:00", "another weekday than Tue 8 Jan"),
        (DATED, "31 Feb 07:00", "'31 feb' is no"),
        (DATED, "2030-01-08", "is not a time"),
        (UNDATED, "2030-01-08 07:00", "have no dates"),
    ],
)
def test_a_start_on_none_of_the_days_is_refused(text, start, message):
    with pytest.raises(dant.InputError, match=f"--start: .*{message}"):
        dant.read(save("week.csv", text), capacity=2, start=start)


def test_inspect_shows_the_days_of_windows_and_shifts():
    save("fleet.csv", "name,capacity,shift start,shift end\nvan,2,30:00,110:00\n")
    said = run("inspect", save("week.csv", DATED), "--fleet", "fleet.csv").stdout
    assert "shift Tue 8 Jan 06:00 to Fri 11 Jan 14:00" in said and "Mon 7 Jan 09:00" in said
