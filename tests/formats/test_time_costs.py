"""Lateness, ride times, overtime, rests and the costs of vehicles, as options and as columns."""

import json
import math

import dant
import pytest
from dant.formats.sheets.stops import roles as stop_roles
from dant.formats.sheets.vehicles import roles as vehicle_roles
from dant.tables import vocabulary
from samples import CLEAN, DIALECT, TINY, VROOM, one_stop, read_table, read_vrplib, save

pytestmark = pytest.mark.filterwarnings("error::dant.InputWarning")

INF = math.inf
OF_VEHICLES = "regular duration", "overtime cost", "driving before rest", "driving rest"
RIDES = """id,x,y,type,shipment,max ride time
depot,0,0,,,
a,1,0,pickup,S1,{}
b,2,0,delivery,S1,{}
c,3,0,pickup,S2,
d,4,0,delivery,S2,
e,5,0,,,{}
"""


def stops_with(headings, *rows, depot="", **options):
    lines = [f"s{at},52.1,5,08:00-12:00,{row}" for at, row in enumerate(rows)]
    text = "\n".join([f"id,lat,lon,window,{headings}", f"depot,52,5,07:00-18:00,{depot}", *lines])
    return dant.read(save("stops.csv", text + "\n"), **options)


def van_with(headings, cells, **options):
    fleet = save("fleet.csv", f"capacity,{headings}\n9,{cells}\n")
    return one_stop("demand", "1", fleet=fleet, **options).fleet[0]


def read_vroom(**options):
    return dant.read(save("day.json", json.dumps(VROOM)), **options)


def test_lateness_options_hold_for_every_customer():
    day = read_table(CLEAN, late_cost=0.5, max_late="0:15")
    assert (day.lateness_costs.tolist(), day.max_lateness.tolist()) == ([0, 0.5, 0.5], [0, 15, 15])
    assert read_table(CLEAN, late_cost=2).max_lateness is None
    assert read_table(CLEAN, max_late=5).lateness_costs is None


@pytest.mark.parametrize(("most", "seconds"), [(90, 90), ("90", 90), ("0:15", 900), ("2 min", 120)])
def test_vrooms_lateness_is_in_seconds(most, seconds):
    day = read_vroom(late_cost=2, max_late=most)
    assert (day.lateness_costs[-1], day.max_lateness[-1]) == (2, seconds)


def test_lateness_without_windows_draws_a_warning():
    with pytest.warns(dant.InputWarning, match="no stop has a window"):
        read_vrplib(TINY, late_cost=1)


def test_an_hour_is_sixty_units_but_in_vrooms_format():
    options = {"hourly_cost": 36, "fixed_cost": 50}
    days = read_table(CLEAN, **options), read_vrplib(DIALECT, **options), read_vroom(**options)
    costs = [{(van.duration_cost, van.fixed_cost) for van in day.fleet} for day in days]
    assert costs == [{(0.6, 50)}, {(0.6, 50)}, {(0.01, 50)}]


def test_the_costs_of_vehicles_replace_those_of_a_fleet_table():
    fleet = save("fleet.csv", "capacity,cost per hour,fixed cost\n9,12,5\n9,,\n")
    day = read_table(CLEAN, fleet=fleet, hourly_cost=30)
    assert [(van.duration_cost, van.fixed_cost) for van in day.fleet] == [(0.5, 5), (0.5, 0)]
    assert ("costs", "--hourly-cost replaces that of every vehicle") in day.reading.notes


@pytest.mark.parametrize("name", ["late_cost", "max_late", "hourly_cost", "fixed_cost"])
@pytest.mark.parametrize("value", [-1, math.nan, "soon", [1]])
def test_a_bad_option_is_named(name, value):
    with pytest.raises(dant.InputError, match=f"^--{name.replace('_', '-')}"):
        read_table(CLEAN, **{name: value})


def test_empty_cells_fall_back_on_the_options():
    table = "late cost,max late", "2,10", "2,", ",10", ",", "0,", "1,unlimited"
    day = stops_with(*table)
    assert day.lateness_costs[1:].tolist() == [2, 2, 0, 0, 0, 1]
    assert day.max_lateness[1:].tolist() == [10, INF, 10, 0, 0, INF]
    day = stops_with(*table, late_cost=5)
    assert day.lateness_costs.tolist() == [0, 2, 2, 5, 5, 0, 1]
    assert day.max_lateness.tolist() == [0, 10, INF, 10, INF, 0, INF]
    assert stops_with(*table, max_late=7).max_lateness.tolist() == [0, 10, 7, 10, 7, 7, INF]


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("Late cost", "0.5"),
        ("Late cost per minute", "€0.50"),
        ("Cost of lateness (EUR/h)", "30"),
        ("lateCostPerHour", "30"),
        ("Delay cost", "0.5"),
        ("Late penalty per hour", "30"),
        ("Cost per hour late", "30"),
        ("Late cost", "30 €/h"),
        ("Late cost (h)", "0.5 per min"),
        ("Verspätungskosten pro Stunde", "30"),
        ("Coût de retard par heure", "30"),
        ("Coste por hora de retraso", "30"),
        ("Coste por minuto de retraso", "0.5"),
        ("Costo ritardo all'ora", "30"),
        ("Custo de atraso por hora", "30"),
        ("Kosten te laat per uur", "30"),
    ],
)
def test_lateness_costs_by_the_minute_unless_another_unit_is_named(heading, cell):
    assert stops_with(heading, cell).lateness_costs[1] == 0.5


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("Overtime cost", "30"),
        ("Overtime cost per hour", "$30"),
        ("Overtime cost (min)", "0.5"),
        ("Overtime per hour", "30"),
        ("Overtime per minute", "0.5"),
        ("Überstundenzuschlag je Minute", "0.5"),
        ("Coste hora extra", "30"),
        ("Coste hora extra por minuto", "0.5"),
    ],
)
def test_overtime_costs_by_the_hour_unless_another_unit_is_named(heading, cell):
    van = van_with(f"Regular hours,{heading}", f"8,{cell}")
    assert (van.regular_duration, van.overtime_cost) == (480, 0.5)


def test_a_unit_that_is_no_length_of_time_draws_a_warning():
    with pytest.warns(dant.InputWarning, match="is read as a cost per min; confirm"):
        stops_with("Late cost (per order)", "5")
    assert stops_with("Fee", "30", column={"late cost (h)": "Fee"}).lateness_costs[1] == 0.5


def test_columns_that_only_sound_like_lateness_change_nothing():
    assert stops_with("Penalty fee", "25").lateness_costs is None
    with pytest.warns(dant.InputWarning, match="'Late cost' is not a constraint, as cells such"):
        assert stops_with("Late cost", "customer").lateness_costs is None
    with pytest.warns(dant.InputWarning, match="row 2, column 'Max late': the depot's"):
        assert stops_with("Max late", "5", depot="5").max_lateness.tolist() == [0, 5]


@pytest.mark.parametrize("heading", ["late cost", "max late"])
@pytest.mark.parametrize("cell", ["-1", "x", "1e60"])
def test_a_bad_lateness_is_named(heading, cell):
    with pytest.raises(dant.InputError, match=f"stops.csv, row 4, column '{heading}'"):
        stops_with(heading, "1", cell)


@pytest.mark.parametrize("cells", [("0:45", "", ""), ("", "45", ""), ("45", "45 min", "")])
def test_either_row_of_a_shipment_limits_its_ride(cells):
    assert dant.read(save("s.csv", RIDES.format(*cells)), capacity=1).max_ride_times.tolist() == [
        45,
        INF,
    ]


@pytest.mark.parametrize(
    ("cells", "message"),
    [((45, 50, ""), "row 4, .* its pickup in row 3"), ((45, "", 9), "row 7, .* only a shipment")],
)
def test_a_ride_has_one_limit_and_needs_a_shipment(cells, message):
    with pytest.raises(dant.InputError, match=f"s.csv, {message}"):
        dant.read(save("s.csv", RIDES.format(*cells)), capacity=1)
    with pytest.warns(dant.InputWarning, match="not a constraint, as there are no shipments"):
        assert stops_with("max ride", "45").max_ride_times is None


@pytest.mark.parametrize(
    ("headings", "cells", "breaks"),
    [
        ("driving rest", "0:45", ()),
        ("Rest length", "45", ()),
        ("Ruhezeit (h)", "0.75", ()),
        ("Pause", "45", ()),
        ("Rest length,Break length,Break window", "45,30,12:00-13:00", ((30, (720, 780)),)),
        ("Rest,Rest window,Driver rest", "30,12:00-13:00,45", ((30, (720, 780)),)),
    ],
)
def test_a_rest_follows_its_driving_time_and_leaves_breaks_alone(headings, cells, breaks):
    van = van_with(f"Driving before rest,{headings}", f"4:30,{cells}")
    assert (van.rest, van.breaks) == ((270, 45), breaks)


def test_without_a_driving_time_a_rest_is_still_a_break():
    van = van_with("Rest length,Rest window", "30,12:00-13:00")
    assert (van.rest, van.breaks) == (None, ((30, (720, 780)),))
    with pytest.warns(dant.InputWarning, match="no break is planned .* 'driving before rest'"):
        assert van_with("Rest length", "45").rest is None


@pytest.mark.parametrize(
    ("headings", "cells", "message"),
    [
        ("driving rest", "45", "'driving rest': a rest needs a 'driving before rest'"),
        ("driving before rest,rest length", ",45", "'rest length': a rest needs a 'driving"),
        ("driving before rest", "270", "'driving before rest': a rest needs its length"),
        ("driving before rest,rest", "0,45", "'driving before rest': .* must be above 0"),
        ("driving before rest,rest", "270,0", "'rest': a rest must last"),
        ("shift,driving before rest,rest", "8-12,60,4:00", "'rest': a rest of 240 does not fit"),
        ("max duration,driving before rest,rest", "40,30,45", "'rest': .* limited to 40"),
        ("overtime cost", "30", "'overtime cost': overtime needs a 'regular duration'"),
        ("regular duration,overtime cost", ",30", "'overtime cost': overtime needs"),
        ("regular duration,overtime cost", "480,-3", "'overtime cost': -3 is negative"),
    ],
    ids=range(10),
)
def test_half_a_pair_or_a_rest_that_cannot_fit_is_named(headings, cells, message):
    with pytest.raises(dant.InputError, match=f"fleet.csv, row 2, column {message}"):
        van_with(headings, cells)


def test_the_longest_duration_of_all_vehicles_must_hold_their_rests():
    with pytest.raises(dant.InputError, match=r"'type 1': a rest of 45 .* 40 by --max-duration"):
        van_with("driving before rest,rest", "30,45", max_duration=40)


@pytest.mark.parametrize(
    ("headings", "cells", "message"),
    [
        ("regular duration,overtime cost", "8,30", "regular duration is read as 8 minutes"),
        ("driving before rest,rest", "4.5,45", "driving before rest is read as 4.5 minutes"),
        ("driving before rest,rest", "4:30,0.75", "driving rest is read as 0.75 minutes"),
        ("regular hours,overtime cost", "480,30", "regular duration is read as 480 hours"),
        (
            "regular duration",
            "480",
            "shown as overtime, but costs nothing without a column 'overtime cost'",
        ),
    ],
)
def test_doubtful_working_times_draw_a_warning(headings, cells, message):
    with pytest.warns(dant.InputWarning, match=message):
        van_with(headings, cells)


@pytest.mark.parametrize(
    ("section", "known", "roles"),
    [
        ("stops", stop_roles.headings(), stop_roles.DELAYS),
        ("fleet", vehicle_roles.headings(), OF_VEHICLES),
    ],
    ids=["stops", "fleet"],
)
def test_these_headings_have_no_other_role(section, known, roles):
    for role in roles:
        for name in vocabulary.spellings(section, role):
            assert list(known.match(name)) == [role], name
    for other in vocabulary.languages()["english"][section].keys() - roles:
        for name in *vocabulary.spellings(section, other), *vocabulary.preferred(section, other):
            assert known.match(name).keys().isdisjoint(roles), name


@pytest.mark.parametrize("language", vocabulary.languages().values(), ids=vocabulary.languages())
def test_every_name_of_every_language_is_read(language):
    for turn in range(7):

        def named(section, role, turn=turn):
            return (names := language[section][role])[turn % len(names)]

        van = van_with(",".join(named("fleet", role) for role in OF_VEHICLES), "8:00,30,270,45")
        assert (van.regular_duration, van.overtime_cost, van.rest) == (480, 0.5, (270, 45))
        day = stops_with(",".join(named("stops", role) for role in stop_roles.DELAYS[:2]), "2,15")
        assert (day.lateness_costs[1], day.max_lateness[1]) == (2, 15)
        text = RIDES.format(45, "", "").replace("max ride time", named("stops", "longest ride"))
        assert dant.read(save("s.csv", text), capacity=1).max_ride_times[0] == 45


@pytest.mark.parametrize(
    ("heading", "role"),
    [
        *((name, "late cost") for name in ("late fee", "penalty per minute", "Boete te laat")),
        *((f"late cost per {unit}", "late cost") for unit in ("day", "15 min")),
        ("grace period", "most lateness"),
    ],
)
def test_a_column_that_may_be_about_lateness_is_offered_its_role(heading, role):
    with pytest.warns(dant.InputWarning, match=f'--column "{role}={heading}"'):
        day = stops_with(heading, "5")
    assert (day.lateness_costs, day.max_lateness) == (None, None)


def test_a_ride_time_is_offered_as_the_longest_ride():
    text = RIDES.format(45, "", "").replace("max ride time", "ride time")
    with pytest.warns(dant.InputWarning, match='--column "longest ride=ride time"'):
        dant.read(save("s.csv", text), capacity=1)


@pytest.mark.parametrize("heading", ["late cost per day", "late cost per 15 min"])
def test_a_chosen_cost_for_another_length_of_time_draws_a_warning(heading):
    with pytest.warns(dant.InputWarning, match="is read as a cost per min; confirm"):
        stops_with(heading, "5", column={"late cost": heading})


@pytest.mark.parametrize("cell", ["30", "30 €/h", "0.5 per min"])
def test_a_cost_per_hour_may_name_its_unit(cell):
    assert van_with("cost per hour", cell).duration_cost == 0.5


def test_half_of_overtime_names_the_column_that_may_be_the_other_half():
    with pytest.raises(dant.InputError, match='"fleet regular duration=normal day"'):
        van_with("normal day,overtime cost", "480,20")
    with pytest.raises(dant.InputError, match="'regular hours' is not read, as '08:00-16:00'"):
        van_with("regular hours,overtime cost", "08:00-16:00,20")
    with pytest.warns(dant.InputWarning) as caught:
        van_with("regular hours,axles,overtime rate", "8,2,20")
    assert '"fleet overtime cost=overtime rate"' in str(caught[0].message)


@pytest.mark.parametrize("shift", ["", "07:00-20:00"])
def test_a_rest_after_some_time_is_a_break_and_draws_a_warning(shift):
    table = "shift,rest after,rest", f"{shift},4:30,45"
    with pytest.warns(dant.InputWarning, match='"fleet driving before rest=rest after"'):
        assert van_with(*table).breaks == ((45, (270, INF)),)
    van = van_with(*table, column={"fleet driving before rest": "rest after"})
    assert (van.rest, van.breaks) == ((270, 45), ())


@pytest.mark.parametrize("options", [{"late_cost": 0}, {"late_cost": 1, "max_late": 0}])
def test_a_late_cost_that_leaves_every_window_hard_draws_a_warning(options):
    with pytest.warns(dant.InputWarning, match="no stop may be late"):
        read_table(CLEAN, **options)
