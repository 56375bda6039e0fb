"""The manual's examples run as written, only for less time."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import dant
import pytest
from dant.cli.app import app
from typer.main import get_command

ROOT = Path(__file__).parent.parent
PAGES = {page.name: page for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]}


def blocks(page, language):
    return re.findall(f"```{language}\n(.*?)```", page.read_text(), re.DOTALL)


def commands(page):
    lines = (shlex.split(line, comments=True) for b in blocks(page, "sh") for line in b.split("\n"))
    return [words for words in lines if words and words[0] in ("dant", "mpiexec")]


@pytest.mark.parametrize("name", [n for n, p in PAGES.items() if commands(p) + blocks(p, "python")])
def test_examples_run(name):
    shutil.copytree(ROOT / "examples", "examples")
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    runs = [words + ["--rounds", "2"] * ("solve" in words) for words in commands(PAGES[name])]
    runs.append([sys.executable, "-c", "\n".join(blocks(PAGES[name], "python"))])
    for words in runs:
        done = subprocess.run(
            words, capture_output=True, text=True, env=os.environ | {"PATH": path}
        )
        assert done.returncode == 0, (words, done.stderr)


@pytest.mark.parametrize("name", PAGES)
def test_links_lead_somewhere(name):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", PAGES[name].read_text()):
        file = PAGES[name].parent / (target or name)
        assert file.exists(), target
        if anchor:
            assert f"# {anchor.replace('-', ' ')}\n" in file.read_text().lower(), anchor


def test_every_option_and_public_name_is_in_the_manual():
    manual = "".join(page.read_text() for page in PAGES.values())
    parameters = [p for command in get_command(app).commands.values() for p in command.params]
    options = [name for parameter in parameters for name in parameter.opts if name[0] == "-"]
    assert [name for name in [*options, *dant.__all__] if name not in manual] == []
