"""`dant serve`: its options, and the extra that it needs."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from importlib.util import find_spec
from typing import Annotated, Any

import typer

from dant import InputError, _core
from dant.service.limits import USUAL_THREADS, Limits

_EXTRA = "psutil", "starlette", "uvicorn"
_MOST_WORKERS = 1024
_HIGHEST_LIMIT = 10**9


def _limit(metavar: str, help_: str) -> Any:
    return typer.Option(help=help_, metavar=metavar, rich_help_panel="Limits")


@dataclass(frozen=True)
class LimitOptions:
    max_size: Annotated[float, _limit("MB", "Of a request's body.")] = Limits.size
    max_nesting: Annotated[int, _limit("N", "Of the JSON's arrays and objects.")] = Limits.nesting
    max_locations: Annotated[int, _limit("N", "Jobs, and two for each shipment.")] = (
        Limits.locations
    )
    max_vehicles: Annotated[int, _limit("N", "In a request.")] = Limits.vehicles
    max_seconds: Annotated[float, _limit("S", "Of a search: the option l.")] = Limits.seconds
    max_threads: Annotated[
        int | None,
        _limit(
            "N", f"Of a search: the option t. By default {USUAL_THREADS}, or all cores if more."
        ),
    ] = None
    max_queue: Annotated[int, _limit("N", "Requests that wait for a worker.")] = Limits.queue
    max_memory: Annotated[int, _limit("MB", "Of each worker.")] = Limits.memory


def serve(
    host: str, port: int, roads: Sequence[str], workers: int | None, options: LimitOptions
) -> None:
    cores = _core.available_threads()
    workers = cores if workers is None else workers
    limits = Limits(
        size=options.max_size,
        nesting=options.max_nesting,
        locations=options.max_locations,
        vehicles=options.max_vehicles,
        seconds=options.max_seconds,
        threads=max(USUAL_THREADS, cores) if options.max_threads is None else options.max_threads,
        queue=options.max_queue,
        memory=options.max_memory,
    )
    _require_sense(port, workers, limits)
    if not all(map(find_spec, _EXTRA)):
        raise InputError(
            "dant serve needs dant's extra 'serve'. In dant's folder, run: pip install '.[serve]'."
            " A wheel's path can stand in place of the dot, and a git URL goes as"
            " 'dant[serve] @ git+URL'."
        )
    from dant.service.server import run

    threads = min(max(1, cores // workers), limits.threads)
    run(host, port, roads, workers=workers, threads=threads, limits=limits)


def _require_sense(port: int, workers: int, limits: Limits) -> None:
    if not 0 <= port <= 65535:
        raise InputError(f"--port must be from 0 to 65535, not {port}")
    if not 1 <= workers <= _MOST_WORKERS:
        raise InputError(f"--workers must be from 1 to {_MOST_WORKERS:,}, not {workers}")
    if limits.queue < 0:
        raise InputError(f"--max-queue must be 0 or more, not {limits.queue}")
    for name, value in asdict(limits).items():
        if name != "queue" and not 0 < value <= _HIGHEST_LIMIT:
            raise InputError(
                f"--max-{name} must be above 0 and at most {_HIGHEST_LIMIT:,}, not {value}"
            )
