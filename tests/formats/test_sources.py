"""Reading without files: from mappings, rows, bytes and streams."""

import asyncio
import csv
import dataclasses
import enum
import gzip
import io
import itertools
import json
import lzma
import os
import sqlite3
import sys
import tempfile
import threading
import warnings
import zipfile
from collections import namedtuple
from decimal import Decimal
from pathlib import Path
from types import SimpleNamespace

import dant
import morning
import numpy as np
import pytest
from dant.formats import reader, recognition
from dant.formats.draft import TABLE
from dant.formats.vroom import schema
from dant.tables import limits
from samples import CLEAN, CORDEAU, EXPECTED, LI_LIM, TINY, VROOM, facts, save
from workbooks import write_ods, write_xls, write_xlsx

CELLS = list(csv.reader(CLEAN.splitlines()))
SOLOMON = (
    "C1\nVEHICLE\nNUMBER CAPACITY\n2 9\nCUSTOMER\nCUST NO. XCOORD.\n"
    "0 0 0 0 0 99 0\n1 3 4 2 0 50 10\n"
)
PLACES = {"id": ["depot", "a", "b"], "x": [0, 3, 6], "y": [0, 4, 8]}
MATRIX = [[0, 1, 2], [3, 0, 4], [5, 6, 0]]
LABELLED = "id,b,a,depot\nb,0,6,5\na,4,0,3\ndepot,2,1,0\n"


class Trickle:
    """A stream that cannot seek, and gives a few bytes at a time."""

    def __init__(self, data):
        self._data = io.BytesIO(data)

    def read(self, size):
        return self._data.read(min(size, 3))


class Endless:
    def __init__(self, start, line):
        self._pieces = itertools.chain([start], itertools.repeat(line * 10_000))

    def read(self, size):
        return next(self._pieces)


class Upload:
    """As Starlette's."""

    def __init__(self, data, filename="orders"):
        self.file, self.filename = io.BytesIO(data), filename

    async def read(self, size=-1):
        return self.file.read(size)


def values(instance):
    arrays = instance.coordinates, instance.demands, instance.time_windows, instance.times
    return list(instance.ids), [np.asarray(a).tolist() for a in arrays], instance.fleet


def npy(array):
    file = io.BytesIO()
    np.save(file, array)
    return file.getvalue()


def refusal(source, **options):
    with pytest.raises(dant.InputError) as caught:
        dant.read(source, **options)
    return str(caught.value)


def test_a_mapping_or_a_parsed_problem_is_read_as_vrooms_file():
    expected = values(dant.read(save("day.json", json.dumps(VROOM))))
    assert values(dant.read(VROOM)) == values(dant.read(schema.convert(VROOM, []))) == expected


def test_a_mapping_is_recognised_while_another_thread_loads_vrooms_parser(monkeypatch):
    monkeypatch.delattr(schema, "Problem")
    assert recognition.is_vroom(VROOM) and not recognition.is_vroom(PLACES)


def test_messages_on_a_mapping_start_with_the_key():
    assert refusal(VROOM | {"jobs": VROOM["jobs"][:1] * 2}).startswith("jobs[1]")
    assert "vehicles" in refusal({"jobs": VROOM["jobs"]})
    assert "vehicles" in refusal({"vehicles": [], "jobs": []})


def test_only_a_parsed_problem_is_not_warned_of_its_options():
    problem = VROOM | {"options": {"l": 1}}
    with pytest.warns(dant.InputWarning, match="^options"):
        dant.read(problem)
    assert not dant.read(schema.convert(problem, [])).reading.warnings


@pytest.mark.parametrize("name", ["vehicles", "jobs", "shipments"])
@pytest.mark.parametrize("cell", ["", [], {}])
def test_columns_may_have_the_names_of_vrooms_lists(name, cell):
    assert dant.read(PLACES | {name: [cell] * 3}).ids == dant.read(PLACES).ids


@pytest.mark.parametrize(
    ("text", "cause"),
    [("// a day\n{}", "no comments"), ("/* a\nday */ {}", "no comments"), ("[{}]", "got `array`")],
)
def test_json_with_a_comment_or_in_a_list_is_not_taken_for_a_table(text, cause):
    assert cause in refusal(text.format(json.dumps(VROOM)).encode())


def query(factory=None):
    database = sqlite3.connect(":memory:")
    database.row_factory = factory
    database.execute(f"create table stops ({', '.join(map(repr, CELLS[0]))})")
    rows = [[cell or None for cell in row] for row in CELLS[1:]]
    database.executemany("insert into stops values (?, ?, ?, ?, ?, ?, ?, ?)", rows)
    return database.execute("select * from stops")


Stop = namedtuple("Stop", [name.replace(" ", "_") for name in CELLS[0]])
Order = dataclasses.make_dataclass("Order", Stop._fields, slots=True)
ROWS = {
    "DictReader": lambda: csv.DictReader(io.StringIO("\ufeff" + CLEAN)),
    "reader": lambda: csv.reader(io.StringIO("Orders of Monday\n\n" + CLEAN)),
    "differing keys": lambda: (
        {name: cell for name, cell in reversed(row.items()) if cell}
        for row in csv.DictReader(CLEAN.splitlines())
    ),
    "named tuples": lambda: [Stop(*row) for row in CELLS[1:]],
    "dataclasses": lambda: (Order(*row) for row in CELLS[1:]),
    "tuples": lambda: tuple(map(tuple, CELLS)),
    "array": lambda: np.array(CELLS),
    "records": lambda: np.rec.fromrecords(CELLS[1:], names=CELLS[0]),
    "cursor": query,
    "database rows": lambda: query(sqlite3.Row).fetchall(),
}


@pytest.mark.parametrize("kind", ROWS)
def test_rows_are_a_table(kind):
    assert facts(dant.read(ROWS[kind](), capacity=10)) == EXPECTED


def test_a_csv_reader_reads_numbers_as_its_file_does():
    text = "id;x;y;demand\ndepot;0;0;0\na;3;4;1,250\n"
    rows = csv.DictReader(text.splitlines(), delimiter=";")
    with warnings.catch_warnings(action="ignore"):
        assert values(dant.read(rows, capacity=9)) == values(dant.read(text.encode(), capacity=9))


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([{"x": 0, "y": 0}, {"x": 1, "y": 2}, {"x": "?", "y": 1}], "the rows, row 3"),
        ([["x", "y"], [0, 0], [1, 2], ["?", 1]], "the rows, row 4"),
        ([{"x": 0, "y": 0}, (1, 2)], "row 2: a dict is needed"),
        ([["x", "y"], {"x": 0}], "row 2: a list is needed"),
        (["x,y", "0,0"], "csv.reader"),
        ([1, 2], "not int"),
        ([], "the rows: there are no rows"),
        ({("x", "y"), (0, 0), (1, 2)}, "a set has no first row"),
        (csv.DictReader(["x,y,x", "0,0,1"]), "2 columns are named 'x'"),
        ({"x": {"a": 0, "b": 1}, "y": {"a": 0, "c": 1}}, "column 'y': its keys differ"),
        (np.array(3), "not ndarray"),
        (None, "not NoneType"),
        (csv.DictReader(["x,y", "0,0,", "1,5,2"]), "row 2: it has more cells"),
        (csv.reader(["x,y", '"0"0'], strict=True), "row 2: it cannot be read"),
    ],
)
def test_bad_rows_are_refused_with_their_place(rows, message):
    assert message in refusal(rows)


def test_a_decimals_point_never_groups_thousands():
    columns = {"x": ["0", "3,5", "6,25"], "demand": [Decimal("NaN"), Decimal("1.250"), Decimal(2)]}
    assert dant.read(PLACES | columns, capacity=9000).demands.tolist() == [0, 1.25, 2]


def test_a_cell_is_its_value_and_not_its_wrappers_text():
    name = enum.Enum("Name", {"HOME": "depot"}, type=str)
    columns = {"id": [name.HOME, b"a", "b"], "demand": [np.ma.masked, np.array(1), 2]}
    instance = dant.read(PLACES | columns, capacity=9)
    assert (list(instance.ids), instance.demands.tolist()) == (PLACES["id"], [0, 1, 2])


def test_columns_that_are_mappings_meet_by_their_keys():
    columns = {name: dict(enumerate(cells)) for name, cells in PLACES.items()}
    columns["y"] = dict(reversed(columns["y"].items()))
    assert values(dant.read(columns)) == values(dant.read(PLACES))


FILES = {
    "csv": lambda: save("a.csv", CLEAN),
    "utf-16": lambda: save("a.csv", CLEAN.replace(",", "\t"), "utf-16"),
    "xlsx": lambda: write_xlsx({"Stops": CELLS}, 0, []),
    "xls": lambda: write_xls({"Stops": CELLS}, 0, []),
    "ods": lambda: write_ods({"Stops": CELLS}, 0, []),
    "vroom": lambda: save("a.json", json.dumps(VROOM), "utf-8-sig"),
    "vrplib": lambda: save("a.vrp", TINY),
    "solomon": lambda: save("a.txt", SOLOMON),
    "li and lim": lambda: save("a.txt", LI_LIM),
    "cordeau": lambda: save("a.txt", CORDEAU),
}


@pytest.mark.parametrize("kind", FILES)
def test_bytes_and_streams_hold_what_a_file_does(kind, monkeypatch):
    path, options = Path(FILES[kind]()), {} if kind == "vroom" else {"capacity": 10}
    data, expected = path.read_bytes(), values(dant.read(path, **options))
    monkeypatch.setattr(tempfile, "tempdir", "missing")
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data), "ascii"))
    unzipped = gzip.open(io.BytesIO(gzip.compress(data)))  # noqa: SIM115
    with path.open("rb") as file:
        streams = file, io.BytesIO(data), Trickle(data), Upload(data), sys.stdin, unzipped
        for source in data, bytearray(data), memoryview(data), *streams:
            assert values(dant.read(source, **options)) == expected
        assert not file.closed


def test_a_workbook_comes_through_a_named_pipe_and_has_its_sheets():
    data = Path(write_xlsx({"Notes": [["none"]], "Stops": CELLS}, 0, [])).read_bytes()
    os.mkfifo("pipe")
    threading.Thread(target=Path("pipe").write_bytes, args=[data], daemon=True).start()
    assert facts(dant.read("pipe", capacity=10, sheet="Stops")) == EXPECTED
    assert "not a workbook" in refusal(CLEAN.encode(), sheet="Stops")


def test_bytes_are_decoded_and_text_is_not():
    data = CLEAN.encode("cp1252")
    with pytest.warns(dant.InputWarning, match="the data is not Unicode"):
        assert facts(dant.read(data, capacity=10)) == EXPECTED
    for source in data, io.StringIO(CLEAN):
        assert facts(dant.read(source, capacity=10, encoding="cp1252")) == EXPECTED
    assert '"rb"' in refusal(io.TextIOWrapper(io.BytesIO(data), "utf-8"))


def test_a_stream_is_read_from_where_it_stands(monkeypatch):
    data = io.BytesIO(f"5\n{CLEAN}".encode())
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(data, "utf-8"))
    assert facts(dant.read(sys.stdin, capacity=2 * int(sys.stdin.readline()))) == EXPECTED


def test_a_stream_is_named_without_its_folder():
    upload = Upload(CLEAN.encode(), "../sent/monday.csv")
    assert dant.read(upload, capacity=10).name == "monday"
    assert refusal(Upload(b"x,y\n0,0\n1,?\n", "../a.csv")).startswith("a.csv, row 3")


def test_a_stream_that_gives_nothing_is_refused_with_the_cause():
    written, closed = io.BytesIO(), io.StringIO(CLEAN)
    written.write(CLEAN.encode())
    closed.close()
    assert "seek(0)" in refusal(written)
    assert "cannot be read" in refusal(closed)
    assert "empty" in refusal(b"") and "empty" in refusal(io.StringIO())
    assert "blocking" in refusal(SimpleNamespace(read=lambda size: None))
    assert "await" in refusal(SimpleNamespace(read=asyncio.sleep))
    assert "cannot be read" in refusal(gzip.GzipFile(fileobj=io.BytesIO(gzip.compress(b"x")[:-9])))


def test_a_damaged_or_false_stream_is_refused():
    damaged = gzip.compress(b"x")[:10] + b"\xff" * 30
    for unpacked in gzip.open, lzma.open:
        assert "cannot be read" in refusal(unpacked(io.BytesIO(damaged)))
    for source in SimpleNamespace(read=lambda: b""), zipfile.ZipFile(io.BytesIO(), "w"):
        assert "pass its bytes" in refusal(source)


def test_an_error_of_the_callers_stream_is_left_to_the_caller():
    with pytest.raises(ZeroDivisionError):
        dant.read(SimpleNamespace(read=lambda size: size / 0))


def test_json_where_a_table_is_read_is_called_json():
    text = json.dumps(VROOM, indent=1)
    for wrapped in f"Here it is:\n```json\n{text}\n```", json.dumps(text):
        assert "looks like JSON" in refusal(wrapped.encode())
    assert "looks like JSON" in refusal(PLACES, fleet=b'[{"name": "van", "count": 2}]')
    assert "truncated" in refusal(b'x,y,note\n0,0,"{""a"": 1')


@pytest.mark.parametrize("text", [CLEAN, json.dumps(VROOM), TINY * 1000])
def test_contents_in_place_of_a_path_are_refused_briefly(text):
    for message in refusal(text), refusal(PLACES, fleet=text), refusal(PLACES, traffic=text):
        assert "io.StringIO" in message and len(message) < 200


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (Endless(b"x,y\n", b"1,1\n"), "more than 1,000 lines"),
        (Endless("x,y\n", "1,1\n"), "more than 1,000 lines"),
        (Endless(b'{"jobs": [', b"{},"), "the JSON is larger"),
        (Endless(b"PK\3\4", b"x"), "the file is larger"),
        (Endless(b"\n", b"\n"), "the file is larger"),
        (itertools.repeat({"x": 1, "y": 1}), "more than 1,000 rows"),
        (itertools.repeat([]), "more than 1,000 rows"),
    ],
)
def test_an_endless_source_is_refused_at_the_limit(source, message, monkeypatch):
    for module in reader, recognition:
        monkeypatch.setattr(module, "TABLE", TABLE._replace(lines=1000))
    for module in limits, recognition:
        monkeypatch.setattr(module, "JSON_PROBLEM_BYTES", 2 << 20)
    monkeypatch.setattr(limits, "FILE_BYTES", 5 << 20)
    assert message in refusal(source)


def tables(text):
    lines = text.splitlines()
    rows = csv.DictReader(lines), list(csv.DictReader(lines)), list(csv.reader(lines))
    return [text.encode(), io.StringIO(text), *rows]


def test_a_fleet_comes_as_any_table():
    text = "name,count,capacity\nvan,2,5\nlorry,1,20\n"
    expected = dant.read(CLEAN.encode(), fleet=save("fleet.csv", text)).fleet
    for source in tables(text):
        assert dant.read(CLEAN.encode(), fleet=source).fleet == expected
    assert refusal(PLACES, fleet=b"name,count\nvan,-1\n").startswith("the fleet, row 2")


def test_a_vehicle_type_is_never_read_as_a_row():
    assert "not VehicleType" in refusal(PLACES, fleet=iter([dant.VehicleType(shift=(0, 9))]))


def test_the_names_of_a_matrixs_cells_are_heeded():
    heading, *rows = csv.reader(LABELLED.splitlines())
    columns = dict(zip(heading, zip(*rows, strict=True), strict=True))
    database = sqlite3.connect(":memory:")
    database.row_factory = sqlite3.Row
    fetched = [database.execute("select ? id, ? b, ? a, ? depot", row).fetchone() for row in rows]
    for source in fetched, columns, np.rec.fromrecords(rows, names=heading):
        assert dant.read(PLACES, costs=source).costs.tolist() == MATRIX
    in_order, reordered = namedtuple("Row", "depot a b"), namedtuple("Row", "b a depot")
    assert dant.read(PLACES, costs=[in_order(*row) for row in MATRIX]).costs.tolist() == MATRIX
    assert "ids" in refusal(PLACES, costs=[reordered(*row[::-1]) for row in MATRIX])
    assert "rows from the columns" in refusal(PLACES, costs={"a": {"b": 1}})


def test_a_matrix_comes_as_any_table_or_file():
    files = npy(MATRIX), Trickle(npy(np.asfortranarray(MATRIX))), json.dumps(MATRIX).encode()
    for source in *tables(LABELLED), *files:
        assert dant.read(PLACES, costs=source).costs.tolist() == MATRIX
    assert refusal(PLACES, times=npy(MATRIX)[:-1]).startswith("the times: this is not a whole")


def test_osrms_answer_comes_parsed_or_not():
    answer = {"code": "Ok", "durations": (60 * np.array(MATRIX)).tolist()}
    for source in answer, io.StringIO(json.dumps(answer)):
        assert dant.read(PLACES, costs=source).times.tolist() == MATRIX


def test_traffic_comes_as_any_table_and_its_matrices_as_any_file():
    text = "from,until,factor\n07:00,09:00,1.5\n"
    with warnings.catch_warnings(action="ignore"):
        expected = dant.read(PLACES, traffic="07:00-09:00=1.5").traffic
        for source in tables(text):
            assert dant.read(PLACES, traffic=source).traffic == expected
        paced = dant.read(PLACES, traffic={"07:00-09:00": io.BytesIO(npy(MATRIX))})
    assert paced.traffic[0][1].tolist() == MATRIX


def test_an_upload_cannot_name_a_file():
    Path("private.npy").write_bytes(npy(MATRIX))
    periods = [["from", "until", "factor"], ["07:00", "09:00", "private.npy"]]
    data = Path(write_xlsx({"Stops": CELLS, "Traffic": periods}, 0, [])).read_bytes()
    assert "may name no file" in refusal(data, capacity=10)
    traffic, fleet = (
        "from,until,factor\n07:00,09:00,private.npy",
        "name,time matrix\nvan,private.npy",
    )
    for option, text in ("traffic", traffic), ("fleet", fleet):
        assert "may name no file" in refusal(PLACES, **{option: io.StringIO(text)})
        Path("own.csv").write_text(text)
        with warnings.catch_warnings(action="ignore"):
            own = dant.read(PLACES, **{option: "own.csv"})
        assert own.traffic or own.profiles


def test_a_status_comes_as_any_table():
    kept = morning.first_plan()
    options = {"keep": kept, "now": morning.NOW, "rounds": 0, "partial": True}
    for source in tables(morning.STATUS):
        assert list(dant.solve(kept.instance, status=source, **options).stranded.values()) == [2, 2]


def test_a_square_of_numbers_given_as_text_is_an_array_whatever_its_diagonal():
    stops = {"id": ["depot", "a", "b"], "x": [0, 1, 2], "y": [0, 0, 0]}
    costs = [["9", "1", "2"], ["3", "0", "4"], ["5", "6", "7"]]
    assert dant.read(stops, costs=costs).costs.tolist() == [[0, 1, 2], [3, 0, 4], [5, 6, 0]]
