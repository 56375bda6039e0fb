"""Writes the folder c9a8fac beside this file, which only the release itself may do:

$(.venv/bin/python benches/release.py) tests/release/record.py
"""

import json
import shutil
import tempfile
from contextlib import chdir
from importlib.metadata import distribution
from pathlib import Path

import dant
import numpy as np
import surface
from surface import SAMPLES


def require_the_release():
    origin = json.loads(distribution("dant").read_text("direct_url.json") or "{}")
    if not origin.get("vcs_info", {}).get("commit_id", "").startswith(SAMPLES.name):
        raise SystemExit(f"this dant was not installed from {SAMPLES.name}")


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


def write_plans():
    plans = {}
    for name in surface.INSTANCES:
        result = dant.solve(surface.read(name), rounds=20, threads=1)
        for extension in surface.PLAN_FORMATS:
            dant.write(f"{name}-plan.{extension}", result)
        plans[name] = surface.facts(result)
    return plans


def write_checkpoints():
    states = {}
    for name in surface.RESUMABLE:
        for preset in surface.PRESETS:
            file = f"{name}-{preset}.checkpoint"
            result = dant.solve(
                surface.read(name),
                preset=preset,
                checkpoint=file,
                progress=lambda state: state.rounds == surface.PAUSE,
                **surface.SOLVE,
            )
            counters = {"steps": result.steps, "history": result.history}
            states[file] = {"plan": surface.facts(result), **counters}
    return states


def outcome(command):
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(SAMPLES, folder, dirs_exist_ok=True)
        with chdir(folder):
            return surface.outcome(command)


def main():
    require_the_release()
    shutil.rmtree(SAMPLES, ignore_errors=True)
    SAMPLES.mkdir()
    with chdir(SAMPLES):
        write_plain(np.random.default_rng(1))
        write_mixed(np.random.default_rng(2))
        save("partial.csv", ["id,x,y,demand", "a,1,0,6", "depot,0,0,", "b,2,1,6", "c,3,0,6"])
        stored = {"plans": write_plans(), "checkpoints": write_checkpoints()}
        interface = {
            "names": surface.names(),
            "arguments": surface.arguments(),
            "prices": surface.prices(),
            "attributes": surface.attributes(),
            "flags": surface.flags(),
            "commands": {command: outcome(command) for command in surface.COMMANDS},
        }
        for name, content in ("stored.json", stored), ("interface.json", interface):
            save(name, [json.dumps(content, indent=1)])


if __name__ == "__main__":
    main()
