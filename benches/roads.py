"""Seconds from an extract and a CSV file to a page, with an empty cache and with a full one.

It needs the extra `roads`.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from building_deliveries import write_day


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("extract", type=Path)
    parser.add_argument("--stops", type=int, default=2000)
    parser.add_argument("--time-limit", default="10")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        day, page, cache = (Path(scratch, name) for name in ("day.csv", "plan.html", "cache"))
        write_day(options.extract, options.stops, day)
        command = [sys.executable, "-m", "dant", "solve", str(day), "--capacity", "600"]
        command += ["--max-duration", "8:00", "--roads", str(options.extract), "-o", str(page)]
        print("| run | seconds | peak MiB | page, MiB | cache, MiB |\n|---|---|---|---|---|")
        for run in "first", "second":
            started = time.monotonic()
            process = subprocess.Popen(
                [*command, "--time-limit", options.time_limit],
                env=os.environ | {"DANT_CACHE": str(cache)},
                stdout=sys.stderr,
            )
            _, status, usage = os.wait4(process.pid, 0)
            seconds = time.monotonic() - started
            if status:
                sys.exit(f"the {run} run failed")
            kept = sum(file.stat().st_size for file in cache.rglob("*"))
            sizes = f"{page.stat().st_size / 2**20:.1f} | {kept >> 20}"
            print(f"| {run} | {seconds:.1f} | {usage.ru_maxrss >> 10} | {sizes} |", flush=True)


if __name__ == "__main__":
    main()
