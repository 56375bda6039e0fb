"""The option `traffic`, and tables of its periods."""

import copy
import datetime as dt
import json
import random
from bisect import bisect_right
from pathlib import Path

import dant
import numpy as np
import openpyxl
import pandas as pd
import pytest
from dant.tables import vocabulary
from routers import town
from samples import CLEAN, TINY, VROOM, read_table, read_vrplib, save
from workbooks import ods, write_ods, write_xls, write_xlsx

pytestmark = pytest.mark.filterwarnings("error::dant.InputWarning")

RUSH = ((420, 1.6), (540, 1))
MINUTES = np.array([[0, 9, 8], [7, 0, 12], [6, 11, 0]])
ORDERS = [line.split(",") for line in CLEAN.splitlines()]
PERIODS = [["From", "Until", "Factor"], ["07:00", "09:00", 1.6]]
each_workbook = pytest.mark.parametrize("write", [write_xlsx, write_xls, write_ods])


def traffic_of(traffic, closes="18:00", opens="07:00", **options):
    text = CLEAN.replace("07:00,18:00", f"{opens},{closes}")
    return read_table(text, traffic=traffic, **options).traffic


def read_vroom(problem=VROOM, **options):
    return dant.read(save("day.json", json.dumps(problem)), **options)


@pytest.mark.parametrize(
    "traffic",
    [
        *("07:00-09:00=1.6", "7-9=1,6", "0700-0900=1.6", "420-540=1.6", "7h - 9h = 1.6"),
        ["08:00-09:00=1.6", "07:00-08:00=1.6"],
        {"07:00-09:00": 1.6},
        {"7-9 am": "1.6", "10-11 am": 1},
    ],
)
def test_the_usual_times_hold_again_after_a_period(traffic):
    assert traffic_of(traffic) == RUSH


def test_periods_come_in_any_order_and_may_be_adjacent():
    periods = ["16:00-18:00=1.4", "09:00-10:00=1.2", "07:00-09:00=1.6"]
    assert traffic_of(periods) == ((420, 1.6), (540, 1.2), (600, 1), (960, 1.4), (1080, 1))


@pytest.mark.parametrize("night", ["22:00-06:00", "22:00-30:00"])
def test_a_period_over_midnight_also_covers_the_first_morning(night):
    assert traffic_of(f"{night}=0.8", "23:00", "04:00") == ((0, 0.8), (360, 1), (1320, 0.8))


def test_times_of_day_hold_on_every_day_unless_one_is_on_a_later_day():
    assert traffic_of("07:00-09:00=1.6", "42:00") == (*RUSH, (1860, 1.6), (1980, 1))
    assert traffic_of(["07:00-09:00=1.6", "32:00-33:00=2"], "66:00") == (
        *RUSH,
        (1920, 2),
        (1980, 1),
    )


def test_routes_without_an_end_cannot_wait_for_all_day_traffic_to_stop():
    assert traffic_of("00:00-24:00=1.5", "") == ((0, 1.5),)
    assert traffic_of("07:00-09:00=1.6", "") == (*RUSH, (1860, 1.6), (1980, 1))


def test_any_periods_give_each_minute_its_factor():
    for seed in range(100):
        rng = random.Random(seed)
        cuts = sorted(rng.sample(range(0, 1440, 5), rng.randint(2, 9)))
        pairs = rng.sample(list(zip(cuts, [*cuts[1:], cuts[0]], strict=True)), len(cuts) - 1)
        pairs = [(start, end) for start, end in pairs if end > start or end + 480 < start]
        factors = [rng.choice([0.8, 1, 1.5, 2]) for _ in pairs]
        typed = [
            f"{start // 60}:{start % 60:02}-{end // 60}:{end % 60:02}={factor}"
            for (start, end), factor in zip(pairs, factors, strict=True)
        ]
        changes = [(0, 1), *traffic_of(typed, "70:00", "00:00")]
        for minute in range(0, 70 * 60, 5):
            expected = [
                factor
                for (start, end), factor in zip(pairs, factors, strict=True)
                if (minute - start) % 1440 < (end - start) % 1440
            ]
            found = changes[bisect_right(changes, minute, key=lambda change: change[0]) - 1][1]
            assert [found] == (expected or [1]), (seed, minute)


def test_plain_numbers_are_as_they_are_without_a_clock():
    day = read_vrplib(TINY, traffic=["7-9.5=1.6", "20-=2"])
    assert (day.traffic, day.clock_times) == (((7, 1.6), (9.5, 1), (20, 2)), False)
    with pytest.raises(dant.InputError, match="7-9=2: these are plain numbers, but other periods"):
        read_vrplib(TINY, traffic=["7-9=2", "16:00-18:00=2"])
    table = save("t.csv", "from (h),until (h),factor\n7.25,9.30,2\n")
    assert read_vrplib(TINY, traffic=table, start="7:00").traffic[:2] == ((435, 2), (570, 1))


def test_vrooms_times_of_day_are_in_seconds():
    assert read_vroom(traffic="00:10-00:20=2").traffic == ((600, 2), (1200, 1))
    assert read_vroom(traffic="10-900=2").traffic == ((10, 2), (900, 1))
    problem = copy.deepcopy(VROOM)
    midnight = 1_900_022_400
    problem["vehicles"][0] |= {"time_window": [midnight, midnight + 40_000], "breaks": []}
    with pytest.warns(dant.InputWarning, match="read in UTC"):
        assert read_vroom(problem, traffic="07:00-09:00=2").traffic[0] == (midnight + 25_200, 2)


@pytest.mark.parametrize(
    ("traffic", "message"),
    [
        (["8-10=2", "7-9=1.6"], r"07:00 to 09:00 \(--traffic 7-9=1.6\) and 08:00 to 10:00 \(--t"),
        (["22:00-06:00=2", "05:00-07:00=2"], "overlap, but 22:00 to 30:00 .* and 05:00 to 07:00"),
        ("7-9=0", "--traffic 7-9=0: the factor must be above 0, not 0$"),
        ("7-9=-1.5", "--traffic 7-9=-1.5: the factor must be above 0"),
        ("7-9=inf", "the factor must be at most"),
        ({"7-9": np.nan}, "neither a factor"),
        ("7-9=", "'' is neither a factor such as 1.6 nor a file"),
        ("7-9=60%", "'60%' is neither a factor"),
        ("7-9=gone.npy", "--traffic 7-9=gone.npy: gone.npy: No such file"),
        ("07:00-07:00=2", "must end after it starts"),
        ("07:00=2", "'07:00' is not a period such as"),
        ("07:00-09:00", "needs its factor, as in 07:00-09:00=1.6"),
        ("rush.npy", "needs its period, as in 07:00-09:00=rush.npy"),
        ("gone.csv", "'gone.csv' is neither a period .* nor a file"),
        ("2030-01-31 07:00 - 2030-01-31 09:00=2", "no date or time zone"),
        ([(420, 1.6), "10-11=2"], "is not a period such as"),
        ({"7-9": np.ones((2, 2))}, "7-9=MATRIX: .* is 2 by 2, but .* make 3 by 3"),
    ],
    ids=range(17),
)
def test_a_bad_period_is_named(traffic, message):
    with pytest.raises(dant.InputError, match=message):
        traffic_of(traffic)


def test_the_limit_counts_the_usual_times_between_periods():
    periods = [f"{start}-{start + 1}=2" for start in range(0, 1002, 2)]
    assert len(read_vrplib(TINY, traffic=periods[1:]).traffic) == 1000
    with pytest.raises(dant.InputError, match=r"1,002 periods.* the limit is 1,000"):
        read_vrplib(TINY, traffic=periods)


@pytest.mark.parametrize(
    ("traffic", "message"),
    [
        ("19:00-20:00=2", "no vehicle is on the road in any period"),
        ("07:00-09:00=160", "160 times as long"),
        ("09:00-07:00=2", "over midnight; .* write its end as 31:00"),
        ("600-900=2", "plain numbers are read as"),
    ],
)
def test_a_doubtful_period_draws_a_warning(traffic, message):
    with pytest.warns(dant.InputWarning, match=message):
        traffic_of(traffic)


def test_a_day_without_a_start_would_miss_its_rush_hour():
    with pytest.warns(dant.InputWarning, match="leave at midnight, before the traffic.*--start"):
        dant.read(town(3), traffic="07:00-09:00=2")
    dant.read(town(3), traffic="07:00-09:00=2", start="07:00")


def test_a_matrix_has_the_order_of_the_file_and_is_held_once():
    header, depot, *stops = CLEAN.splitlines()
    np.save("rush.npy", MINUTES)
    periods = ["7-9=rush.npy", "16-17=./rush.npy"]
    day = read_table("\n".join([header, *stops, depot]), times="rush.npy", traffic=periods)
    (_, morning), (_, noon), (_, evening), _ = day.traffic
    assert (morning is evening, noon, morning.tolist()) == (True, 1, day.times.tolist())


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("m.csv", ",Café,007,depot\ndepot,8,9,0\n007,12,0,7\nCafé,0,0:11,6\n"),
        ("m.json", json.dumps({"durations": (60 * MINUTES).tolist()})),
    ],
    ids=["csv", "osrm"],
)
def test_a_matrix_is_read_as_for_times(name, text):
    assert traffic_of(f"7-9={save(name, text)}")[0][1].tolist() == MINUTES.tolist()


def test_a_bad_matrix_is_named_with_its_option():
    np.save("rush.npy", np.ones((4, 4)))
    with pytest.raises(dant.InputError, match=r"--traffic 7-9=rush.npy: .* 4 by 4, but .* 3 by 3"):
        traffic_of("7-9=rush.npy")
    save("gap.csv", "0,9,8\n7,0,-\n6,11,0\n")
    with pytest.raises(
        dant.InputError, match=r"gap.csv: .* from '007' to 'Café', but a leg cannot"
    ):
        traffic_of("7-9=gap.csv")
    assert traffic_of("7-9=gap.csv", times="gap.csv")
    with pytest.warns(dant.InputWarning, match="must hold travel times in minutes"):
        traffic_of({"7-9": 60 * MINUTES})


def test_a_matrix_for_vroom_has_the_rows_of_its_own_and_is_in_seconds():
    problem = copy.deepcopy(VROOM)
    problem["jobs"][0]["location_index"] = 3
    seconds = 2 * np.array(VROOM["matrices"]["car"]["durations"])
    save("osrm.json", json.dumps({"durations": seconds.tolist()}))
    save(
        "m.csv", "\n".join(",".join(f"0:{s // 60:02}:{s % 60:02}" for s in row) for row in seconds)
    )
    for matrix in seconds, "osrm.json", "m.csv":
        day = read_vroom(problem, traffic={"0-900": matrix})
        assert day.traffic[0][1] == pytest.approx(2 * day.times)


def test_a_vroom_problem_without_matrices_takes_one_between_its_places_and_tasks(router):
    problem = {"vehicles": [{"id": 1, "start": [5.1, 52.08]}]}
    problem["jobs"] = [{"id": 7, "location": [5.11, 52.09]}]
    day = read_vroom(problem, roads=router.url, traffic={"0-900": [[0, 400], [500, 0]]})
    assert dant.check(day, [[1]]).trips[0].visits[0].arrival == 400


def test_a_matrix_replaces_the_times_on_roads_but_not_a_vehicles_own(router):
    usual = dant.read(town(3), roads=router.url).times
    options = {"roads": router.url, "start": "7", "traffic": {"7-9": 2 * usual}}
    day = dant.read(town(3), **options)
    assert (day.times.tolist(), day.traffic[0][1].tolist()) == (
        usual.tolist(),
        (2 * usual).tolist(),
    )
    np.save("own.npy", usual)
    fleet = save("fleet.csv", "name,time matrix\nvan,\nslow,own.npy\n")
    with pytest.warns(dant.InputWarning, match="times of its own: slow; factors would"):
        dant.read(town(3), fleet=fleet, **options)


def test_no_router_is_asked_about_a_day_with_bad_traffic(router):
    with pytest.raises(dant.InputError, match="2 by 2"):
        dant.read(town(3), roads=router.url, traffic={"7-9": np.ones((2, 2))})
    assert not router.requests


@pytest.mark.parametrize(
    "text",
    [
        "from,until,factor\n07:00,09:00,1.6\n",
        "Stau in Köln\n\nName;Von;Bis;Faktor\nfrüh;7.00;9.00;1,600\n",
        "Période,Coefficient,Remarque\nde 7h à 9h,1.6,pointe\n",
        "start (min),end (min),traffic factor\n420,540,1.6\n",
        "from,factor\n09:00,1\n00:00,1\n07:00,1.6\n",
    ],
    ids=range(5),
)
def test_a_table_has_a_row_for_each_period(text):
    assert traffic_of(save("t=1.csv", text)) == RUSH


def test_a_frame_and_a_table_with_matrices_give_periods():
    frame = pd.DataFrame({"from": [dt.time(7)], "until": [dt.time(9)], "factor": [1.6]})
    assert traffic_of(frame) == RUSH
    Path("city").mkdir()
    np.save("city/rush.npy", MINUTES)
    table = save("city/t.csv", "from,until,factor\n7,9,rush.npy\n")
    (_, matrix), after, _ = traffic_of([Path(table), "9-10=1.2"])
    assert (matrix.tolist(), after) == (MINUTES.tolist(), (540, 1.2))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("from,until,factor\n7,9,0\n", "t.csv, row 2, column 'factor': the factor must be above 0"),
        ("from,until,factor\n7,9,\n", "t.csv, row 2, column 'factor': the factor is missing"),
        (
            "from,until,factor\n7,9,2\n,9,2\n",
            "t.csv, row 3, column 'from': the period's start is missing",
        ),
        ("from,until,factor\n7,9:61,2\n", "t.csv, row 2, column 'until'"),
        ("from,until,factor\n7,9,2\n8,10,2\n", r"\(t.csv, row 2\) and .* \(t.csv, row 3\)"),
        ("from,until,speed factor\n7,9,2\n", "t.csv, row 1: there is no column for the factor"),
        ("until,factor\n9,2\n", "t.csv, row 1: there is no column for the periods"),
        ("from,until,factor\n", "t.csv, row 1: there are no periods"),
    ],
    ids=range(8),
)
def test_a_bad_row_is_named(text, message):
    with pytest.raises(dant.InputError, match=message):
        traffic_of(save("t.csv", text))


def test_a_column_that_would_narrow_a_period_draws_a_warning():
    with pytest.warns(dant.InputWarning, match="t.csv: .* ignored: 'zone'"):
        traffic_of(save("t.csv", "zone,from,until,factor\nnorth,7,9,1.6\n"))


@each_workbook
@pytest.mark.parametrize("sheet", [None, "Orders"])
def test_a_workbooks_sheet_of_traffic_is_read_unless_the_option_is_given(write, sheet):
    book = write({"Traffic": PERIODS, "Orders": ORDERS}, 0, [])
    assert dant.read(book, capacity=9, sheet=sheet).traffic == RUSH
    assert traffic_of(book) == RUSH
    day = dant.read(book, capacity=9, sheet=sheet, traffic="00:00-24:00=1")
    assert day.traffic == ()
    assert ("traffic", "--traffic replaces the sheet 'Traffic'") in day.reading.notes


@pytest.mark.parametrize("language", vocabulary.languages().values(), ids=vocabulary.languages())
def test_the_sheet_may_be_in_any_language(language):
    bounds = [language["stops"][f"window {side}"][0] for side in ("start", "end")]
    for name in language["words"]["traffic"]:
        for factor in language["traffic"]["factor"]:
            book = write_xlsx({"Orders": ORDERS, name: [[*bounds, factor], PERIODS[1]]}, 0, [])
            assert dant.read(book, capacity=9).traffic == RUSH


def test_the_sheet_may_stand_beside_the_fleet():
    sheets = {"Traffic": PERIODS, "Vans": [["name", "capacity"], ["van", 9]]}
    day = read_table(CLEAN, capacity=None, fleet=write_xlsx(sheets, 0, []))
    assert (day.fleet[0].name, day.traffic) == ("van", RUSH)


def test_other_sheets_are_no_traffic():
    sheets = {"Orders": ORDERS, "Rates": [["Zone", "Factor"]], "Traffic": [["Road works"], ["A1"]]}
    assert dant.read(write_xlsx(sheets, 0, []), capacity=9).traffic == ()
    sheets["Traffic"] = [["From", "Until", "Delay"], ["07:00", "09:00", 5]]
    with pytest.warns(dant.InputWarning, match="sheet 'Traffic' is not read as traffic"):
        dant.read(write_xlsx(sheets, 0, []), capacity=9)
    sheets["Traffic"] = [PERIODS[0], ["07:00", "09:00", 0]]
    with pytest.raises(dant.InputError, match="xlsx, sheet 'Traffic', row 2, column 'Factor'"):
        dant.read(write_xlsx(sheets, 0, []), capacity=9)


@each_workbook
@pytest.mark.parametrize(
    ("name", "sheet"),
    [("Traffic factors", None), ("Sheet2", None), ("Traffic 2", "Orders"), ("Rush hour", "Orders")],
)
def test_periods_on_a_sheet_with_another_name_draw_a_warning(write, name, sheet):
    book = write({"Orders": ORDERS, name: PERIODS}, 0, [])
    with pytest.warns(dant.InputWarning, match=f"'{name}' looks like traffic, but is not read"):
        assert dant.read(book, capacity=9, sheet=sheet).traffic == ()
    assert dant.read(book, capacity=9, sheet=sheet, traffic=book).traffic == RUSH


def test_a_hidden_or_a_second_sheet_of_traffic_draws_a_warning():
    path = write_xlsx({"Orders": ORDERS, "Traffic": PERIODS, "Verkehr": PERIODS}, 0, [])
    with pytest.warns(dant.InputWarning, match="'Verkehr' looks like traffic"):
        assert dant.read(path, capacity=9).traffic == RUSH
    book = openpyxl.load_workbook(path)
    book["Traffic"].sheet_state = "hidden"
    book.save(path)
    with pytest.warns(dant.InputWarning, match="'Traffic' looks like traffic"):
        assert dant.read(path, capacity=9).traffic == RUSH


@pytest.mark.parametrize("shown", ["0%", "+0%"])
def test_a_percentage_is_neither_a_factor_nor_a_cost(shown):
    def book(*rows):
        made = openpyxl.Workbook()
        for row in rows:
            made.active.append(row)
        made.active["C2"].number_format = shown
        made.save("book.xlsx")
        return "book.xlsx"

    with pytest.raises(dant.InputError, match=r"row 2, column 'Factor': .* as a percentage"):
        traffic_of(book(PERIODS[0], ["07:00", "09:00", 0.6]))
    fleet = book(["capacity", "regular hours", "overtime cost"], [9, 8, 0.25])
    with pytest.raises(dant.InputError, match="'overtime cost': a percentage is no cost"):
        read_table(CLEAN, fleet=fleet)
    fleet = book(["name", "capacity", "speed factor"], ["van", 9, 0.8])
    assert read_table(CLEAN, fleet=fleet).fleet[0].speed_factor == 0.8


@pytest.mark.parametrize("scale", [0, 1 / 60, 60])
def test_a_matrix_far_from_the_usual_times_draws_a_warning(scale):
    stops = {"id": ["depot", "a", "b"], "x": [0, 9, 0], "y": [0, 0, 8]}
    assert dant.read(stops, traffic={"0-900": MINUTES}).traffic
    with pytest.warns(dant.InputWarning, match=f"legs take {scale:.3g} times as long as usual"):
        dant.read(stops, traffic={"0-900": scale * MINUTES})


def test_a_tiny_factor_or_a_period_of_seconds_draws_a_warning():
    with pytest.warns(dant.InputWarning, match=r"legs take 0\.01 times as long"):
        traffic_of("7-9=0.01")
    with pytest.warns(dant.InputWarning, match="the period lasts 2 s"):
        read_vroom(traffic=["7-9=2", "28800-36000=1.2"])


def test_a_negative_time_is_not_advised_to_be_infinite():
    with pytest.raises(
        dant.InputError, match=r"-9 is no cost or time; traffic cannot forbid a leg$"
    ):
        traffic_of({"7-9": -MINUTES})


def test_pairs_mean_what_they_do_for_an_instance():
    assert traffic_of([(420, 1.6), (540, 1)], "66:00") == RUSH
    assert traffic_of([(7, 1.6)], "66:00") == ((7, 1.6),)
    assert traffic_of([(420, MINUTES)])[0][1].tolist() == MINUTES.tolist()
    with pytest.raises(dant.InputError, match="traffic period 2: the factor must be above 0"):
        traffic_of([(420, 1.6), (540, 0)])


def test_a_percentage_is_seen_in_the_other_kinds_of_workbook():
    text = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
    share = '<table:table-cell office:value-type="percentage" office:value="0.6"/>'
    rows = text.format("from") + text.format("factor"), text.format("07:00") + share
    body = "".join(f"<table:table-row>{row}</table:table-row>" for row in rows)
    for book in (
        ods("book.ods", f'<table:table table:name="T">{body}</table:table>'),
        write_xls({"T": [["from", "factor"], ["07:00", (0.6, "0%")]]}, 0, []),
    ):
        with pytest.raises(dant.InputError, match=r"row 2, column 'factor': .* as a percentage"):
            traffic_of(book)
