"""Writes a release's folder beside this file, which only that release itself may do:

PYTHONPATH=tests $(.venv/bin/python benches/release.py COMMIT) tests/release/record.py
"""

import json
import os
import shutil
import tempfile
from contextlib import chdir
from importlib.metadata import distribution
from pathlib import Path

import dant
import surface
from inputs import save, write_inputs
from releases import RELEASES


def installed_release():
    origin = json.loads(distribution("dant").read_text("direct_url.json") or "{}")
    commit = origin.get("vcs_info", {}).get("commit_id", "")[:7]
    if commit not in RELEASES or Path(dant.__file__).parent != distribution("dant").locate_file(
        "dant"
    ):
        raise SystemExit(f"this dant was not installed from {' or '.join(RELEASES)}")
    return RELEASES[commit]


def write_plans(release):
    stored = {"plans": {}}
    for name in release.instances:
        result = dant.solve(release.read(name), rounds=20, threads=1)
        for file in release.plan_files(name):
            dant.write(file, result)
        stored["plans"][name] = surface.facts(result)
        if name == "full":
            stored["timetables"] = surface.timetables(result)
    return stored


def write_checkpoints(release):
    states = {}
    for file in release.checkpoints:
        result = release.solve(file, pause=True)
        counters = {"steps": result.steps, "history": result.history}
        states[file] = {"plan": surface.facts(result), **counters}
    return states


def outcome(release, command):
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(release.folder, folder, dirs_exist_ok=True)
        os.environ["DANT_CACHE"] = str(Path(folder) / "cache")
        with chdir(folder):
            return surface.outcome(command)


def main():
    release = installed_release()
    shutil.rmtree(release.folder, ignore_errors=True)
    release.folder.mkdir()
    with chdir(release.folder):
        write_inputs(release.commit)
        stored = write_plans(release) | {"checkpoints": write_checkpoints(release)}
        interface = {
            "names": surface.names(),
            "arguments": surface.arguments(),
            "prices": surface.prices(),
            "attributes": surface.attributes(release),
            "flags": surface.flags(),
            "commands": {command: outcome(release, command) for command in release.commands},
        }
        for name, content in ("stored.json", stored), ("interface.json", interface):
            save(name, [json.dumps(content, indent=1)])


if __name__ == "__main__":
    main()
