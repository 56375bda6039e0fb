"""What the service accepts. Each limit is an option of `dant serve`; see docs/service.md."""

from dataclasses import dataclass

MEGABYTE = 1 << 20
# The default limit of `t` on a machine with fewer cores. Clients commonly send 4.
USUAL_THREADS = 8
# How long a worker may take beyond the search, to read the problem and to write the answer.
GRACE_SECONDS = 10.0
# The same with --roads, where it also asks routers for travel times and geometry.
GRACE_SECONDS_ON_ROADS = 120.0


@dataclass(frozen=True)
class Limits:
    # Megabytes of a body, both as it is sent and inflated.
    size: float = 1.0
    nesting: int = 32
    # Jobs, and two for each shipment.
    locations: int = 1000
    vehicles: int = 200
    seconds: float = 300.0
    threads: int = USUAL_THREADS
    # Requests that wait for a worker.
    queue: int = 100
    # Megabytes of each worker.
    memory: int = 2048
