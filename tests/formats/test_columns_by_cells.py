"""A column is used where its heading and its cells agree, and draws a warning where only its cells
look like a constraint."""

import re
import shlex

import dant
import pytest
from samples import one_stop, save

pytestmark = pytest.mark.filterwarnings("error")

FLEET = (
    'name,driver,capacity,skills\nRed,Eva,9,"crane, tail lift"\nUtrecht,Tom,9,"cold, east"\n'
    "7,Kim,9,\n"
)


def read(heading, cells, depot="", fleet=FLEET, **options):
    """Stops a, b and so on, with one further column."""
    values = [depot, *cells.split("|")]
    count = len(values)
    columns = {"id": ["depot", *"abcdefg"][:count], "lat": [52 + at / 99 for at in range(count)]}
    columns |= {"lon": [5] * count, "demand": [0] + [1] * (count - 1), heading: values}
    options |= {"fleet": save("fleet.csv", fleet)} if fleet else {"capacity": 9}
    return dant.read(columns, **options)


def ways_out(heading, cells, sign, **options):
    """The choices of columns that the only warning offers."""
    with pytest.warns(dant.InputWarning, match=sign) as caught:
        read(heading, cells, **options)
    (warning,) = caught
    found = re.findall(r'--column ("[^"]*"|[^\s;]+)', str(warning.message))
    return [shlex.split(way)[0] for way in found]


@pytest.mark.parametrize(
    "heading",
    ["Skills req.", "Equipment needed", "Site features", "Benötigte Ausstattung", "Skill 2"],
)
def test_skills_are_used_under_a_heading_that_speaks_of_them(heading):
    day = read(heading, "Crane / Tail-Lift|cold|", depot="all keys")
    assert day.skills == (set(), {"crane", "tail lift"}, {"cold"}, set())


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("Allocated to", "Eva|Tom, Kim|"),
        ("Technician", "eva|Tom and Kim|"),
        ("Van no", "Red|Utrecht;7|"),
        ("Zugewiesen an", "Red|Utrecht/7|"),
        ("Affecté à", "Eva|Tom+Kim|"),
    ],
)
def test_names_of_the_fleet_are_used_under_a_heading_that_assigns_them(heading, cells):
    assert read(heading, cells, depot="depot").allowed_types == (None, {0}, {1, 2}, None)


@pytest.mark.parametrize(
    ("heading", "cells", "role"),
    [
        ("Patch", "east|east", "skills"),
        ("Warehouse zone", "east|west", "skills"),
        ("Tags", "cold, vip|cash|fragile", "skills"),
        ("Category", "cold|dry", "skills"),
        ("Optional skills", "cold|", "skills"),
        ("Kuka", "Eva|Tom", "driver"),
        ("Excluded drivers", "Eva|", "driver"),
        ("Last driver", "Eva|Tom", "driver"),
        ("Run", "Red|Utrecht", "vehicle"),
        ("Driver", "Red|Utrecht", "vehicle"),
        ("Vehicle", "Eva|Tom", "driver"),
        ("Driver name", "Eva|Tom", "driver"),
        ("Vehicle features", "cold|", "skills"),
    ],
)
def test_skills_or_names_under_another_heading_draw_a_warning_with_both_ways_out(
    heading, cells, role
):
    use, leave = ways_out(heading, cells, "though its cells name .* of the fleet")
    assert use == f"{role}={heading}"
    used, left = (read(heading, cells, column=way) for way in (use, leave))
    assert (used.skills or used.allowed_types) is not None
    assert (left.skills, left.allowed_types) == (None, None)


def test_an_assigned_name_that_the_fleet_lacks_refuses_no_sheet():
    assert ways_out("Assigned to", "Eva|Zoe", "name drivers")[0] == "driver=Assigned to"


@pytest.mark.parametrize(
    ("heading", "fleet", "sign"),
    [
        ("Certifications", None, "no vehicle has any skill"),
        ("Certifications", FLEET, "no vehicle has a skill such as 'weld'"),
        ("Assigned to", None, "no vehicle or driver such as 'weld'"),
    ],
)
def test_what_the_fleet_lacks_for_a_column_is_said(heading, fleet, sign):
    assert ways_out(heading, "weld|", sign, fleet=fleet) == [f"ignore={heading}"]


@pytest.mark.parametrize("heading", ["Crane", "needs_crane", "Crane required? (Y/N)"])
def test_yes_under_the_name_of_a_skill_asks_for_it(heading):
    assert read(heading, "yes|no|\u2713").skills == (set(), {"crane"}, set(), {"crane"})


def test_a_heading_that_sounds_like_any_constraint_asks_for_its_skill_only_when_told():
    use, leave = ways_out("Tail lift", "yes|no", "ask for the skill 'tail lift'")
    assert read("Tail lift", "yes|no", column=use).skills == (set(), {"tail lift"}, set())
    assert read("Tail lift", "yes|no", column=leave).skills is None


def test_several_columns_of_skills_add_up():
    day = one_stop("Skills,Equipment,Crane", "cold,east,x", fleet=save("fleet.csv", FLEET))
    assert day.skills[1] == {"cold", "east", "crane"}


@pytest.mark.parametrize(
    ("heading", "cells", "sign"),
    [
        ("May be late", "yes|no", "'late cost'"),
        ("Last stop", "|x", "give it a window"),
        ("Position in run", "first|", "give it a window"),
        ("Forklift", "TRUE|FALSE", "give the skill 'Forklift'"),
        ("Zwei Mann", "1|0", "yes and no"),
        ("Escalier", "oui|oui", "yes and no"),
        ("Service level", "standard|rush", "priority=Service level"),
        ("Class", "H|L", "like priorities"),
        ("Job priority", "1|2", "a higher number for a more important stop"),
        ("Schedule", "Mon-Fri|Tue, Thu", "days=Schedule and --date"),
        ("Rota", "Mon-Fri|Mon-Fri", "days of the week"),
        ("Notes", "Mon-Fri|Sat", "days of the week"),
        ("Territory", "A1|B2", "its heading"),
        ("Only on", "Sat|", "days of the week"),
        ("Not on days", "Mon, Tue|", "days of the week"),
        ("Delivery type", "pickup|delivery", "like pickups"),
        ("Customer type", "P|D", "like pickups"),
        ("Return", "yes|no", "If yes makes the row a pickup, add --column type=Return"),
        ("Delivery days", "1,3|2|1-5", "1 may be Monday or Sunday.*write their names"),
        ("Closed on", "daily|daily", "no stop may be served on any day"),
        ("Priority", "1 - Critical|3", "'3' cannot be compared with '1 - Critical'"),
        ("Priority", "urgent|P1", "'P1' cannot be compared with 'urgent'"),
        ("Category", "C|D", "rows with 'C' are planned as deliveries"),
        ("Type", "R|C", "rows with 'R' are planned as deliveries"),
        ("Type", "P|", "rows with 'P' are planned as deliveries"),
        ("Priority", "high|whenever", "'whenever' is not a whole number, nor such as low"),
    ],
)
def test_short_words_that_may_be_a_constraint_draw_a_warning(heading, cells, sign):
    read(heading, cells, column=ways_out(heading, cells, sign)[-1])


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("Customer", "Eva|Jansen|De Vries"),
        ("Contact", "Tom|"),
        ("Surname", "Freitag|Schmidt"),
        ("First name", "Domingo|"),
        ("City", "Utrecht|Utrecht"),
        ("Town", "Alta|Baja"),
        ("Province", "MI|MO|SA"),
        ("Country", "NO|SI"),
        ("Floor", "7|7"),
        ("Shirt", "S|M|L"),
        ("Car park", "P1|P2"),
        ("Grade", "A|B|C|D"),
        ("Gender", "M|F"),
        ("Greeting", "Mr|Mrs|Ms"),
        ("Notes", "ask for Tom|cold entrance|not urgent"),
        ("Run", "Monday|Monday"),
        ("Paid", "yes|no"),
        ("SMS notification", "yes|no"),
        ("Fragile", "yes|no"),
        ("Item requires shipping", "true|false"),
        ("Risk level", "Low|High"),
        ("Ascensor", "sí|no"),
        ("Active", "yes|yes|yes"),
        ("Payment type", "C|D"),
        ("Shipping", "standard|standard"),
        ("Created at", "2030-01-20 10:11|2030-01-21 09:30"),
        ("Lieferung", "80001234|80001301"),
    ],
)
def test_names_places_references_and_remarks_draw_none(heading, cells):
    day = read(heading, cells)
    assert (day.skills, day.allowed_types, day.priorities) == (None, None, None)
    assert day.collections is None


@pytest.mark.parametrize(
    ("heading", "cells", "levels"),
    [
        ("Priority", "L|M|H|C", [0, 1, 2, 3]),
        ("Priority", "A|B|C", [2, 1, 0]),
        ("Priority", "economy|Standard|EXPRESS|rush", [0, 1, 2, 3]),
        ("Priority", "P1|P3|n/a", [4, 2, 0]),
        ("Prioridad", "B|M|A", [0, 1, 2]),
        ("Ticket priority", "1 - Critical|4 - Low|high priority", [3, 0, 2]),
        ("Lieferpriorität", "hoch|normal", [2, 1]),
        ("Urgent?", "Y|N", [1, 0]),
    ],
)
def test_priorities_may_be_words_or_letters_and_the_depots_cell_anything(heading, cells, levels):
    assert read(heading, cells, depot="yard 3").priorities.tolist() == [0, *levels]


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("Type", "P|D"),
        ("Job type", "c|d"),
        ("Auftragsart", "A|Z"),
        ("Type d'opération", "E|L"),
        ("Tipo de operación", "R|E"),
        ("Tipologia", "R|C"),
        ("Operação", "C|E"),
        ("Activiteit", "Laden|Lossen"),
        ("P/D", "P|D"),
        ("Pickup or delivery", "Pickup|Delivery"),
        ("is_pickup", "1|0"),
        ("Service type", "P|D"),
    ],
)
def test_pickups_are_known_by_their_short_forms(heading, cells):
    day = read(heading, cells)
    assert (day.collections.tolist(), day.demands.tolist()) == ([0, 1, 0], [0, 0, 1])


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("Delivery days", "Mon-Wed|Thu, Fri||Tue"),
        ("Day", "Mon/Tue|Thu|any|Tue-Sat"),
        ("Liefertage", "Mo-Mi|Do|täglich|Di"),
        ("Jours de passage", "du lundi au mardi|jeudi||mar, sam"),
        ("Ruhetag", "Montag|Dienstag||Mi, Do"),
    ],
)
def test_a_date_keeps_the_stops_that_may_be_served_on_its_weekday(heading, cells):
    for date in "Tuesday", "2030-01-22":
        assert read(heading, cells, date=date).ids == ("depot", "a", "c", "d")
    assert ways_out(heading, cells, "all are planned as one day; choose one, as in --date")


def test_days_under_an_unknown_heading_serve_a_date_with_a_warning():
    (way,) = ways_out("Rota", "Mon-Wed|Thu, Fri", "is taken for the days", date="Fri")
    assert read("Rota", "Mon-Wed|Thu, Fri", date="Fri", column=way).ids == ("depot", "b")


def test_days_that_all_stops_share_need_no_date_and_refuse_another():
    assert read("Days", "Mon-Fri|weekdays").customers == 2
    with pytest.raises(dant.InputError, match="no stop is due on Sunday; the days are Monday, Tue"):
        read("Days", "Mon-Fri|weekdays", date="Sun")
    with pytest.raises(dant.InputError, match="22 January needs a year"):
        read("Days", "Mon-Fri|weekdays", date="22 Jan")


def test_a_stop_whose_days_cannot_be_read_is_planned_with_a_warning():
    with pytest.warns(dant.InputWarning, match="'odd weeks' is not such as Mon-Fri"):
        assert read("Days", "Mon|Tue-Fri|odd weeks", date="Mon").ids == ("depot", "a", "c")


def test_a_date_on_a_closed_day_is_kept_with_a_warning():
    with pytest.warns(dant.InputWarning, match="none of its days of the week"):
        assert one_stop("Date,Closed on", "2030-01-22,Tue", date="Tue").customers == 1


def test_beside_dates_the_days_leave_out_a_stop_only_when_told():
    stops = save("stops.csv", "id,x,y,date,days\ndepot,0,0,,\na,1,0,2030-01-22,\nb,2,0,,Mon\n")
    with pytest.warns(dant.InputWarning, match="'b'.*has no date.*--column days=days"):
        assert dant.read(stops, date="2030-01-22").customers == 2
    assert dant.read(stops, date="2030-01-22", column="days=days").ids == ("depot", "a")


def test_a_depot_s_own_days_choose_its_row_or_draw_a_warning():
    with pytest.warns(dant.InputWarning, match="the depot is used, though Saturday is none"):
        read("Days", "Fri-Sat|daily", depot="Mon-Fri", date="Sat")
    text = "id,x,y,days\ndepot,0,1,Sat\ndepot,0,2,Mon-Fri\na,1,0,daily\n"
    assert dant.read(save("stops.csv", text), date="Sat").coordinates[0].tolist() == [0, 1]


def test_a_date_cannot_choose_among_numbered_or_closed_days():
    with pytest.raises(dant.InputError, match=r"numbers under 'Weekday'.*write their names"):
        read("Weekday", "1|2", date="Mon")
    with pytest.raises(dant.InputError, match=r"due on Monday, nor on any other day$"):
        read("Closed on", "daily|daily", date="Mon")


def test_each_day_may_have_a_column_of_marks():
    text = "id,x,y,Mo,Di,Mi,Do,Fr\ndepot,0,0,,,,,\na,1,0,x,,,x,\nb,2,0,,x,,,\nc,3,0,,,,,\n"
    assert dant.read(save("stops.csv", text), date="Thu").ids == ("depot", "a", "c")


@pytest.mark.parametrize(
    "headings",
    [
        "dest_latitude,dest_longitude",
        "dropoff_lat,dropoff_lng",
        "Ship-to Lat,Ship-to Long",
        "BuyerLat,BuyerLon",
        "Latitud destino,Longitud destino",
        "Lat. consegna,Long. consegna",
        "Ziel Breite,Ziel Länge",
    ],
)
def test_the_headings_of_a_position_may_have_further_words(headings):
    day = dant.read(save("stops.csv", f"id,{headings}\ndepot,52.5,5.5\na,52.6,5.4\n"))
    assert (day.coordinates[1].tolist(), day.metric) == ([52.6, 5.4], "great_circle")


@pytest.mark.parametrize(
    "headings", ["billing_lat,billing_lon", "Paket Breite,Paket Länge", "a_lat,b_lon"]
)
def test_another_pair_of_numbers_is_not_the_stops_position(headings):
    with pytest.raises(dant.InputError, match="there is no column for x and y"):
        dant.read(save("stops.csv", f"id,{headings}\ndepot,52.5,5.5\na,52.6,5.4\n"))


@pytest.mark.parametrize("title", ["", "Orders\n"])
def test_such_a_position_alone_makes_a_header(title):
    stops = save("stops.csv", f"{title}kiosk_lat;kiosk_lng\n52,5;5,5\n52,6;5,4\n")
    assert dant.read(stops, depot_at="52.5, 5.4").coordinates[2].tolist() == [52.6, 5.4]


def test_of_two_such_positions_the_stop_has_that_of_the_delivery():
    text = "Kitchen lat,Kitchen lon,Delivery_location_lat,Delivery_location_lon\n52.5,5.5,52.6,5.4"
    with pytest.warns(dant.InputWarning, match="further position in 'Kitchen lat'"):
        day = dant.read(save("stops.csv", text + "\n"), depot_at="52.5, 5.4")
    assert day.coordinates[1].tolist() == [52.6, 5.4]


def test_a_second_position_is_never_left_out_in_silence():
    with pytest.warns(dant.InputWarning, match="further position in 'Billing address lat'"):
        one_stop("Billing address lat,Billing address lon", "52.3,5.2")


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("OPEN_FROM,OPEN_TO", "9:0:0,10:5:0"),
        ("completeAfter,completeBefore", "09:00,10:05"),
        ("Ouvert de,Ouvert jusqu'à", "9h,10h05"),
        ("Abierto desde,Abierto hasta", "9:00,10:05"),
        ("Lostijd van,Lostijd tot", "9:00,10:05"),
    ],
)
def test_opening_hours_bound_the_window(headings, cells):
    assert one_stop(headings, cells).time_windows[1].tolist() == [540, 605]


def test_a_loosely_named_bound_does_not_displace_a_window():
    with pytest.warns(dant.InputWarning, match="'Complete by' is copied"):
        assert one_stop("Time slot,Complete by", "9:00-10:00,17:00").time_windows[1, 1] == 600


@pytest.mark.parametrize("heading", ["EstimatedDuration", "Est. unload time", "Durée visite"])
def test_a_service_may_be_called_an_estimate(heading):
    assert one_stop(heading, "0:7:30").service_times[1] == 7.5


def test_the_weight_of_a_package_is_the_load_unless_packages_are_counted():
    assert one_stop("parcel_weight_kg", "6", capacity=9).demands[1] == 6
    assert one_stop("Ship weight (lbs)", "6", capacity=9).demands[1] == 6
    with pytest.warns(dant.InputWarning, match="'Parcel weight' is copied"):
        assert one_stop("Parcel weight,Parcel count", "6,2", capacity=9).demands[1] == 2


@pytest.mark.parametrize(
    "heading",
    ["Paketgewicht", "Poids du colis", "Peso del paquete", "Peso collo", "Pakketgewicht"],
)
def test_the_weight_of_a_package_is_known_in_other_languages(heading):
    assert one_stop(heading, "6", capacity=9).demands[1] == 6
