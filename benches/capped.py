"""Solves in processes of their own, under a cap on time and memory, and timed from outside."""

import os
import pickle
import resource
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

# A run that goes beyond these is ended by force, so that it harms nothing else.
KILLED_AFTER_SECONDS, _ADDRESS_SPACE = 60, 4 << 30
# The limit of `solve` counts from the call, so the program says when that was.
_PROGRAM = """
import pickle, signal, time, dant
day, options = pickle.load(open("call.pickle", "rb"))
instance, solve, write = dant.Instance(**day), dant.solve, dant.write
open("called", "w").write(str(time.monotonic()))
signal.signal(signal.SIGTERM, signal.default_int_handler)
try:
    result = solve(instance, partial=True, **options)
except dant.Interrupted as interrupt:
    result = interrupt.result
write("plan.json", result)
"""


class Ending(NamedTuple):
    status: int
    said: str
    # Seconds from the time limit, or from the signal, to the end of the process.
    late: float
    mib: float


def python_call(folder: Path, day: Mapping[str, Any], options: Mapping[str, Any]) -> list[str]:
    """Python's arguments for solving `dant.Instance(**day)` into plan.json."""
    (folder / "call.pickle").write_bytes(pickle.dumps((day, options)))
    return ["-c", _PROGRAM]


def command(path: Path, options: Mapping[str, Any]) -> list[str]:
    """Python's arguments for `dant solve`."""
    flags = (f"--{name.replace('_', '-')}={value}" for name, value in options.items())
    return ["-m", "dant", "solve", str(path), *flags]


def run_capped(arguments: list[str], folder: Path, due: float, number: int = 0) -> Ending:
    """The run should end after `due` seconds. It then gets the signal of this `number`, if any."""
    started, called = time.monotonic(), folder / "called"
    called.unlink(missing_ok=True)

    def deadline() -> float:
        return (float(called.read_text()) if called.exists() else started) + due

    with (folder / "said").open("w+") as said:
        process = subprocess.Popen(
            [sys.executable, *arguments], cwd=folder, stdout=said, stderr=said
        )
        resource.prlimit(process.pid, resource.RLIMIT_AS, (_ADDRESS_SPACE, _ADDRESS_SPACE))
        watchdog = threading.Timer(KILLED_AFTER_SECONDS, os.kill, [process.pid, signal.SIGKILL])
        watchdog.start()
        signalled = None
        if number:
            _wait_for_handlers(process.pid)
            time.sleep(max(0.0, deadline() - time.monotonic()))
            signalled = time.monotonic()
            os.kill(process.pid, number)
        _, status, usage = os.wait4(process.pid, 0)
        late = time.monotonic() - (signalled or deadline())
        process.returncode = os.waitstatus_to_exitcode(status)
        watchdog.cancel()
        said.seek(0)
        return Ending(process.returncode, said.read(), late, usage.ru_maxrss / 1024)


def _wait_for_handlers(pid: int) -> None:
    """Until the interpreter has started, a signal would not reach dant."""
    while True:
        lines = Path(f"/proc/{pid}/status").read_text().splitlines()
        status = dict(line.split(":", 1) for line in lines)
        if int(status["SigCgt"], 16) >> (signal.SIGTERM - 1) & 1 or "zombie" in status["State"]:
            return
        time.sleep(0.005)
