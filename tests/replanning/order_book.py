"""All orders that a simulated day may bring, and the sheet that holds some of them at a time."""

import math
import random
import warnings
from dataclasses import dataclass, replace

import dant
import numpy as np
from days import break_loads, random_day

_MATRICES = "costs", "times", "distances"
_COLUMNS = (
    *("ids", "coordinates", "demands", "collections", "service_times", "setup_times", "places"),
    *("release_times", "skills", "allowed_types", "optional", "prizes", "priorities"),
    *("lateness_costs", "max_lateness", "time_windows", "preferred_types", "preference_costs"),
)
_SETTINGS = "depots", "deliveries_first", "open_routes", "margin", "max_vehicles", "load_names"
_RELATIONS = (
    *("fleet", "profiles", "service_profiles", "traffic", "shipments", "groups", "max_ride_times"),
)
# Orders that are not on the morning's sheet.
_LATER_ORDERS = 6
# A roomy day is this many times as long as others.
_ROOMY = 3


@dataclass(frozen=True)
class OrderBook:
    # Those of `dant.Instance`, for all orders, with the windows and the traffic in force.
    arguments: dict
    # The customers on the sheet, in its order, and those that have not been on it yet.
    listed: tuple
    to_come: tuple
    # How many of the vehicle types are still in the fleet.
    types: int

    def changed(self, **arguments):
        return replace(self, arguments=self.arguments | arguments)

    def order_of(self, stop):
        """The stops that come and go with this one: its shipment or its group."""
        pairs = [shipment[:2] for shipment in self.arguments["shipments"]]
        orders = [*pairs, *self.arguments["groups"]]
        return next((tuple(order) for order in orders if stop in order), (stop,))

    def world(self):
        """An instance with every order, be it past, cancelled or still to come."""
        return _instance(self.arguments)

    def sheet(self):
        given = self.arguments
        nodes = [*range(given["depots"]), *self.listed]
        index = {node: at for at, node in enumerate(nodes)}

        def part(matrix):
            return matrix[np.ix_(nodes, nodes)] if np.ndim(matrix) else matrix

        def rows(column):
            return None if column is None else [column[node] for node in nodes]

        shipments = [at for at, (pickup, *_) in enumerate(given["shipments"]) if pickup in index]
        rides = given["max_ride_times"]
        relations = {
            "fleet": given["fleet"][: self.types],
            "profiles": {
                name: {key: part(matrix) for key, matrix in matrices.items()}
                for name, matrices in given["profiles"].items()
            },
            "service_profiles": {
                name: {key: rows(column) for key, column in columns.items()}
                for name, columns in given["service_profiles"].items()
            },
            "traffic": [(start, part(pace)) for start, pace in given["traffic"]] or None,
            "shipments": [(index[a], index[b], n) for a, b, n in given["shipments"] if a in index],
            "max_ride_times": None if rides is None else [rides[at] for at in shipments] or None,
            "groups": [[index[n] for n in group] for group in given["groups"] if group[0] in index],
        }
        matrices = {name: part(given[name]) for name in _MATRICES}
        columns = {name: rows(given[name]) for name in _COLUMNS}
        fleet = set(range(self.types))
        if usual := columns["preferred_types"]:
            columns["preferred_types"] = [of_stop and of_stop & fleet for of_stop in usual]
        return _instance(given | matrices | columns | relations)


def morning_book(seed, crew_share=0):
    draw = random.Random(f"book {seed}")
    customers = draw.randint(8, 30)
    shares = {"clock_share": draw.choice([0.3, 0.5, 0.8]), "crew_share": crew_share}
    day = random_day(seed, customers + _LATER_ORDERS, **shares)
    names = {*_MATRICES, *_COLUMNS, *_SETTINGS, *_RELATIONS}
    given = {name: getattr(day, name) for name in names}
    given["ids"] = [f"{'D' if node < day.depots else 'S'}{node}" for node in day.ids]
    given["fleet"] = [replace(van, name=f"kind {'AB'[at]}") for at, van in enumerate(day.fleet)]
    if day.time_windows is not None:
        given["time_windows"] = day.time_windows.reshape(len(day.ids), -1, 2).tolist()
    if day.max_ride_times is not None:
        given["max_ride_times"] = [t if math.isfinite(t) else None for t in day.max_ride_times]
    if draw.random() < 0.4:
        given |= _in_the_plane(given, draw)
    if draw.random() < 0.5:
        given |= _roomy(given, draw)
    stops = draw.sample(range(day.depots, len(day.ids)), day.customers)
    book = OrderBook(given, (), (), len(day.fleet))
    early = {member for stop in stops[:customers] for member in book.order_of(stop)}
    to_come = tuple(stop for stop in stops if stop not in early)
    return replace(book, listed=tuple(sorted(early)), to_come=to_come)


def _instance(arguments):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", dant.InputWarning)
        return dant.Instance(**arguments)


def _in_the_plane(given, draw):
    """Straight lines in place of all matrices, so that a leg from any position is known."""
    return dict.fromkeys(_MATRICES) | {
        "coordinates": [(draw.randint(0, 99) / 8, draw.randint(0, 99) / 8) for _ in given["ids"]],
        "profiles": {},
        "fleet": [replace(van, profile="") for van in given["fleet"]],
        "traffic": [(start, 1.5 if np.ndim(pace) else pace) for start, pace in given["traffic"]],
    }


def _roomy(given, draw):
    """A few vehicles on long routes, with reloads, breaks and rests."""

    def vehicle(van):
        roomy = replace(
            van,
            max_break_loads=(),
            count=draw.randint(1, 3),
            capacity=(2 * np.array(van.capacity)).tolist(),
            shift=(van.shift[0], _ROOMY * van.shift[1]),
            max_duration=4 * van.max_duration,
            max_driving=4 * van.max_driving,
            max_distance=4 * van.max_distance,
            max_stops=van.max_stops and 4 * van.max_stops,
            breaks=draw.choice([[], [(6, (30, 60))], [(3, (20, 30), (45, 55)), (8, (80, 120))]]),
            rest=draw.choice([None, (draw.randint(12, 40), draw.choice([4, 6, 9]))]),
            reload_depots=[draw.randrange(given["depots"])],
            max_reloads=draw.choice([None, None, 2]),
            reload_time=draw.choice([0, 3, 6]),
        )
        if not van.max_break_loads:
            return roomy
        loads = break_loads(roomy.breaks, len(given["load_names"]), draw)
        return replace(roomy, max_break_loads=loads)

    changes = {
        "fleet": list(map(vehicle, given["fleet"])),
        "traffic": [(_ROOMY * start, pace) for start, pace in given["traffic"]],
        "max_vehicles": given["max_vehicles"] and given["max_vehicles"] + 1,
    }
    if given["time_windows"]:
        changes["time_windows"] = [
            [(2 * opens, _ROOMY * closes + 20) for opens, closes in windows]
            for windows in given["time_windows"]
        ]
    return changes
