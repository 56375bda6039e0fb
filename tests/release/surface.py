"""What programs can rely on, as plain data. record.py takes it from a release, and the tests
take it from the present code."""

import csv
import inspect
import json
import subprocess
import sys
from pathlib import Path

import dant
import openpyxl
from dant.cli.app import app
from releases import ROUNDINGS
from routers import MockRouter
from typer.main import get_command

_METRICS = "euclidean", "great_circle", "manhattan", "maximum", "att", "geo", "xray1", "xray2"


def facts(plan):
    """All that a stored plan says, but for its times and loads, which follow from the rest."""
    ids = plan.instance.ids
    return {
        "routes": [[ids[stop] for stop in route] for route in plan.routes],
        "vehicles": [trip.vehicle for trip in plan.trips],
        "vehicle_types": plan.vehicle_types,
        "unserved": [ids[node] for node in plan.unserved],
        "cost": round(plan.cost, 6),
    }


def names():
    """The public names, each with the classes that it is a kind of."""
    values = {name: getattr(dant, name) for name in dant.__all__}
    return {
        name: [base.__name__ for base in getattr(value, "__mro__", ())]
        for name, value in values.items()
    }


def arguments():
    """Of each function and class that programs call: those with a position, and all defaults."""
    found = {}
    for name in "Instance", "VehicleType", "check", "read", "read_plan", "solve", "write":
        parameters = inspect.signature(getattr(dant, name)).parameters.values()
        found[name] = {
            "positional": [p.name for p in parameters if p.kind is p.POSITIONAL_OR_KEYWORD],
            "defaults": {p.name: _default(p) for p in parameters},
        }
    return found


def _default(parameter):
    if parameter.default is parameter.empty:
        return "required"
    # The text of a fleet changes whenever a vehicle gains a field.
    if isinstance(parameter.default, tuple):
        return f"a default fleet: {parameter.default == (dant.VehicleType(),)}"
    return repr(parameter.default)


def prices():
    """What one route costs under each metric and each rule of rounding."""
    points = [(0, 0, 0), (1.26, 3.41, 2), (7.53, 0.68, 1)]
    settings = [{"metric": name} for name in _METRICS] + [{"rounding": r} for r in ROUNDINGS]
    return {
        str(own): round(dant.check(dant.Instance(points, **own), [[1, 2]]).cost, 6)
        for own in settings
    }


def attributes(release):
    """The type of each public attribute of the objects that programs are given."""
    instance, states = release.read(release.shown), []
    result = dant.solve(instance, rounds=1, progress=states.append)
    plan = dant.check(instance, result.routes, result.vehicle_types)
    objects = {
        "Instance": instance,
        "VehicleType": instance.fleet[0],
        "Plan": plan,
        "Result": result,
        "trip": plan.trips[0],
        "visit": plan.trips[0].visits[0],
        "Progress": states[0],
        "Interrupted": dant.Interrupted(result, 2),
    }
    if hasattr(instance, "reading"):
        objects["reading"] = instance.reading
    found = {}
    for name, value in objects.items():
        members = {key: getattr(value, key) for key in dir(value) if not key.startswith("_")}
        found[name] = {
            key: "callable" if callable(member) else type(member).__name__
            for key, member in members.items()
            if not inspect.isbuiltin(member)
        }
    return found


def timetables(plan):
    """What `facts` leaves out, and a plan's attributes give."""
    timed = {key: getattr(plan, key) for key in ("departure_windows", "slacks", "breaks")}
    return json.loads(json.dumps(timed), parse_float=lambda text: round(float(text), 6))


def flags():
    """Each command's flags, and its arguments by their position."""
    group, found = get_command(app), {}
    for name, command in {"": group, **group.commands}.items():
        own = found[name] = {}
        positional = [p for p in command.params if p.param_type_name == "argument"]
        for parameter in command.params:
            keys = [f"#{positional.index(parameter)}"] if parameter in positional else []
            for key in keys or parameter.opts:
                own[key] = {"required": parameter.required, "default": parameter.default}
    return found


def outcome(command):
    """Runs a command in the current folder: its status, the keys of all that it wrote, and the
    cost if no search decides it."""
    with MockRouter() as router:
        words = [sys.executable, "-m", "dant", *command.replace("ROUTER", router.url).split()]
        done = subprocess.run(words, capture_output=True, text=True, timeout=200)
    keys = {path.name: _keys_of_file(path) for path in sorted(Path().glob("out.*"))}
    found = {"status": done.returncode, "keys": keys}
    if "--json" in words:
        document = json.loads(done.stdout)
        keys["standard output"] = sorted(set(_keys(document)))
        if command.startswith("check"):
            found["cost"] = round(document["cost"], 6)
    return found


def _keys_of_file(path):
    if path.suffix in (".json", ".geojson"):
        return sorted(set(_keys(json.loads(path.read_text()))))
    if path.suffix == ".csv":
        return next(csv.reader(path.read_text("utf-8-sig").splitlines()))
    if path.suffix == ".xlsx":
        book = openpyxl.load_workbook(path)
        return [f"{sheet.title}: {cell.value}" for sheet in book for cell in sheet[1]]
    return []


def _keys(value, path=""):
    """The path to every value of a JSON document, with its type."""
    yield f"{path}: {'number' if type(value) in (int, float) else type(value).__name__}"
    if isinstance(value, dict):
        for key, member in value.items():
            yield from _keys(member, f"{path}.{key}")
    elif isinstance(value, list):
        for member in value:
            yield from _keys(member, f"{path}[]")
