"""The time and memory that an extract's addresses take, each measured in a fresh process."""

import csv
import os
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from statistics import median
from typing import NamedTuple

# A process inherits its parent's peak memory, so a small one starts the one that is measured.
_STOPWATCH = """
import resource, subprocess, sys, time
started = time.monotonic()
status = subprocess.run([sys.executable, *sys.argv[1:]]).returncode
print(time.monotonic() - started, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024)
sys.exit(status)
"""
_LOOKUP = """
import csv, sys, time
from dant.addresses.lookup import Lookup
texts = [row["address"] for row in csv.DictReader(open(sys.argv[2], encoding="utf-8", newline=""))]
started = time.monotonic()
Lookup(sys.argv[1], None).find(texts)
print(time.monotonic() - started)
"""
_REPEATS = 3


class Costs(NamedTuple):
    index_seconds: float
    index_peak_mib: float
    index_disk_mib: float
    # With the index built: the medians of several runs.
    lookup_seconds: float
    command_seconds: float
    command_peak_mib: float


def measure(extract: Path, texts: Sequence[str], cache: Path) -> Costs:
    """`cache` is a folder that does not exist yet. It is left with the index."""
    with tempfile.TemporaryDirectory() as scratch:
        one, sheet, located = (Path(scratch, f"{name}.csv") for name in ("one", "all", "located"))
        _write_sheet(one, texts[:1])
        _write_sheet(sheet, texts)
        index_seconds, _, index_peak = _run(cache, "-c", _LOOKUP, extract, one)
        disk = sum(file.stat().st_size for file in cache.rglob("*") if file.is_file()) / 2**20
        lookups = [_run(cache, "-c", _LOOKUP, extract, sheet)[0] for _ in range(_REPEATS)]
        locate = "-m", "dant", "locate", sheet, "--addresses", extract, "-o", located
        seconds, peaks = zip(*(_run(cache, *locate) for _ in range(_REPEATS)), strict=True)
    return Costs(index_seconds, index_peak, disk, median(lookups), median(seconds), median(peaks))


def _write_sheet(path: Path, texts: Sequence[str]) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([("id", "address"), *enumerate(texts, 1)])


def _run(cache: Path, *arguments: object) -> list[float]:
    """The seconds that `_LOOKUP` printed, if it ran, and then the process's seconds and MiB."""
    command = [sys.executable, "-S", "-c", _STOPWATCH, *map(str, arguments)]
    environment = os.environ | {"DANT_CACHE": str(cache)}
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    # `dant locate` ends with 1 if some address is not found.
    if done.returncode not in (0, 1) or "Traceback" in done.stderr:
        raise SystemExit(done.stderr)
    return [float(word) for word in done.stdout.split()[-3 if _LOOKUP in arguments else -2 :]]
