"""Follows the goods of a simulated day: who has them, and how full each vehicle really is."""

import math
from itertools import pairwise

import numpy as np
from written_plan import DONE, FAILED, NEXT, PASSED, PLANNED


def has_goods(world, id_):
    """Whether the stop is tied to the trip that sets out for it. A shipment is at its pickup."""
    if id_ in world.shipments or id_ in world.delivery_of:
        return False
    return bool(np.any(world.of("demands", id_)) or world.of("release_times", id_))


def on_board(world, past):
    """The stops that wait for what this vehicle has taken on."""
    done = {call.id for call in past.calls if call.state == DONE}
    loaded = {id_ for ids in past.loadings for id_ in ids if has_goods(world, id_)}
    return (loaded | {world.delivery_of[id_] for id_ in done & world.delivery_of.keys()}) - done


def faults_of_owners(world, sheet, pasts, routes, plan):
    failed = {call.id for past in pasts.values() for call in past.calls if call.state == FAILED}
    owners = {id_: vehicle for vehicle, past in pasts.items() for id_ in on_board(world, past)}
    for vehicle, route in routes.items():
        for call in route.calls:
            if call.is_to_come and owners.get(call.id, vehicle) != vehicle:
                yield "goods", f"{vehicle} serves {call.id}, whose goods are on {owners[call.id]}"
    next_stops = {c.id: k for k, route in routes.items() for c in route.calls if c.state == NEXT}
    for id_ in sorted(owners.keys() & set(sheet.ids) - failed):
        if (next_stops | plan["on_board"]).get(id_) != owners[id_]:
            yield "goods", f"those of {id_} are on {owners[id_]}, which the plan does not say"
        if pasts[owners[id_]].is_broken and id_ not in plan["stranded"]:
            yield "stranded", f"{id_} is not listed"
    for id_ in plan.get("stranded", ()):
        if id_ not in owners or not pasts[owners[id_]].is_broken:
            yield "stranded", f"{id_} is listed, but is on no vehicle out of service"


def faults_of_loads(world, van, route, past, tolerance):
    """Goods that nobody will take may be left at a reload, so a plan may then state more."""
    trips = [(route.departure, route.load, [])]
    for call in route.calls:
        if world.is_depot(call.id) and call.state != PASSED:
            trips.append((call.departure, call.load, []))
        else:
            trips[-1][2].append(call)
    served = {call.id for call in route.calls if call.serves}
    goods, shipments, is_exact = set(), {}, True
    for number, (departure, stated, calls) in enumerate(trips):
        has_begun = number < len(past.loadings)
        is_exact &= goods <= served and shipments.keys() <= served
        goods &= served
        shipments = {id_: amount for id_, amount in shipments.items() if id_ in served}
        new = {call.id for call in calls if call.serves} - goods
        goods |= past.loadings[number] if has_begun else new
        collected = world.nothing
        if world.day.deliveries_first:
            yield from _faults_of_order(world, calls)
        for call in [None, *calls]:
            if call and call.is_to_come:
                yield from _faults_of_stop(world, call.id, goods, shipments, departure + tolerance)
            if call and call.serves:
                goods.discard(call.id)
                shipments.pop(call.id, None)
                collected = collected + world.of("collections", call.id)
                if delivery := world.delivery_of.get(call.id):
                    shipments[delivery] = world.shipments[delivery][1]
            load = collected + sum(world.of("demands", id_) for id_ in goods)
            load = load + sum(shipments.values())
            where, said = (
                (call.place, call.load) if call else (f"the start of trip {number}", stated)
            )
            excess = np.subtract(said, load)
            if excess.min() < -tolerance or excess.max() > (tolerance if is_exact else math.inf):
                yield "load", f"after {where} it carries {load}, and the plan says {said}"
            is_planned = call.is_to_come if call else not has_begun
            if is_planned and np.any(load > np.add(van.capacity, tolerance)):
                yield "capacity", f"after {where} it carries {load} of {van.capacity}"
        # Goods that a later trip delivers stay on board.
        is_exact &= goods <= served


def faults_of_break_loads(world, routes, now, warnings, tolerance):
    """Of the breaks that the plan was free to place. A warning may excuse a vehicle."""
    for vehicle, route in routes.items():
        fixed = [call for call in route.calls if call.state != PLANNED]
        free = max([now, *(call.start for call in fixed)])
        is_excused = any(f"vehicle {vehicle} cannot unload" in warning for warning in warnings)
        limits = () if route.ending else world.vans[route.type].max_break_loads
        for (start, _), most in zip(route.breaks, limits, strict=False):
            if most is None or start <= free + tolerance:
                continue
            most = np.maximum(most, fixed[-1].load if fixed else route.load) if is_excused else most
            # A stop that takes no time may come before or after a break that starts with it.
            first, last = (
                sum(call.start < start + margin for call in route.calls)
                for margin in (-tolerance, tolerance)
            )
            loads = [route.load, *(call.load for call in route.calls)][first : last + 1]
            if all(np.any(np.subtract(load, most) > tolerance) for load in loads):
                yield "break load", f"vehicle {vehicle} carries {loads[0]} at {start}, above {most}"


def _faults_of_order(world, calls):
    """No trip starts with a collection, and no delivery comes straight after one."""

    def has(column, call):
        return call.serves and np.any(world.of(column, call.id))

    if calls and calls[0].state == PLANNED and has("collections", calls[0]):
        yield "order", f"a trip starts with the collection {calls[0].id}"
    for first, second in pairwise(calls):
        if second.state == PLANNED and has("collections", first) and has("demands", second):
            yield "order", f"{second.id} is delivered after the collection {first.id}"


def _faults_of_stop(world, id_, goods, shipments, departure):
    if np.any(world.of("demands", id_)) and id_ not in goods:
        yield "goods", f"those of {id_} are not on board"
    if id_ in world.shipments and id_ not in shipments:
        yield "goods", f"the shipment for {id_} is not on board"
    if world.of("release_times", id_) > departure:
        yield "goods", f"those of {id_} are released after its trip leaves"
