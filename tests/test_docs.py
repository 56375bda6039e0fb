"""The manual's examples run as written, only for less time."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import dant
import pytest
from commands import ROADS_PYTHON, needs_osrm, run
from dant.cli.app import app
from local_server import LocalServer
from typer.main import get_command

ROOT = Path(__file__).parent.parent
EXTRACT = "liechtenstein-latest.osm.pbf"
DEFAULT_SERVER = "http://127.0.0.1:3000"
PAGES = {page.name: page for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]}


def blocks(page, language):
    return re.findall(f"```{language}\n(.*?)```", page.read_text(), re.DOTALL)


def exit_statuses(page):
    """By command, the status that a comment on its line announces."""
    found = re.findall(r"^(dant .*?) +# exit status (\d)$", page.read_text(), re.MULTILINE)
    return {tuple(shlex.split(command)): int(status) for command, status in found}


def commands(page):
    lines = (shlex.split(line, comments=True) for b in blocks(page, "sh") for line in b.split("\n"))
    return [words for words in lines if words and is_run(words)]


def is_run(words):
    calls_the_service = words[0] == "curl" and any(w.startswith(DEFAULT_SERVER) for w in words)
    return words[0] in ("dant", "mpiexec") or (calls_the_service and shutil.which("curl"))


@pytest.mark.parametrize("name", [n for n, p in PAGES.items() if commands(p) + blocks(p, "python")])
def test_examples_run(name, router):
    shutil.copytree(ROOT / "examples", "examples")
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    runs, statuses = commands(PAGES[name]), exit_statuses(PAGES[name])
    runs.append([sys.executable, "-c", "\n".join(blocks(PAGES[name], "python"))])
    environment = os.environ | {"PATH": path, "OSRM": router.url}
    with ExitStack() as servers:
        # A page's server gets a free port, to which its later examples are sent instead.
        served = None
        for words in (command for command in runs if EXTRACT not in command):
            status = statuses.get(tuple(words), 0)
            words = [router.url if word == "$OSRM" else word for word in words]
            if words[:2] == ["dant", "serve"]:
                served = servers.enter_context(LocalServer(*words[2:], "--port", 0)).url
                continue
            assert served or DEFAULT_SERVER not in " ".join(words)
            words = [word.replace(DEFAULT_SERVER, str(served)) for word in words]
            words += ["--rounds", "2"] * ("solve" in words)
            done = subprocess.run(words, capture_output=True, text=True, env=environment)
            assert done.returncode == status, (words, done.stderr)


@needs_osrm
def test_examples_on_an_extract_run_without_a_doubt(instances):
    shutil.copytree(ROOT / "examples", "examples")
    Path(EXTRACT).symlink_to(instances / "roads" / "liechtenstein.osm.pbf")
    runs = [words for page in PAGES.values() for words in commands(page) if EXTRACT in words]
    assert runs
    for words in runs:
        if words[1] == "serve":
            with LocalServer(*words[2:], "--port", 0, dant=[ROADS_PYTHON, "-m", "dant"]) as server:
                assert server.get("/health").status == 200
            continue
        run(*words[1:], "--strict", *["--rounds", 2] * ("solve" in words), python=ROADS_PYTHON)


@pytest.mark.parametrize("name", PAGES)
def test_links_lead_somewhere(name):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", PAGES[name].read_text()):
        file = PAGES[name].parent / (target or name)
        assert file.exists(), target
        if anchor:
            headings = file.read_text().lower().replace("'", "")
            assert f"# {anchor.replace('-', ' ')}\n" in headings, anchor


def test_every_option_and_public_name_is_in_the_manual():
    manual = "".join(page.read_text() for page in PAGES.values())
    parameters = [p for command in get_command(app).commands.values() for p in command.params]
    options = [name for parameter in parameters for name in parameter.opts if name[0] == "-"]
    assert [name for name in [*options, *dant.__all__] if name not in manual] == []
