"""Writes the input files of each release's samples into the current folder."""

import json
from pathlib import Path

import numpy as np
import openpyxl


def save(name, lines):
    Path(name).write_text("".join(f"{line}\n" for line in lines), "utf-8")


def write_plain(random):
    """The depot is not the first node, so a .sol file's numbers are not the nodes' indices."""
    nodes, depot = range(1, 42), 7
    header = "NAME : plain", "DIMENSION : 41", "EDGE_WEIGHT_TYPE : EUC_2D", "CAPACITY : 60"
    points = (f"{node} {random.integers(1000)} {random.integers(1000)}" for node in nodes)
    demands = (f"{node} {random.integers(1, 20) * (node != depot)}" for node in nodes)
    sections = "NODE_COORD_SECTION", *points, "DEMAND_SECTION", *demands, "DEPOT_SECTION", depot
    save("plain.vrp", [*header, *sections, -1, "EOF"])


def write_mixed(random):
    """A mixed fleet, windows, asymmetric matrices, and ids that a spreadsheet would change."""
    ids = ["007", "=1+1", "Café", "depot", *(f"s{number}" for number in range(27))]
    points = random.uniform(0, 0.2, (len(ids), 2)) + np.array([47.0, 9.4])
    rows = ["id,latitude,longitude,demand,service,from,until,note"]
    for id_, (latitude, longitude) in zip(ids, points, strict=True):
        hour = random.integers(8, 15)
        order = f"{random.integers(2, 25) / 2},10,{hour:02}:00,{hour + 3}:00,door {hour}"
        rest = ",,07:00,19:00," if id_ == "depot" else order
        rows.append(f"{id_},{latitude:.4f},{longitude:.4f},{rest}")
    save("mixed.csv", rows)
    header = "name,count,capacity,max duration,fixed cost,cost per km"
    save("fleet.csv", [header, "van,6,25,7:00,10,0.6", "lorry,2,60,9:00,25,1.1"])
    straight = 100 * np.linalg.norm(points[:, None] - points, axis=2)
    for name, factor in ("costs.csv", 1), ("times.csv", 1.5):
        matrix = (factor * straight * random.uniform(1, 1.4, straight.shape)).round(1)
        rows = (",".join([id_, *map(str, row)]) for id_, row in zip(ids, matrix, strict=True))
        save(name, [",".join(["", *ids]), *rows])


def write_full(random):
    """Two depots and two loads, with second windows, shipments, returns and optional stops."""
    header = "id,type,lat,lon,weight,volume,collect weight,shipment,service,window,skills,prize"
    rows = [f"{header},priority,one of,setup,release,note"]
    rows += ["North,depot,47.15,9.5,,,,,,06:00-20:00,,,,,,,"]
    rows += ["South,depot,47.05,9.5,,,,,,06:00-20:00,,,,,,,"]
    special = {
        0: {"type": "pickup", "shipment": "A", "window": ""},
        1: {"type": "delivery", "shipment": "A", "window": ""},
        2: {"type": "pickup", "shipment": "B", "window": ""},
        3: {"type": "delivery", "shipment": "B", "window": ""},
        4: {"skills": "fridge"},
        5: {"skills": "crane", "prize": 50},
        6: {"prize": 500},
        7: {"priority": 3},
        8: {"one of": "locker"},
        9: {"one of": "locker"},
        10: {"setup": 5},
        11: {"release": "08:30", "window": ""},
        12: {"collect weight": 6},
    }
    for number in range(24):
        hour, (lat, lon) = random.integers(8, 12), random.uniform((47, 9.4), (47.2, 9.6)).round(4)
        weight, volume = (5, 1) if number < 4 else random.integers((3, 1), (12, 4))
        cells = {"id": f"s{number}", "lat": lat, "lon": lon, "weight": weight, "volume": volume}
        cells |= {"service": 15, "note": f"door {number}"}
        cells["window"] = f'"{hour:02}:00-{hour + 1:02}:30, {hour + 4}:00-{hour + 5}:30"'
        cells |= special.get(number, {})
        rows.append(",".join(str(cells.get(key, "")) for key in rows[0].split(",")))
    save("full.csv", rows)
    header = "name,count,capacity weight,capacity volume,start depot,end depot,shift,fixed cost"
    save(
        "fleet.csv",
        [
            f"{header},cost per hour,skills,break,break window,reload,reload time",
            "van,2,30,12,North,North,07:00-18:00,20,6,fridge,30,11:00-13:00,yes,10",
            "lorry,1,45,16,South,North,07:00-18:00,35,9,,45,11:30-13:30,yes,20",
        ],
    )
    ids = [row.partition(",")[0] for row in rows[1:]]
    matrix = random.integers(1, 20, (len(ids), len(ids))) * (1 - np.eye(len(ids), dtype=int))
    rows = (",".join([id_, *map(str, row)]) for id_, row in zip(ids, matrix, strict=True))
    save("costs.csv", [",".join(["", *ids]), *rows])


def write_week(random):
    """A workbook with two days of orders, and a plan for the first."""
    book = openpyxl.Workbook()
    book.active.title = "Orders"
    book.active.append(["id", "lat", "lon", "Crates", "date", "window"])
    book.active.append(["depot", 47.02, 9.52, None, None, "07:00-18:00"])
    for number in range(8):
        position = random.uniform((47, 9.5), (47.05, 9.55)).round(4).tolist()
        book.active.append(
            [f"s{number}", *position, 9, f"2030-01-0{7 + number // 6}", "08:00-12:00"]
        )
    book.save("week.xlsx")
    save("week.sol", ["Route #1: 1 2 3", "Route #2: 4 5 6"])


def vroom_problem(random, rows, vehicles):
    """Jobs at these rows of an asymmetric matrix, of which nobody can serve the last, and a
    shipment. The matrix has a row that nothing uses."""
    points = random.uniform(0, 9000, (max(rows) + 2, 2))
    straight = np.linalg.norm(points[:, None] - points, axis=2)
    metres = straight * random.uniform(1, 1.4, straight.shape)
    seconds = metres / random.uniform(7, 11, straight.shape)
    jobs = []
    for number, row in enumerate(rows, 1):
        opens = int(random.integers(0, 4)) * 1800
        job = {"id": number, "location_index": row, "setup": 60, "service": 240}
        job |= {"delivery": [int(random.integers(1, 5))], "description": f"order {number}"}
        jobs.append(job | {"time_windows": [[opens, opens + 5400], [14400, 18000]]})
    jobs[0] |= {"pickup": [2], "priority": 10}
    jobs[-1]["skills"] = [9]
    ends = {
        "pickup": {"id": 101, "location_index": 2},
        "delivery": {"id": 102, "location_index": 5},
    }
    usual = {"start_index": 0, "end_index": 0, "capacity": [22], "time_window": [0, 21600]}
    matrices = {"durations": seconds.astype(int).tolist(), "distances": metres.astype(int).tolist()}
    return {
        "vehicles": [{"id": id_} | usual | vehicle for id_, vehicle in enumerate(vehicles, 1)],
        "jobs": jobs,
        "shipments": [ends | {"amount": [3]}],
        "matrices": {"car": matrices},
    }


def write_vroom(random):
    rest = {
        "breaks": [{"id": 1, "time_windows": [[3600, 7200]], "service": 900, "description": "tea"}]
    }
    rates = {"costs": {"fixed": 500, "per_hour": 2500, "per_km": 70}}
    problems = {
        # Several jobs share each place, one of them with the depot.
        "shared": vroom_problem(random, [number % 7 for number in range(1, 21)], [{}, {}, {}]),
        "paced": vroom_problem(
            random,
            range(1, 17),
            [
                rest | {"speed_factor": 1.3},
                rest | {"speed_factor": 0.7},
                rest | {"description": "Ann"},
            ],
        ),
        "priced": vroom_problem(
            random,
            [number % 9 + 1 for number in range(16)],
            [rates | {"speed_factor": 1.3}, rates | {"max_distance": 60_000}, {"profile": "bike"}],
        ),
    }
    car = problems["priced"]["matrices"]["car"]
    slow = (2 * np.array(car["durations"])).tolist()
    problems["priced"]["matrices"]["bike"] = car | {"durations": slow, "costs": car["durations"]}
    depot, *places = random.uniform((9.5, 47), (9.55, 47.05), (6, 2)).round(4).tolist()
    problems["located"] = {
        "vehicles": [{"id": 1, "start": depot, "end": depot}],
        "jobs": [{"id": id_, "location": place} for id_, place in enumerate(places, 1)],
    }
    for name, problem in problems.items():
        save(f"{name}.json", [json.dumps(problem)])


def write_inputs(commit):
    write_plain(np.random.default_rng(1))
    if commit == "c9a8fac":
        write_mixed(np.random.default_rng(2))
        save("partial.csv", ["id,x,y,demand", "a,1,0,6", "depot,0,0,", "b,2,1,6", "c,3,0,6"])
    else:
        write_full(np.random.default_rng(2))
        write_week(np.random.default_rng(3))
        write_vroom(np.random.default_rng(4))
