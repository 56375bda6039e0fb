"""A problem in VROOM's format as it was read up to checkpoint format 3, whose digests are of that
instance: with matrices between nodes, breaks as listed, and every cost at the rounded pace."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any

from dant.formats.vroom.breaks import break_terms
from dant.formats.vroom.legs import HOUR, cost_of_a_second, leg_costs
from dant.formats.vroom.schema import Vehicle
from dant.model.instance import Instance


def earlier_instance(
    vehicles: Sequence[Vehicle], speed: float, priced_profiles: Collection[str], instance: Instance
) -> Instance:
    """The instance as it was read then. `speed` is in km/h on straight lines, and the
    `priced_profiles` have a matrix of costs."""
    usual = {"costs": instance.costs, "times": instance.times, "distances": instance.distances}
    profiles: dict[str, dict[str, Any]] = {"": usual}
    profiles |= {name: dict(matrices) for name, matrices in instance.profiles.items()}
    fleet = []
    for vehicle, vehicle_type in zip(vehicles, instance.fleet, strict=True):
        by_time, per_km = cost_of_a_second(vehicle, timed=True), vehicle.costs.per_km
        rate, legs = vehicle_type.distance_cost, profiles[vehicle_type.profile]
        if instance.costs is None:
            rate = by_time * HOUR / speed + per_km
        elif per_km:
            legs["costs"] = leg_costs(legs["times"], legs["distances"], by_time, per_km / 1000)
        elif vehicle.profile not in priced_profiles:
            rate = by_time
        as_listed = break_terms(vehicle.breaks)
        fleet.append(replace(vehicle_type, distance_cost=rate, **as_listed))
    return instance.replace(fleet=fleet, **profiles.pop(""), profiles=profiles)
