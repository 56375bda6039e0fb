"""How long `dant.read` takes for a planner's CSV file, against the number of stops."""

import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from document import publish_table

_STOPS = 100_000, 1_000_000
_REPEATS = 3
_HEADER = "Order,Customer,Address,Latitude,Longitude,Weight (kg),Service (min),From,Until"
# A process of its own for each run, so that loading the reader counts.
_READ = """
import resource, sys, time
started = time.perf_counter()
import dant
dant.read(sys.argv[1], capacity=1000, strict=True)
print(time.perf_counter() - started, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024)
"""


def write_orders(path: Path, stops: int) -> None:
    random = np.random.default_rng(1)
    columns = zip(
        random.uniform((51, 4), (53, 7), (stops, 2)).tolist(),
        random.uniform(1, 90, stops).tolist(),
        random.integers((3, 7, 0), (20, 15, 4), (stops, 3)).tolist(),
        strict=True,
    )
    with path.open("w") as file:
        file.write(f"{_HEADER}\ndepot,Warehouse,,52,5.5,,,06:00,20:00\n")
        for order, ((north, east), weight, (service, hour, quarter)) in enumerate(columns, 1):
            window = ",".join(f"{hours:02}:{15 * quarter:02}" for hours in (hour, hour + 3))
            who = f"A{order:07},Shop {order},Street {order % 9973} {order % 97}"
            file.write(f"{who},{north:.6f},{east:.6f},{weight:.1f},{service},{window}\n")


def main() -> None:
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for stops in _STOPS:
            write_orders(path := Path(folder, "orders.csv"), stops)
            command = [sys.executable, "-c", _READ, str(path)]
            runs = [subprocess.check_output(command).split() for _ in range(_REPEATS)]
            seconds, memory = (
                statistics.median(map(float, column)) for column in zip(*runs, strict=True)
            )
            rows.append([f"{stops:,}", f"{seconds:.2f}", f"{memory:,.0f}"])
    publish_table("reading", ["stops", "seconds", "peak MiB"], rows)


if __name__ == "__main__":
    main()
