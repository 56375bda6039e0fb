"""Damaged files either read or raise InputError. DANT_FUZZ sets the number of tries of each."""

import hashlib
import io
import json
import os
import random
import re
import struct
import zipfile
from contextlib import suppress
from pathlib import Path

import dant
import numpy as np
import pytest
from samples import CLEAN, CORDEAU, DAY, DAY_FLEET, DIALECT, LI_LIM, TINY, VROOM, save
from workbooks import write_ods, write_xls

TRIES = int(os.environ.get("DANT_FUZZ", "150"))
SPLICES = [
    *b"nan inf -1 0 1e999 1e40 1e-320 99999999999999999999".split(),
    *b', ; : " . _SECTION EOF 1,000 25:61'.split(),
    *(b"\n", b"\r", b" ", b"\t", b"\0", b"\xff", b"[", b"null", b"true", "²".encode(), b"9" * 5000),
]
SOLOMON = (
    "C\nVEHICLE\nNUMBER CAPACITY\n2 9\nCUSTOMER\nCUST NO. XCOORD.\n0 0 0 0 0 99 0\n1 3 4 1 5 50 2\n"
)
EXPLICIT = (
    "DIMENSION: 3\nVEHICLES: 2\nEDGE_WEIGHT_FORMAT: LOWER_ROW\nEDGE_WEIGHT_SECTION\n1 2 3\n"
    "DEMAND_SECTION\n1 0\n2 1\n3 1\nCAPACITY_SECTION\n1 1\n2 2\n"
    "TIME_WINDOW_SECTION\n1 0 9\n2 0 9\n3 1 9\n"
)
pytestmark = [pytest.mark.filterwarnings("ignore::dant.InputWarning"), pytest.mark.timeout(TRIES)]


def mutate(data, rng):
    data = bytearray(data)
    for _ in range(rng.randint(1, 3)):
        at, other = rng.randint(0, len(data)), rng.randint(0, len(data))
        new = rng.choice(
            [
                b"",
                rng.choice(SPLICES),
                rng.choice(SPLICES),
                rng.randbytes(1),
                data[other : other + 20],
            ]
        )
        data[at : at + rng.choice([0, 1, 1, 2, 9, 10**4 if rng.random() < 0.2 else 3])] = new
    return bytes(data)


def mutate_workbook(data, rng):
    source, result = zipfile.ZipFile(io.BytesIO(data)), io.BytesIO()
    victim = rng.choice(
        [name for name in source.namelist() if re.match("xl/(?!theme)|content", name)]
    )
    with zipfile.ZipFile(result, "w") as archive:
        for name in source.namelist():
            archive.writestr(
                name, mutate(source.read(name), rng) if name == victim else source.read(name)
            )
    return result.getvalue()


def fuzz(name, data, use, change=mutate):
    use(save(name, data))
    rng, refused = random.Random(name), 0
    for _ in range(TRIES):
        try:
            use(save(name, change(data, rng)))
        except dant.InputError:
            refused += 1
    assert refused > 0


def solve(instance, **options):
    with suppress(dant.InfeasibleError):
        dant.solve(instance, **{"rounds": 1, "sub_iterations": 2, "threads": 1} | options)


@pytest.mark.parametrize(
    ("name", "text"),
    [("a.vrp", TINY), ("b.vrp", EXPLICIT), ("c.txt", SOLOMON), ("d.csv", CLEAN)],
    ids="abcd",
)
def test_instances(name, text):
    def use(path):
        instance = dant.read(path, capacity=10 if name == "d.csv" else None)
        for preset in "fast", "paper":
            solve(instance, preset=preset)

    fuzz(name, text.encode(), use)


def solve_and_write(instance, *extensions):
    result = dant.solve(instance, rounds=4, sub_iterations=2, threads=1, partial=True)
    for extension in "json", "csv", *extensions:
        dant.write(f"out.{extension}", result)


@pytest.mark.parametrize(
    ("name", "text"),
    [("e.vrp", DIALECT), ("f.txt", LI_LIM), ("g", CORDEAU), ("h.json", json.dumps(VROOM))],
    ids="efgh",
)
def test_instances_of_the_full_model(name, text):
    extensions = ["vroom.json"] * (name == "h.json")
    fuzz(name, text.encode(), lambda path: solve_and_write(dant.read(path), *extensions))


@pytest.mark.parametrize("name", ["stops.csv", "fleet.csv"])
def test_the_tables_of_a_day(name):
    save("stops.csv", DAY), save("fleet.csv", DAY_FLEET)
    fuzz(
        name,
        Path(name).read_bytes(),
        lambda _: solve_and_write(dant.read("stops.csv", fleet="fleet.csv")),
    )


TYPED = """Kunde;GPS;Gewicht;Abholung (kg);Standzeit;Zeitfenster;Von 2;Bis 2;Datum;Tor;Hinweis
Lager;52°04'48"N 5°06'O;;;;7-18;;;;;
A;52,03 5,07;0,8 t;3;1h30;8-9 Uhr und ab 15h;;;21/12/2030;800;bis 12
B;52.1 N 5.2 E;12 kg;;10:00;21.12.2030 8.00-12.00;2030-12-21T13:00+01:00;2pm;21 Dez 2030;3;
"""


@pytest.mark.parametrize("options", [{}, {"date": "2030-12-21", "start": "7"}], ids=["all", "day"])
def test_a_typed_sheet(options):
    text = TYPED.encode()
    fuzz("t.csv", text, lambda path: solve_and_write(dant.read(path, capacity=9, **options)))


TIMED_DAY = {
    "s.csv": "id,x,y,window,type,shipment,Late cost per hour,Max late,Max ride\n"
    "depot,0,0,07:00-30:00,,,,,\na,9,0,08:00-09:00,pickup,S,30,0:15,45\nb,20,0,,,S,1/min,,\n",
    "f.csv": "capacity,shift,regular hours,overtime cost,driving before rest,rest\n"
    "9,07:00-18:00,8,12,0:25,10\n9,,,,,\n",
    "t.csv": "from,until,factor\n07:00,09:00,1.6\n9,10.30,m.csv\n22:00,06:00,0.8\n",
    "m.csv": "0,12,25\n12,0,14\n25,14,0\n",
}


@pytest.mark.parametrize("name", TIMED_DAY)
def test_the_tables_of_a_day_with_traffic(name):
    for file in TIMED_DAY.items():
        save(*file)
    options = {"fleet": "f.csv", "traffic": "t.csv", "late_cost": 1}
    fuzz(name, TIMED_DAY[name].encode(), lambda _: solve_and_write(dant.read("s.csv", **options)))


@pytest.mark.parametrize("period", ["07:00-09:00=1.6", "22h-6h=0,8", "420-540.5=2"])
def test_periods_of_traffic(period):
    def use(path):
        typed = Path(path).read_bytes().decode(errors="replace")
        for source in save("a.csv", CLEAN), save("a.vrp", TINY):
            dant.read(source, capacity=10, traffic=typed)

    fuzz("period", period.encode(), use)


def test_old_and_open_workbooks():
    rows = [line.split(",") for line in CLEAN.splitlines()]
    rows[2][3] = 4.5, '0.0 "kg"'
    for write, change in (write_xls, mutate), (write_ods, mutate_workbook):
        path = write({"Orders": rows}, 0, [2])
        fuzz(path, Path(path).read_bytes(), lambda damaged: dant.read(damaged, capacity=9), change)


def test_answers_of_vroom():
    instance = dant.read(save("day.json", json.dumps(VROOM)))
    dant.write("a.vroom.json", dant.solve(instance))

    def use(path):
        solve(instance, keep=dant.read_plan(path, instance, lenient=True), now=300)

    fuzz("a.vroom.json", Path("a.vroom.json").read_bytes(), use)


def npy():
    content = io.BytesIO()
    np.save(content, np.ones((3, 3)))
    return content.getvalue()


@pytest.mark.parametrize(
    ("option", "name", "data"),
    [
        (
            "fleet",
            "f.csv",
            b"name,count,capacity,max duration,fixed cost\nvan,2,8,8:00,5\nbig,,20,,\n",
        ),
        ("costs", "m.csv", ",depot,007,Café\ndepot,0,1,2\n007,3,0,\nCafé,5,6.5,0\n".encode()),
        ("times", "m.json", b'{"code": "Ok", "durations": [[0, 1, 2], [3, 0, null], [5, 6, 0]]}'),
        ("costs", "m.npy", npy()),
    ],
    ids=["fleet", "matrix", "osrm", "npy"],
)
def test_fleets_and_matrices(option, name, data):
    save("stops.csv", CLEAN)
    fuzz(name, data, lambda path: solve(dant.read("stops.csv", capacity=10, **{option: path})))


@pytest.mark.parametrize("extension", ["sol", "json", "csv", "xlsx"])
def test_plans(extension):
    fleet = [dant.VehicleType(10, count=1), dant.VehicleType(9, count=2)]
    instance, name = dant.read(save("tiny.vrp", TINY), fleet=fleet), f"plan.{extension}"
    dant.write(name, dant.solve(instance))

    def use(path):
        solve(instance, initial=dant.read_plan(path, instance, lenient=True))

    fuzz(name, Path(name).read_bytes(), use, mutate_workbook if extension == "xlsx" else mutate)


@pytest.mark.parametrize("preset", ["fast", "paper"])
def test_checkpoints_behind_a_valid_checksum(preset):
    instance = dant.read(save("tiny.vrp", TINY))
    solve(instance, checkpoint="c", preset=preset, rounds=3)

    def forge(data, rng):
        end = 24 + struct.unpack_from("<I", data, 12)[0]
        parts = [data[24:end], bytearray(data[end:-32])]
        if rng.random() < 0.5:
            parts[1][rng.randrange(len(parts[1]))] = rng.choice([0, 127, 255, rng.randrange(256)])
        else:
            side = rng.randrange(2)
            parts[side] = mutate(parts[side], rng)
        content = data[:12] + struct.pack("<IQ", *map(len, parts)) + b"".join(parts)
        return content + hashlib.sha256(content).digest()

    def use(path):
        solve(instance, checkpoint=path, preset=preset, rounds=6)

    fuzz("c", Path("c").read_bytes(), use, forge)
