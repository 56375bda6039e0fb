"""Start-up time and memory against the number of customers, on generated instances."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from document import publish_table

# Customers and the time limit. A limit of 0 returns the first plan.
_RUNS = (10_000, 0), (100_000, 0), (1_000_000, 0), (1_000_000, 60)


def main() -> None:
    dant = [sys.executable, "-m", "dant"]
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for customers, limit in _RUNS:
            instance, plan = f"{folder}/{customers}.vrp", f"{folder}/plan.sol"
            if not os.path.exists(instance):
                subprocess.run(
                    [*dant, "generate", "--customers", str(customers), "-o", instance], check=True
                )
            command = [*dant, "solve", instance, "--threads", "2", "--time-limit", str(limit), "-q"]
            started = time.monotonic()
            _, _, usage = os.wait4(subprocess.Popen([*command, "-o", plan]).pid, 0)
            seconds = time.monotonic() - started
            cost = float(Path(plan).read_text().rpartition("Cost ")[2])
            memory = f"{usage.ru_maxrss / 1024:,.0f}"
            rows.append(
                [f"{customers:,}", limit or "first plan", f"{seconds:.2f}", memory, f"{cost:,.0f}"]
            )
    publish_table("scale", ["customers", "time limit, s", "wall time, s", "peak MiB", "cost"], rows)


if __name__ == "__main__":
    main()
