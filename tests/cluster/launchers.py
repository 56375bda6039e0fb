"""Starting ranks, and finding them again."""

import os
import shutil
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest

MPIEXEC = str(Path(sys.executable).with_name("mpiexec"))
OPEN_MPI = shutil.which("mpiexec.openmpi")
needs_mpich = pytest.mark.skipif(not Path(MPIEXEC).exists(), reason="the mpich extra is missing")
needs_open_mpi = pytest.mark.system(found=OPEN_MPI, reason="Debian's Open MPI is not installed")
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="it needs /proc")
OPEN_MPI_FLAGS = ["--allow-run-as-root", "--oversubscribe", "--mca", "btl", "self,vader"]
QUICK = "--rounds", 3, "--sub-iterations", 5, "--threads", 1


def mpich(ranks):
    return [MPIEXEC, "-n", str(ranks)]


def open_mpi(ranks):
    """Points mpi4py past the MPICH of this environment."""
    return [OPEN_MPI, *OPEN_MPI_FLAGS, "-x", "MPI4PY_LIBMPI=libmpi.so.40", "-n", str(ranks)]


both_launchers = pytest.mark.parametrize(
    "launcher",
    [pytest.param(mpich, marks=needs_mpich), pytest.param(open_mpi, marks=needs_open_mpi)],
)


def script(ranks, name, status=0):
    """Runs a function of on_ranks.py on real ranks, and returns their output."""
    command = [*mpich(ranks), sys.executable, str(Path(__file__).with_name("on_ranks.py")), name]
    root = Path(__file__).parents[2]
    environment = os.environ | {"PYTHONPATH": f"{root / 'tests'}{os.pathsep}{root / 'benches'}"}
    done = subprocess.run(command, capture_output=True, text=True, timeout=280, env=environment)
    assert done.returncode == status, done.stderr
    return done.stdout.strip()


def ranks_running(variable=""):
    """The processes that solve in this test's scratch folder, and have this `NAME=value`."""
    found = []
    for process in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):
            words = (process / "cmdline").read_bytes().split(b"\0")
            if (
                b"python" in os.path.basename(words[0])
                and b"solve" in words
                and (process / "cwd").samefile(".")
                and variable.encode() in (process / "environ").read_bytes().split(b"\0")
            ):
                found.append(int(process.name))
    return sorted(found)


def read_until(stream, words):
    lines = []
    while not lines or words not in lines[-1]:
        lines.append(stream.readline())
        assert lines[-1], "".join(lines)
    return lines[-1]
