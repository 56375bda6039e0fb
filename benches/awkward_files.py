"""An awkward day as the files that a user would bring. What a format cannot state is left out."""

import csv
import json
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import dant
import numpy as np

# The file of the instance, and the options of `dant.read` that complete it.
Files = tuple[Path, dict[str, Any]]
_MOST_BREAKS_IN_A_TABLE = 3


def as_sheets(day: dant.Instance, folder: Path) -> Files:
    assert day.coordinates is not None
    stops: dict[str, Iterable[Any]] = {
        "id": ["depot", *range(1, len(day.ids))],
        **dict(zip("xy", day.coordinates.T.tolist(), strict=True)),
        "demand": day.demands.tolist(),
        "service": day.service_times.tolist(),
    }
    if day.time_windows is not None:
        stops["from"], stops["until"] = day.time_windows[:, 0].T.tolist()
    for heading, values in ("setup", day.setup_times), ("prize", day.prizes):
        if values is not None:
            stops[heading] = values.tolist()
    rows = [dict(zip(stops, row, strict=True)) for row in zip(*stops.values(), strict=True)]
    options: dict[str, Any] = {"fleet": _save(folder / "fleet.csv", list(map(_row, day.fleet)))}
    if day.costs is None:
        options["rounding"] = day.rounding
    else:
        np.save(options.setdefault("costs", folder / "costs.npy"), day.costs)
    return _save(folder / "stops.csv", rows), options


def _row(vehicle: dant.VehicleType) -> dict[str, Any]:
    row = {
        "count": vehicle.count or "unlimited",
        "capacity": vehicle.capacity,
        "fixed cost": vehicle.fixed_cost,
        "distance cost": vehicle.distance_cost,
        "cost per hour": 60 * vehicle.duration_cost,
        "max duration": vehicle.max_duration if vehicle.max_duration < np.inf else "",
        "reload": "yes" if vehicle.reload_depots else "",
    }
    for number, (length, window) in enumerate(vehicle.breaks[:_MOST_BREAKS_IN_A_TABLE], 1):
        name = "break" if number == 1 else f"break {number}"
        row |= {name: length, f"{name} from": window[0], f"{name} until": window[1]}
    return row


def _save(path: Path, rows: list[dict[str, Any]]) -> Path:
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, rows[0])
        writer.writeheader()
        writer.writerows(rows)
    return path


def as_vroom(day: dant.Instance, folder: Path) -> Files:
    """Its values are whole numbers, so very small ones become zeros."""
    assert day.coordinates is not None
    places, rows = np.unique(day.coordinates, axis=0, return_inverse=True)
    legs = np.linalg.norm(places[:, None] - places, axis=2)
    if day.costs is not None:
        legs, rows = day.costs, np.arange(len(day.ids))

    def stop(node: int) -> dict[str, Any]:
        fields = {"id": node, "location_index": rows[node], "service": day.service_times[node]}
        fields |= {} if day.setup_times is None else {"setup": day.setup_times[node]}
        return fields | (
            {} if day.time_windows is None else {"time_windows": day.time_windows[node]}
        )

    def vehicle(number: int, kind: dant.VehicleType) -> dict[str, Any]:
        breaks = [
            {"id": at, "service": length, "time_windows": [window]}
            for at, (length, window) in enumerate(kind.breaks)
        ]
        ends = dict.fromkeys(["start_index", "end_index"], rows[0])
        costs = {"fixed": kind.fixed_cost, "per_hour": 3600 * kind.distance_cost}
        return {"id": number, **ends, "capacity": [kind.capacity], "costs": costs, "breaks": breaks}

    paired = {node for shipment in day.shipments for node in shipment[:2]}
    singles = (node for node in range(1, len(day.ids)) if node not in paired)
    fleet = (kind for kind in day.fleet for _ in range(kind.count or 20))
    problem = {
        "vehicles": [vehicle(number, kind) for number, kind in enumerate(fleet)],
        "jobs": [stop(node) | {"delivery": [day.demands[node]]} for node in singles],
        "shipments": [
            {"pickup": stop(pickup), "delivery": stop(delivery), "amount": [amount]}
            for pickup, delivery, amount in day.shipments
        ],
        "matrices": {"car": {"durations": legs}},
    }
    path = folder / "day.json"
    path.write_text(json.dumps(_whole(problem)))
    return path, {}


def _whole(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _whole(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_whole, value))
    return np.minimum(np.round(value), 1e15).astype(int).tolist()


WRITERS: dict[str, Callable[[dant.Instance, Path], Files]] = {
    "sheets": as_sheets,
    "VROOM": as_vroom,
}
