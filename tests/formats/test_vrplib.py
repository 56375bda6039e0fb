import re
import resource

import dant
import numpy as np
import pytest
import vrplib
from commands import run, run_json, stops_of
from samples import TINY, generated, read_vrplib, save

PAIR = (
    "DIMENSION: 2\nEDGE_WEIGHT_TYPE: {}\nCAPACITY: 1\n"
    "DEMAND_SECTION\n1 0\n2 1\nNODE_COORD_SECTION\n{}\n"
)


@pytest.mark.parametrize(
    ("kind", "points", "distance"),
    [
        ("EUC_2D", "1 0 0 2 2 3", 4),
        ("EXACT_2D", "1 0 0 2 2 3", 13**0.5),
        ("FLOOR_2D", "1 0 0 2 2 3", 3),
        ("CEIL_2D", "1 0 0 2 1 3", 4),
        ("EUC_3D", "1 0 0 0 2 2 3 6", 7),
        ("MAN_2D", "1 0 0 2 2 -3", 5),
        ("MAN_3D", "1 0 0 0 2 2 3 6", 11),
        ("MAX_2D", "1 0 0 2 2 -3", 3),
        ("MAX_3D", "1 0 0 0 2 2 3 6", 6),
        ("ATT", "1 0 0 2 30 40", 16),
        # 1 degree 30 minutes of the equator: 6378.388 * 3.141592 / 120 + 1.
        ("GEO", "1 0 0 2 0 1.30", 167),
        ("XRAY1", "1 359 0 0 2 1 1 0", 200),
        ("XRAY2", "1 0 0 0 2 1 3 0", 200),
    ],
)
def test_every_edge_weight_type_has_its_distance(kind, points, distance):
    assert dant.check(read_vrplib(PAIR.format(kind, points)), [[1]]).cost == pytest.approx(
        2 * distance
    )


MATRIX = np.array([[0, 1, 2, 3], [1, 0, 4, 5], [2, 4, 0, 6], [3, 5, 6, 0]])


@pytest.mark.parametrize(
    ("layout", "values"),
    [
        ("FULL_MATRIX", "0 1 2 3 1 0\n4 5 2 4 0 6 3 5 6 0"),
        ("UPPER_ROW", "1 2 3 4\n5 6"),
        ("LOWER_COL", "1 2 3 4 5 6"),
        ("LOWER_ROW", "1 2 4 3 5 6"),
        ("UPPER_COL", "1 2 4 3 5 6"),
        ("UPPER_DIAG_ROW", "0 1 2 3 0 4 5 0 6 0"),
        ("LOWER_DIAG_COL", "0 1 2 3 0 4 5 0 6 0"),
        ("LOWER_DIAG_ROW", "0 1 0 2 4 0 3 5 6 0"),
        ("UPPER_DIAG_COL", "0 1 0 2 4 0 3 5 6 0"),
    ],
)
def test_every_matrix_format_gives_the_matrix(layout, values):
    text = f"EDGE_WEIGHT_SECTION\n{values}\nTYPE: TSP\nEDGE_WEIGHT_FORMAT: {layout}\nDIMENSION: 4\n"
    assert (read_vrplib(text + "EDGE_WEIGHT_TYPE: EXPLICIT\n").costs == MATRIX).all()


def test_a_depot_in_the_middle_keeps_the_files_own_numbers():
    text = TINY.replace("1 0\n2 4\n3 5", "1 5\n2 4\n3 0").replace(
        "SECTION\n1\n-1", "SECTION\n3\n-1"
    )
    document = run_json("solve", save("case.vrp", text), "-o", "plan.sol")
    assert sorted(stop for route in stops_of(document) for stop in route) == [1, 2, 4, 5]
    positions = vrplib.read_solution("plan.sol")["routes"]
    assert [[position + 1 for position in route] for route in positions] == stops_of(document)
    assert stops_of(run_json("check", "case.vrp", "plan.sol")) == stops_of(document)


SAVED = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-be"),
    "Windows lines": lambda text: text.replace("\n", "\r\n"),
    "Mac lines": lambda text: text.replace("\n", "\r"),
    "empty rows and trailing spaces": lambda text: text.replace("\n", " \t\n\n"),
    "a title": lambda text: f"Deliveries for Zürich, week 12\n\n{text}".encode("cp1252"),
    "semicolons": lambda text: re.sub(r"(?<=\d) (?=[-\d])", ";", text),
    "commas": lambda text: re.sub(r"(?<=\d) (?=[-\d])", ",", text),
    "lower case": str.lower,
    "comments": lambda text: text.replace("\n", "\n# note 1\n"),
}


@pytest.mark.filterwarnings("ignore::dant.InputWarning")
@pytest.mark.parametrize("way", SAVED)
def test_instances_and_solutions_read_alike_however_saved(way):
    instance = read_vrplib(SAVED[way](TINY))
    solution = save("plan.sol", SAVED[way]("Route #1: 1 2\nRoute #2: 3 4\nCost 37\n"))
    plan = dant.read_plan(solution, instance)
    assert (plan.routes, plan.cost, plan.feasible) == ([[1, 2], [3, 4]], 37, True)


def test_decimal_commas_are_decimals():
    instance = read_vrplib(
        TINY.replace("2 3 4", "2;3,5;4,25").replace(": 10", ": 10,5"), rounding="exact"
    )
    assert (list(instance.coordinates[1]), instance.fleet[0].capacity) == ([3.5, 4.25], 10.5)


def test_rounding_fractional_coordinates_draws_a_warning():
    with pytest.warns(dant.InputWarning, match="--rounding exact"):
        instance = read_vrplib(TINY.replace("2 3 4", "2 3.5 4"))
    assert ["--rounding exact" in text for text in instance.reading.warnings] == [True]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("EOF", "PICKUP_SECTION\n1 0", "line 21: PICKUP_SECTION: .* not supported"),
        ("TYPE : CVRP", "TYPE : CARP", "line 2: TYPE: 'CARP' is not supported"),
        ("TYPE : CVRP", "VEHICLES_MAX_HEIGHT : 9", "line 2: VEHICLES_MAX_HEIGHT is not"),
        ("NAME : tiny", "SERVICE TIME : 12", "line 1: 'SERVICE TIME : 12' is no key"),
        ("NAME : tiny", "max_duration : 12", "line 1: 'max_duration : 12' is no key"),
        ("NAME : tiny", "DISTANCE : 12\nVEHICLES_MAX_DURATION : 99", "sets the same limit"),
        ("EUC_2D", "SPECIAL", "'SPECIAL' is not supported"),
        ("3 6 8", "3 6 x8", "line 9: NODE_COORD_SECTION: 'x8' is not a number"),
        ("3 6 8", "3 6", "line 9: .* 2 values"),
        ("3 6 8", "2 6 8", "line 9: .* 2 is listed twice"),
        ("3 6 8", "3 nan 8", "line 9: .* nan is not a number"),
        ("3 5\n", "3 -5\n", "line 15: DEMAND_SECTION: node 3: -5 is negative"),
        ("3 5\n", "3 1,500\n", "could mean 1500 or 1.500"),
        ("DIMENSION : 5", "DIMENSION : 6", "truncated"),
        ("DIMENSION : 5", "DIMENSION : 1000000000", "more than the limit"),
        ("CAPACITY : 10", "CAPACITY : -1", "line 5: CAPACITY"),
        ("CAPACITY : 10\n", "", "capacity is unknown"),
        ("1\n-1", "1\n2\n-1", "node 2: it is 4, but the depot's must be 0"),
    ],
)
def test_a_fault_is_named_with_its_file_and_line(old, new, message):
    with pytest.raises(dant.InputError, match=f"case.vrp.*{message}"):
        read_vrplib(TINY.replace(old, new))


def test_a_solomon_file_cut_in_its_last_number_draws_a_warning():
    rows = "0 0 0 0 0 99 0\n1 1 1 1 0 99 10\n2 2 2 1 0 99 1"
    with pytest.warns(dant.InputWarning, match="truncated"):
        read_vrplib(f"VEHICLE\nNUMBER CAPACITY\n2 9\nCUSTOMER\nCUST NO. XCOORD.\n{rows}")


def test_the_vrplib_package_reads_what_dant_writes():
    theirs, ours = vrplib.read_instance(generated(40)), dant.read("made.vrp")
    assert (theirs["node_coord"] == ours.coordinates).all()
    assert (theirs["demand"] == ours.demands).all()
    result = dant.solve(ours, rounds=2)
    dant.write("plan.sol", result)
    assert vrplib.read_solution("plan.sol") == {"routes": result.routes, "cost": result.cost}


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("DIMENSION : 5", "DIMENSION : 1000000000", "more than the limit"),
        ("DIMENSION : 5", "DIMENSION : 9000000", "truncated"),
        ("DIMENSION : 5", "DIMENSION : 90000\nEDGE_WEIGHT_SECTION\n1", "larger than the limit"),
        ("CAPACITY : 10", "VEHICLES : 90000000\nCAPACITY_SECTION\n1 5", "truncated"),
    ],
)
def test_absurd_headers_allocate_nothing(old, new, message):
    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30))

    done = run("solve", save("huge.vrp", TINY.replace(old, new)), status=2, preexec_fn=cap)
    assert message in done.stderr


@pytest.mark.filterwarnings("error")
def test_a_whole_file_without_demands_has_none():
    text = TINY[: TINY.index("DEMAND_SECTION")]
    assert not read_vrplib(text.replace("CAPACITY : 10\n", "") + "EOF\n").demands.any()
    with pytest.warns(dant.InputWarning, match="every demand is 0"):
        read_vrplib(text + "EOF\n")
    with pytest.raises(dant.InputError, match="no DEMAND_SECTION and no EOF"):
        read_vrplib(text)


def test_a_profitable_tour_serves_only_the_customers_who_pay_for_their_way():
    text = "TYPE: CPTP\nDIMENSION: 4\nEDGE_WEIGHT_TYPE: EUC_2D\nCAPACITY: 5\nNODE_COORD_SECTION\n"
    text += "1 0 0\n2 0 6\n3 0 70\n4 90 0\nDEMAND_SECTION\n1 0\n2 1\n3 1\n4 1\n"
    prizes = "PRIZE_SECTION\n1 0\n2 30\n3 7\n4 2\n"
    result = dant.solve(dant.read(save("tour.vrp", f"{text}{prizes}EOF\n")), rounds=2)
    assert (result.routes, result.cost, result.feasible) == ([[1]], 21, True)
    with pytest.raises(dant.InputError, match="no PRIZE_SECTION"):
        dant.read(save("tour.vrp", f"{text}EOF\n"))
